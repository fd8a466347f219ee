import { isDeepStrictEqual } from "node:util";
import { readTopics } from "../../aggregates/read-topics.js";
import type { Topics } from "../../aggregates/topics.js";
import { NO_GROUP } from "../../events/read-event.js";
import type { Monitor } from "../../monitors/monitor.js";
import { groupInto } from "../../series/group-into.js";
import { union, type Interval } from "../../series/intervals.js";
import { linkToPost } from "../../sources/link-to-post.js";
import { extractTerms } from "../../text/extract-terms.js";
import type { Incident } from "../incident.js";
import { summariseAnomaly } from "../wording.js";
import type { IncidentUpdate, Tracking } from "./incident-update.js";
import { risingTerms } from "./rising-terms.js";

/** Terms are compared with this many buckets before the incident. */
const BASELINE_BUCKETS = 12;
/** Incidents that start within this many buckets share one read. */
const BUCKETS_PER_READ = 400;
const MOST_POSTS = 3;

function hasNewReasons({ before, after: { incident } }: IncidentUpdate): boolean {
  const { start, peak, reasons } = before?.incident ?? {};
  const now = [incident.start, incident.peak, incident.reasons.metrics];
  // The posts of a bucket that is not complete can arrive after its count.
  return !incident.retracted && (incident.peak!.partial ?? !isDeepStrictEqual([start, peak, reasons?.metrics], now));
}

/** An exact count of X's can come with only some of its posts. */
function sampleSizeOf(
  { source }: Monitor,
  { peak, reasons }: Incident,
  topics: readonly Topics[],
  atPeak?: Topics,
): number | undefined {
  const isSampled =
    reasons.metrics.some(({ sampleSize }) => sampleSize !== undefined) ||
    (source.type === "x" && (atPeak?.texts ?? 0) < peak!.count);
  return isSampled ? topics.reduce((sum, { texts }) => sum + texts, 0) : undefined;
}

/**
 * Fills in the terms, the posts and the summary of those updates of one shard whose peak or its bucket is new. They
 * come from the peak's bucket and from the first, where a sampling source spends its reserve.
 */
export async function explainAnomalies({ storage, monitor, now }: Tracking, updates: IncidentUpdate[]): Promise<void> {
  const { stepMs, source } = monitor;
  const searchedFor = extractTerms("query" in source ? source.query : "hashtag" in source ? source.hashtag : "");
  const items = updates.filter(hasNewReasons).map(({ after: { incident } }) => ({
    incident,
    group: incident.group ?? NO_GROUP,
    start: Date.parse(incident.start),
    peak: Date.parse(incident.peak!.timestamp),
  }));

  for (const batch of groupInto(items, ({ start }) => Math.floor(start / stepMs / BUCKETS_PER_READ)).values()) {
    const from = batch.reduce((time, { start }) => Math.min(time, start), Infinity) - BASELINE_BUCKETS * stepMs;
    const to = batch.reduce((time, { start }) => Math.max(time, start), 0) + BASELINE_BUCKETS * stepMs;
    const groups = [...new Set(batch.map(({ group }) => group))];
    const intervals = union([[from, to], ...batch.map(({ peak }): Interval => [peak, peak + stepMs])]);
    const read = await Promise.all(intervals.map((interval) => readTopics(storage, monitor, groups, interval)));

    for (const { incident, group, start, peak } of batch) {
      const at = (bucket: number): Topics[] => read.flatMap((topics) => topics.get(group)!.get(bucket) ?? []);
      const earlier = Array.from({ length: BASELINE_BUCKETS }, (_, index) => start - (index + 1) * stepMs).flatMap(at);
      const topics = [...new Set([start, peak])].flatMap(at);
      incident.reasons.terms = risingTerms(topics, earlier, searchedFor);
      incident.reasons.posts = topics
        .flatMap(({ mostLiked }) => mostLiked.filter(({ likes }) => likes > 0))
        .sort((a, b) => b.likes - a.likes)
        .slice(0, MOST_POSTS)
        .map(({ id, likes }) => ({ id, likes, url: linkToPost(monitor, id) ?? null }));
      const sampleSize = sampleSizeOf(monitor, incident, topics, at(peak)[0]);
      incident.summary = summariseAnomaly(monitor, incident.peak!, incident.reasons, { now, sampleSize });
    }
  }
}
