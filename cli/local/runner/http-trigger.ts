import type { IncomingMessage, ServerResponse } from "node:http";
import { buffer } from "node:stream/consumers";
import { triggerOption, type Registration } from "./app.js";
import { refuse } from "./http-port.js";
import { messageOf, type Invoker } from "./invoker.js";
import { parseRoute } from "./route.js";

interface HttpOutput {
  http?: { statusCode: string; headers: Record<string, string>; body?: { bytes?: Uint8Array } };
}

/** The host's limit where FUNCTIONS_REQUEST_BODY_SIZE_LIMIT gives none. */
const DEFAULT_BODY_BYTES = 100 * 1024 * 1024;

/** Returns the function that answers a request with the app's HTTP functions. It never rejects. */
export function httpService(
  registrations: Registration[],
  routePrefix: string,
  invoker: Invoker,
): (request: IncomingMessage, response: ServerResponse) => Promise<void> {
  const limit = Number(process.env.FUNCTIONS_REQUEST_BODY_SIZE_LIMIT) || DEFAULT_BODY_BYTES;
  const routes = registrations
    .map((registration) => ({
      registration,
      methods: (registration.trigger.methods as string[] | undefined)?.map((method) => method.toUpperCase()),
      // The host takes an empty route as none given.
      ...parseRoute(`${routePrefix}/${triggerOption(registration, "route") || registration.name}`),
    }))
    .sort((a, b) => a.precedence.localeCompare(b.precedence));

  return async (request, response) => {
    const { method = "GET", url: target = "" } = request;
    // Joined as text, because a target that starts with two slashes would otherwise be read as a host.
    const address = `http://${request.headers.host}${target}`;
    if (!target.startsWith("/") || !URL.canParse(address)) return refuse(response, 400, "The address is not valid.");
    const url = new URL(address);
    const route = routes.find((each) => (each.methods?.includes(method) ?? true) && each.match(url.pathname));
    if (!route) return refuse(response, 404, "No function answers this method at this address.");

    const bytes = await readBody(request, limit);
    if (!bytes) return refuse(response, 413, `The request's body is over ${limit} bytes. Send less at once.`);
    const headers = Object.fromEntries(Object.entries(request.headers).map(([name, value]) => [name, String(value)]));
    const http = { method, url: url.href, headers, params: route.match(url.pathname), body: { bytes } };

    const fail = (): void => refuse(response, 500, "The function failed. The reason is in Spikewatch's log.");
    await invoker
      .invoke(route.registration, { data: { http } })
      .then((output) => respond(response, output as HttpOutput | null | undefined), fail)
      .catch((error: unknown) => {
        const message = `Gave an answer that cannot be sent: ${messageOf(error)}`;
        invoker.log({ level: "error", functionName: route.registration.name, message });
        response.destroy();
      });
  };
}

function respond(response: ServerResponse, output: HttpOutput | null | undefined): void {
  response.statusCode = Number(output?.http?.statusCode ?? 204);
  for (const [name, value] of Object.entries(output?.http?.headers ?? {})) response.setHeader(name, value);
  response.end(output?.http?.body?.bytes);
}

/** Resolves to undefined for a body that is too large or never arrives whole. */
async function readBody(request: IncomingMessage, limit: number): Promise<Buffer | undefined> {
  const declared = Number(request.headers["content-length"] ?? 0);
  if (declared > limit) return undefined;
  // The host passes a body on only if its length is declared, so a chunked one reaches the function empty.
  return declared === 0 ? Buffer.alloc(0) : buffer(request).catch(() => undefined);
}
