import type { MonitorSummary } from "../../shared/http/monitors-route.js";
import type { GroupState } from "../../shared/http/overview-types.js";
import { durationOf } from "./time.js";

export type Tone = "bad" | "warn" | "good" | "quiet" | "info";

export const GROUP_WORDS: Record<GroupState, [label: string, tone: Tone]> = {
  incident: ["Open incident", "bad"],
  anomaly: ["Recent anomaly", "warn"],
  silent: ["No recent events", "quiet"],
  unjudged: ["Not judged yet", "info"],
  normal: ["Normal", "good"],
};

export const HEALTH_WORDS: Record<MonitorSummary["health"]["state"], [label: string, tone: Tone]> = {
  starting: ["Starting", "info"],
  ok: ["Source healthy", "good"],
  "rate-limited": ["Source rate-limited", "warn"],
  "out-of-budget": ["Out of budget", "warn"],
  failing: ["Source failing", "bad"],
  stalled: ["Detection stalled", "bad"],
};

const SOURCE_NAMES: Partial<Record<string, string>> = {
  x: "X",
  bluesky: "Bluesky",
  mastodon: "Mastodon",
  demo: "Demo source",
  events: "Pushed events",
};

export const sourceName = ({ source }: MonitorSummary): string => SOURCE_NAMES[source.type] ?? source.type;

/** What the source searches for, if it searches. */
export const sourceQuery = ({ source }: MonitorSummary): string | undefined =>
  "query" in source ? source.query : undefined;

/** Example: `hour`, or `5 minutes`. */
export const bucketName = ({ stepMs }: MonitorSummary): string => durationOf(stepMs).replace(/^1 /, "");
