import { ingest } from "../sources/ingest.js";
import type { Records } from "../telemetry/records.js";
import { readCeilings } from "../verdicts/read-ceilings.js";
import type { Services } from "./services.js";

/** Polls the sources. They are told the band, so that one that samples reads a surge's posts before it is alerted. */
export const ingestEvents = (services: Services): Promise<Records["ingest"]> => ingest(services, readCeilings);
