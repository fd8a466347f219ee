import { HttpRequest } from "@azure/functions";
import { answer, type Route } from "../../shared/http/route.js";
import type { Services } from "../../shared/app/services.js";

export const KEY = "the-key-of-this-test";
export const environment = { SPIKEWATCH_API_KEY: KEY };

interface Call {
  params?: Record<string, string>;
  query?: string;
  body?: unknown;
  /** Null sends none. */
  key?: string | null;
}

/** Calls a route as the host does, without a server. */
export async function callRoute(route: Route, services: Services, { params, query = "", body, key = KEY }: Call = {}) {
  const bytes = Buffer.isBuffer(body) ? body : Buffer.from(typeof body === "string" ? body : JSON.stringify(body ?? 0));
  const request = new HttpRequest({
    url: `http://localhost/?${query}`,
    params,
    headers: key === null ? {} : { "Ocp-Apim-Subscription-Key": key },
    ...(body === undefined ? { method: "GET" } : { method: "POST", body: { bytes } }),
  });
  const { status, headers, jsonBody } = await answer(route, services, request);
  return { status, headers, body: jsonBody };
}
