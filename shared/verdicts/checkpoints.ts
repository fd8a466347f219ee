// A verdict is a fold over all the buckets before it. A checkpoint saves that fold for every series of a shard, so a
// run reads a few buckets and not the whole memory. Checkpoints thin out with age: the later an event, the further back
// the fold resumes. They only save work, and one that is lost is worked out again from the totals.
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { hashText } from "../series/hash-text.js";
import { ROW_BYTES } from "../storage/limits.js";
import { pack, unpack } from "../storage/pack.js";
import { timeKey, withPrefix, type Change, type Storage } from "../storage/table.js";

/** In buckets. The latest two multiples of each have a checkpoint. */
const SPACINGS = [32, 256, 2048];

/** Holds the fold as it stood before the bucket `at`, in so many rows. */
export interface Checkpoint {
  at: number;
  rows: number;
}

export interface SavedSeries {
  group: string;
  /** Its place among the monitor's metrics. A change of those drops the checkpoints. */
  metric: number;
  lastEvent: number;
  lastActive: number;
  judge: Uint8Array;
}

type Heading = Omit<SavedSeries, "judge"> & { bytes: number };

/** Where a shard should have checkpoints once it is judged up to `head`, oldest first. Shards take turns. */
export function checkpointPlaces(shard: string, stepMs: number, head: number): number[] {
  const turn = hashText(shard) % SPACINGS.at(-1)!;
  const places = SPACINGS.flatMap((spacing) => {
    const latest = Math.floor((head / stepMs + turn) / spacing) * spacing - turn;
    return [latest - spacing, latest];
  });
  return [...new Set(places)].map((place) => place * stepMs).sort((a, b) => a - b);
}

const prefixOf = (at: number): string => `checkpoint_${timeKey(at)}_`;

export function checkpointKeys({ at, rows }: Checkpoint): string[] {
  return Array.from({ length: rows }, (_, row) => prefixOf(at) + String(row).padStart(5, "0"));
}

/** The bytes are the length of the headings, the headings, and then the judges one after another. */
export function checkpointRows(at: number, series: readonly SavedSeries[]): Change[] {
  const headings = pack(series.map(({ judge, ...rest }): Heading => ({ ...rest, bytes: judge.length })));
  const length = Buffer.alloc(4);
  length.writeUInt32LE(headings.length);
  const judges = deflateRawSync(Buffer.concat(series.map(({ judge }) => judge)), { level: 1 });
  const bytes = Buffer.concat([length, headings, judges]);
  return checkpointKeys({ at, rows: Math.ceil(bytes.length / ROW_BYTES) }).map((key, row) => ({
    key,
    body: bytes.subarray(row * ROW_BYTES, (row + 1) * ROW_BYTES),
  }));
}

function fromBytes(bytes: Buffer): SavedSeries[] {
  const headingsEnd = 4 + bytes.readUInt32LE();
  const judges = inflateRawSync(bytes.subarray(headingsEnd));
  let end = 0;
  return unpack<Heading[]>(bytes.subarray(4, headingsEnd)).map(({ bytes: length, ...rest }) => ({
    ...rest,
    judge: judges.subarray(end, (end += length)),
  }));
}

/** Resolves to undefined when another run has removed the checkpoint, or is halfway through replacing it. */
export async function readCheckpoint(
  storage: Storage,
  shard: string,
  { at, rows }: Checkpoint,
): Promise<SavedSeries[] | undefined> {
  const found = await storage.verdicts.list(shard, { ...withPrefix(prefixOf(at)), limit: rows });
  try {
    return fromBytes(Buffer.concat(found.map(({ body }) => body)));
  } catch {
    return undefined;
  }
}
