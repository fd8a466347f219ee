import type { HttpRequest, HttpResponseInit } from "@azure/functions";
import { acknowledgeIncident, snoozeIncident } from "../incidents/attend-incident.js";
import type { Incident } from "../incidents/incident.js";
import { listIncidents, mostUrgent, type IncidentQuery } from "../incidents/list-incidents.js";
import { formerMonitors } from "../incidents/monitors-in-use.js";
import { HttpError } from "./http-error.js";
import { readBody } from "./read-body.js";
import { readRange } from "./read-range.js";
import { findMonitor, type Route } from "./route.js";

const DEFAULT_LIMIT = 1000;
const MAX_LIMIT = 10_000;
const MAX_SNOOZE_MINUTES = 30 * 24 * 60;
const MAX_BODY_BYTES = 1000;

function readQuery(request: HttpRequest): IncidentQuery {
  const state = request.query.get("state") || undefined;
  if (state !== undefined && state !== "open" && state !== "resolved")
    throw new HttpError(400, "BadArgument", '"state" must be "open" or "resolved".');
  const limit = Number(request.query.get("limit") || DEFAULT_LIMIT);
  if (!Number.isInteger(limit) || limit < 1 || limit > MAX_LIMIT)
    throw new HttpError(400, "BadArgument", `"limit" must be a whole number from 1 to ${MAX_LIMIT}.`);
  return { group: request.query.get("group") || undefined, state, ...readRange(request), limit };
}

async function readMinutes(request: HttpRequest): Promise<number> {
  const body = await readBody(request, MAX_BODY_BYTES);
  let minutes: unknown;
  try {
    ({ minutes } = JSON.parse(body.toString()) as { minutes: unknown });
  } catch {
    // The answer below fits a body that is no JSON object too.
  }
  if (typeof minutes === "number" && minutes >= 0 && minutes <= MAX_SNOOZE_MINUTES) return minutes;
  throw new HttpError(
    400,
    "BadArgument",
    `The body must be JSON such as {"minutes": 60}, with up to ${MAX_SNOOZE_MINUTES} minutes, or 0 to end a snooze.`,
  );
}

function answerWith(incident: Incident | undefined): HttpResponseInit {
  if (incident) return { jsonBody: { incident } };
  throw new HttpError(404, "UnknownIncident", "There is no such incident. GET /api/incidents lists their ids.");
}

export const incidentsRoute: Route = async (services, request) => {
  const id = request.query.get("monitor");
  const monitors = id ? [findMonitor(services, id)] : services.monitors;
  const query = readQuery(request);
  // Whoever follows the link in a "Monitor changed" message should find its incident. Simulated ones would only confuse.
  const former = (await formerMonitors(services)).filter((each) => !each.simulated && (!id || each.id === id));
  const lists = await Promise.all([
    listIncidents(services, monitors, query),
    listIncidents(services, former, { ...query, resolution: "monitor-changed" }),
  ]);
  return { jsonBody: { incidents: mostUrgent(lists.flat(), query.limit) } };
};

export const acknowledgeRoute: Route = async (services, request) =>
  answerWith(await acknowledgeIncident(services, request.params.id!));

export const snoozeRoute: Route = async (services, request) =>
  answerWith(await snoozeIncident(services, request.params.id!, await readMinutes(request)));
