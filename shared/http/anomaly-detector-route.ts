import type { HttpRequest } from "@azure/functions";
import { detectChangePoints, detectEntire, detectLast, DetectionError } from "../detection/index.js";
import type { App } from "../app/open-app.js";
import { readJsonBody } from "./anomaly-detector-body.js";
import { HttpError } from "./http-error.js";
import { behindKey, type Route } from "./route.js";

const VERSIONS = ["v1.0", "v1.1-preview", "v1.1-preview.1", "v1.1"];
/** Severity and the error header both came with v1.1-preview.1. A strict client may refuse what it does not know. */
const EARLY_VERSIONS = ["v1.0", "v1.1-preview"];

// Each validates its own request.
const OPERATIONS = new Map<string, (request: never) => object>([
  ["timeseries/last/detect", detectLast],
  ["timeseries/entire/detect", detectEntire],
  ["timeseries/changepoint/detect", detectChangePoints],
]);

/** The Java client doubles the slash after the version, so empty segments do not count. */
function readPath({ params }: HttpRequest): { version: string; operation: string } {
  const [version = "", ...rest] = (params.path ?? "").toLowerCase().split("/").filter(Boolean);
  return { version, operation: rest.join("/") };
}

const anomalyDetectorRoute: Route = async (_services, request) => {
  const { version, operation } = readPath(request);
  if (!VERSIONS.includes(version)) {
    throw new HttpError(404, "NotFound", `There is no such version. The versions are ${VERSIONS.join(", ")}.`);
  }
  const detect = OPERATIONS.get(operation);
  if (!detect) {
    const known = [...OPERATIONS.keys()].join(", ");
    throw new HttpError(404, "NotFound", `There is no such operation. Only the univariate ones are served: ${known}.`);
  }
  const body = await readJsonBody(request);
  try {
    const response = detect(body as never);
    return { jsonBody: EARLY_VERSIONS.includes(version) ? { ...response, severity: undefined } : response };
  } catch (error) {
    throw error instanceof DetectionError ? new HttpError(400, error.code, error.message) : error;
  }
};

/** The options of the HTTP function that stands in for Azure's Anomaly Detector. Its route has to end in `{*path}`. */
export function anomalyDetector(app: App): ReturnType<typeof behindKey> {
  const { authLevel, handler } = behindKey(app, anomalyDetectorRoute);
  return {
    authLevel,
    async handler(request, context) {
      const response = await handler(request, context);
      if (EARLY_VERSIONS.includes(readPath(request).version)) {
        delete (response.headers as Record<string, string>)["x-ms-error-code"];
      }
      return response;
    },
  };
}
