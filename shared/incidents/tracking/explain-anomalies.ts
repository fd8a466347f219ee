import { isDeepStrictEqual } from "node:util";
import { NO_GROUP } from "../../events/read-event.js";
import type { Monitor } from "../../monitors/monitor.js";
import { groupInto } from "../../series/group-into.js";
import { readTopics } from "../../aggregates/read-topics.js";
import { noTopics, type Topics } from "../../aggregates/topics.js";
import { linkToPost } from "../../sources/link-to-post.js";
import type { Storage } from "../../storage/table.js";
import { summariseAnomaly } from "../wording.js";
import type { IncidentUpdate } from "./incident-update.js";
import { risingTerms } from "./rising-terms.js";

/** Terms are compared with this many buckets before the incident. */
const BASELINE_BUCKETS = 12;
/** Incidents that start within this many buckets share one read. */
const BUCKETS_PER_READ = 400;

function hasNewReasons({ before, after: { incident } }: IncidentUpdate): boolean {
  const { start, peak, reasons } = before?.incident ?? {};
  const now = [incident.start, incident.peak, incident.reasons.metrics];
  return !incident.retracted && !isDeepStrictEqual([start, peak, reasons?.metrics], now);
}

/** Fills in the terms, the posts and the summary of those updates of one shard whose peak or its bucket is new. */
export async function explainAnomalies(storage: Storage, monitor: Monitor, updates: IncidentUpdate[]): Promise<void> {
  const { stepMs } = monitor;
  const items = updates.filter(hasNewReasons).map(({ after: { incident } }) => ({
    incident,
    group: incident.group ?? NO_GROUP,
    start: Date.parse(incident.start),
    peak: Date.parse(incident.peak!.timestamp),
  }));

  for (const batch of groupInto(items, ({ start }) => Math.floor(start / stepMs / BUCKETS_PER_READ)).values()) {
    const from = batch.reduce((time, { start }) => Math.min(time, start), Infinity) - BASELINE_BUCKETS * stepMs;
    const to = batch.reduce((time, { peak }) => Math.max(time, peak), 0) + stepMs;
    const topics = await readTopics(storage, monitor, [...new Set(batch.map(({ group }) => group))], [from, to]);

    for (const { incident, group, start, peak } of batch) {
      const at = (bucket: number): Topics => topics.get(group)!.get(bucket) ?? noTopics();
      const earlier = Array.from({ length: BASELINE_BUCKETS }, (_, index) => at(start - (index + 1) * stepMs));
      incident.reasons.terms = risingTerms(at(peak), earlier);
      incident.reasons.posts = at(peak)
        .mostLiked.filter(({ likes }) => likes > 0)
        .map(({ id, likes }) => ({ id, likes, url: linkToPost(monitor, id) ?? null }));
      incident.summary = summariseAnomaly(monitor, incident.peak!, incident.reasons);
    }
  }
}
