import type { HttpHandler, HttpRequest, HttpResponseInit } from "@azure/functions";
import type { Monitor } from "../monitors/monitor.js";
import type { App } from "../app/open-app.js";
import { recordRun } from "../app/record-run.js";
import type { Services } from "../app/services.js";
import { describeError } from "../telemetry/describe-error.js";
import { checkKey } from "./check-key.js";
import { HttpError } from "./http-error.js";

/** Answers a request whose key has been checked. It refuses by throwing an HttpError. */
export type Route = (services: Services, request: HttpRequest) => Promise<HttpResponseInit>;

const DATA_HEADERS = { "cache-control": "no-store", "x-content-type-options": "nosniff" };

function refuse({ status, code, message }: HttpError): HttpResponseInit {
  return { status, jsonBody: { code, message }, headers: { ...DATA_HEADERS, "x-ms-error-code": code } };
}

/** `answer.headers` has to be a plain object. */
export async function answer(route: Route, services: Services, request: HttpRequest): Promise<HttpResponseInit> {
  const refusal = checkKey(services.settings, request);
  if (refusal !== undefined) return refuse(new HttpError(401, "Unauthorized", refusal));
  try {
    const response = await route(services, request);
    return { status: 200, ...response, headers: { ...DATA_HEADERS, ...(response.headers as Record<string, string>) } };
  } catch (error) {
    if (error instanceof HttpError) return refuse(error);
    services.log.error(`A request failed: ${describeError(error)}`);
    return refuse(
      new HttpError(503, "ServiceUnavailable", "The app could not answer, and its log says why. Try again."),
    );
  }
}

interface HttpOptions {
  authLevel: "anonymous";
  handler: HttpHandler;
}

/** The options of an HTTP function that anyone may call. After a bad start it answers 503, with the reason for the key. */
export function withoutKey({ fault, settings }: App, handler: HttpHandler): HttpOptions {
  const explainFault: HttpHandler = (request) => {
    const hasKey = checkKey(settings, request) === undefined;
    const message = hasKey ? fault! : "The app could not start. Its log says why, and so does a request with its key.";
    return refuse(new HttpError(503, "BadConfiguration", message));
  };
  return { authLevel: "anonymous", handler: fault === undefined ? handler : explainFault };
}

/** The options of an HTTP function that serves a route behind the key. The host's own keys are not used. */
export function behindKey(app: App, route: Route): HttpOptions {
  return withoutKey(app, async (request, context) => {
    let response: HttpResponseInit = {};
    await recordRun(app, context, "http", async (services) => {
      response = await answer(route, services, request);
      return { route: context.functionName, status: response.status! };
    });
    return response;
  });
}

export function findMonitor({ monitors }: Services, id: string | undefined): Monitor {
  const monitor = monitors.find((each) => each.id === id);
  if (monitor) return monitor;
  throw new HttpError(
    404,
    "UnknownMonitor",
    `There is no such monitor. The monitors are ${monitors.map(({ id }) => id).join(", ")}.`,
  );
}

/** The monitor that a route's `{id}` names. */
export const monitorOf = (services: Services, request: HttpRequest): Monitor =>
  findMonitor(services, request.params.id);
