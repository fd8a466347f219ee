import { advance, isAfter, type Position } from "../events/hub.js";
import type { DeliveredEvent, Origin } from "../events/read-batch.js";
import type { Change, Row } from "../storage/table.js";
import { bucketKey, packBucket, type BucketDetail, type EventPosition } from "./aggregate-rows.js";
import { foldIds, type IdEvent } from "./fold-ids.js";
import { groupInto } from "../series/group-into.js";
import { totalEntries } from "./id-pages.js";
import { addLikes, addTerms, noTopics } from "./topics.js";
import { addEvent, mergeTotals } from "./totals.js";

/** The events that one bucket of one shard has yet to take. */
export interface BucketWork {
  bucket: number;
  /** In the hub's order, and all from one partition. */
  withoutId: DeliveredEvent[];
  withId: IdEvent[];
}

export interface FoldedBucket {
  bucket: number;
  /** To be made together or not at all. There are none when every event had been counted before. */
  changes: Change[];
  totalsChanged: boolean;
  /** The events that the changes count or put in place of earlier values, and how many of them are new. */
  applied: DeliveredEvent[];
  added: number;
  rest: IdEvent[];
}

/** A message can be counted in parts, when some of its events are at fault. */
function comesAfter({ message, index }: Origin, last: EventPosition | undefined): boolean {
  const isLater = message.sequence === last?.sequence && index > (last.index ?? Infinity);
  return isAfter(message, isLater ? { ...last, sequence: last.sequence - 1 } : last);
}

/** A partition's events come in order, so one position a partition tells which of them this row has seen. */
function foldWithoutId(detail: BucketDetail, events: readonly DeliveredEvent[]): DeliveredEvent[] {
  if (events[0] === undefined) return [];
  const { hub, partition } = events[0].origin.batch;
  const stream = `${hub}/${partition}`;
  const last = detail.positions[stream];
  const unseen = events.filter(({ origin }) => comesAfter(origin, last));
  let position: Position | undefined = last;
  for (const event of unseen) {
    addEvent(detail.withoutId, event);
    position = advance(position, event.origin.message);
  }
  if (unseen.length > 0) detail.positions[stream] = { ...position!, index: unseen.at(-1)!.origin.index };
  return unseen;
}

function foldTopics(detail: BucketDetail, added: DeliveredEvent[], replaced: DeliveredEvent[]): void {
  const byGroup = ({ group }: DeliveredEvent): string => group;
  const texts = groupInto(
    added.filter(({ text }) => text !== undefined),
    byGroup,
  );
  const liked = groupInto(
    [...added, ...replaced].filter(({ id, likes }) => id !== undefined && likes !== undefined),
    byGroup,
  );
  const { topics } = detail;
  for (const group of [...texts.keys(), ...liked.keys()]) if (!topics.has(group)) topics.set(group, noTopics());
  for (const [group, posts] of texts)
    addTerms(
      topics.get(group)!,
      posts.map(({ text }) => text!),
      topics.size,
    );
  for (const [group, posts] of liked) addLikes(topics.get(group)!, posts);
}

/** Works out a bucket's next state in memory. `detail` is that of `row`, and is used up. */
export function foldBucket(
  work: BucketWork,
  row: Row | undefined,
  detail: BucketDetail,
  pages: ReadonlyMap<string, Row>,
): FoldedBucket {
  const { bucket } = work;
  const unseen = foldWithoutId(detail, work.withoutId);
  const { pageWrites, added, replaced, rest } = foldIds(bucket, detail, work.withId, pages);
  const folded = { bucket, applied: unseen.concat(added, replaced), added: unseen.length + added.length, rest };
  if (folded.applied.length === 0) return { ...folded, changes: [], totalsChanged: false };

  foldTopics(detail, [...unseen, ...added], replaced);
  const totals = mergeTotals([detail.withoutId, ...detail.pages.map((page) => page.totals), totalEntries(detail.tail)]);
  const { body, bulk } = packBucket(bucket, totals, detail);
  const change = { key: bucketKey(bucket), body, bulk, etag: row?.etag ?? null };
  return { ...folded, changes: [change, ...pageWrites], totalsChanged: row?.body.equals(body) !== true };
}
