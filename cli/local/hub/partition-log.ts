import { closeSync, constants, ftruncateSync, mkdirSync, openSync, rmSync, writeSync } from "node:fs";
import { encodeRecord } from "./record.js";
import { emptySegment, listSegments, readRecords, repairEnd, type Segment } from "./segment.js";

export interface LoggedEvent {
  sequenceNumber: number;
  /** Milliseconds since 1970. */
  enqueuedTime: number;
  partitionKey: string | undefined;
  /** The encoded AMQP message. */
  message: Buffer;
}

/** Returns up to `limit` further events on each call, ending with the one that reaches `maxBytes`; none once caught up. */
export type LogReader = (limit: number, maxBytes?: number) => LoggedEvent[];

// Pruning deletes whole segments, and a seek reads one, so a segment is kept small and to one hour.
const SEGMENT_BYTES = 4 * 1024 * 1024;
const hourOf = (time: number): number => Math.floor(time / 3_600_000);

/**
 * One partition's events, in files. Writes are synchronous: once `append` returns, the system has the bytes and they
 * survive the death of this process (though not a power cut).
 */
export class PartitionLog {
  readonly #folder: string;
  readonly #listeners = new Set<() => void>();
  /** The segments before the one being written, oldest first. */
  readonly #sealed: Segment[];
  #active: Segment;
  #file: number;
  #next: number;
  #lastTime: number;

  constructor(folder: string) {
    mkdirSync(folder, { recursive: true });
    this.#folder = folder;
    this.#sealed = listSegments(folder);
    this.#active = this.#sealed.pop() ?? emptySegment(folder, 0, 0);
    const last = this.#active.size > 0 ? repairEnd(this.#active) : undefined;
    this.#next = last ? last.firstSequenceNumber + last.messages.length : this.#active.firstSequenceNumber;
    this.#lastTime = last?.enqueuedTime ?? this.#active.previousTime;
    this.#file = openForWriting(this.#active);
  }

  get firstSequenceNumber(): number {
    return (this.#sealed[0] ?? this.#active).firstSequenceNumber;
  }

  /** The number that the next event will get. */
  get nextSequenceNumber(): number {
    return this.#next;
  }

  get lastEnqueuedTime(): number {
    return this.#lastTime;
  }

  append(messages: Buffer[], partitionKey?: string): void {
    const enqueuedTime = Math.max(Date.now(), this.#lastTime);
    if (this.#active.size >= SEGMENT_BYTES || hourOf(enqueuedTime) !== hourOf(this.#lastTime)) this.#seal();

    const bytes = encodeRecord({ firstSequenceNumber: this.#next, enqueuedTime, partitionKey, messages });
    try {
      for (let written = 0; written < bytes.length;) {
        written += writeSync(this.#file, bytes, written, bytes.length - written, this.#active.size + written);
      }
    } catch (error) {
      ftruncateSync(this.#file, this.#active.size);
      throw error;
    }
    this.#active.size += bytes.length;
    this.#next += messages.length;
    this.#lastTime = enqueuedTime;
    for (const listener of this.#listeners) listener();
  }

  /** Calls `listener` after each append, until the returned function is called. */
  onAppend(listener: () => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** Reads from a sequence number on, or from the oldest event that is left, skipping those enqueued before a time. */
  reader(fromSequenceNumber: number, fromTime = 0): LogReader {
    const isBeforeStart = (each: Segment): boolean =>
      each.firstSequenceNumber <= fromSequenceNumber || each.previousTime < fromTime;
    let segment = this.#segments().findLast(isBeforeStart) ?? this.#sealed[0] ?? this.#active;
    let position = 0;
    const waiting: LoggedEvent[] = [];

    return (limit, maxBytes = Infinity) => {
      let taken = 0;
      for (let bytes = 0; taken < limit && bytes < maxBytes;) {
        if (taken < waiting.length) {
          bytes += waiting[taken++]!.message.length;
          continue;
        }
        if (position >= segment.size || segment.firstSequenceNumber < this.firstSequenceNumber) {
          if (segment === this.#active) break;
          segment = this.#sealed.find((each) => each.firstSequenceNumber > segment.firstSequenceNumber) ?? this.#active;
          position = 0;
          continue;
        }
        const { records, end } = readRecords(segment, position);
        position = end;
        for (const { firstSequenceNumber, enqueuedTime, partitionKey, messages } of records) {
          messages.forEach((message, index) => {
            const sequenceNumber = firstSequenceNumber + index;
            if (sequenceNumber < fromSequenceNumber || enqueuedTime < fromTime) return;
            waiting.push({ sequenceNumber, enqueuedTime, partitionKey, message });
          });
        }
      }
      return waiting.splice(0, taken);
    };
  }

  /** Deletes the segments whose events were all enqueued before `time` and are all numbered below `keepFrom`. */
  prune(time: number, keepFrom: number): void {
    // The empty segment that follows carries the sequence number and the time across a restart.
    if (this.#lastTime < time && this.#next <= keepFrom) this.#seal();
    for (;;) {
      const [oldest, following = this.#active] = this.#sealed;
      if (!oldest || !(following.previousTime < time && following.firstSequenceNumber <= keepFrom)) return;
      rmSync(oldest.path, { force: true });
      this.#sealed.shift();
    }
  }

  close(): void {
    closeSync(this.#file);
  }

  #segments(): Segment[] {
    return [...this.#sealed, this.#active];
  }

  #seal(): void {
    if (this.#active.size === 0) return;
    const segment = emptySegment(this.#folder, this.#next, this.#lastTime);
    const file = openForWriting(segment);
    closeSync(this.#file);
    this.#sealed.push(this.#active);
    this.#active = segment;
    this.#file = file;
  }
}

// Not in append mode, in which Windows cannot truncate.
function openForWriting(segment: Segment): number {
  return openSync(segment.path, constants.O_WRONLY | constants.O_CREAT);
}
