// An event is reduced to its monitor's tallies when it is counted, so a metric added later can say nothing of it.
import { storageKey, type Monitor } from "../monitors/monitor.js";
import type { Place } from "../storage/documents.js";
import type { Storage } from "../storage/table.js";
import type { Intervals } from "./intervals.js";

/** Which tallies were collected when. */
export interface Collection {
  /** Rises with each change, which tells the newer of two copies. */
  revision: number;
  /** Each set of tallies that the monitor has had, and the buckets that were counted with it. */
  counted: { tallies: string[]; buckets: Intervals }[];
}

/** The newest buckets for which a batch of events came with a field, and without it. */
export interface FieldUse {
  path: string;
  seen?: number;
  missed?: number;
}

export interface CollectionRow {
  collection: Collection;
  fields: FieldUse[];
  /** The fields of some events that lacked one. Only their names are kept. */
  otherFields: string[];
}

/** There is none before a monitor's first event or marker, nor for data of format 1. */
export function collectionPlace(storage: Storage, monitor: Monitor): Place<CollectionRow | undefined> {
  return { table: storage.state, partition: storageKey(monitor), key: "collection", initial: undefined };
}
