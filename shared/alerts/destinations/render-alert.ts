import type { DestinationType } from "../../monitors/alert-schema.js";
import type { Alert } from "../alert.js";
import { ADAPTERS } from "./adapters.js";

/** The bodies that a type of destination gets for an alert: none, one or several. */
export const renderAlert = (type: DestinationType, alert: Alert): string[] =>
  ADAPTERS[type].render(alert).map((body) => JSON.stringify(body));
