import type { HttpRequest } from "@azure/functions";
import { HttpError } from "./http-error.js";

/**
 * The host's FUNCTIONS_REQUEST_BODY_SIZE_LIMIT: what it buffers before any key is checked. It is a little above every
 * route's own limit, so that a caller just past one gets the route's explanation.
 */
export const HOST_BODY_BYTES = 4_194_304;

export async function readBody(request: HttpRequest, maxBytes: number): Promise<Buffer> {
  const declared = Number(request.headers.get("content-length"));
  const body = declared > maxBytes ? undefined : Buffer.from(await request.arrayBuffer());
  if (body?.length === 0 && request.headers.has("transfer-encoding")) {
    throw new HttpError(
      411,
      "LengthRequired",
      "The Azure Functions host drops a chunked body, so send it with a Content-Length. " +
        "In C#, replace PostAsJsonAsync with PostAsync and a StringContent.",
    );
  }
  if (body !== undefined && body.length <= maxBytes) return body;
  const limit = maxBytes.toLocaleString("en-US");
  throw new HttpError(413, "RequestTooLarge", `The body is larger than the limit of ${limit} bytes.`);
}
