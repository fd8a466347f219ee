import { setImmediate as nextTurn } from "node:timers/promises";
import type { LoggedEvent, PartitionLog } from "../hub/partition-log.js";
import { messageOf, type Invoker } from "./invoker.js";

/** The last event that was handled. Its time tells it from an event with the same number in a re-created log. */
export interface Position {
  sequenceNumber: number;
  /** Milliseconds since 1970. */
  enqueuedTime: number;
}

export interface BatchLimits {
  batchSize: number;
  batchBytes: number;
}

export interface PumpOptions extends BatchLimits {
  partition: PartitionLog;
  invoker: Invoker;
  readCheckpoint(): Promise<Position | undefined>;
  writeCheckpoint(position: Position): Promise<void>;
  handle(events: LoggedEvent[]): Promise<unknown>;
  onBatch(size: number): void;
  warn(message: string): void;
}

// A batch gathers while events keep coming, so a lone event waits one step and a fast stream fills its batches.
const GATHER_STEP_MS = 25;
const GATHER_STEPS = 8;
const RESTART_DELAY_MS = 1000;

/** Feeds one partition to a function, one batch at a time, until the runner stops. */
export class PartitionPump {
  readonly finished: Promise<void>;
  readonly #options: PumpOptions;
  /** Every event numbered below this has been handled. */
  #handled = 0;
  #waiters: { target: number; resolve(): void; reject(error: Error): void }[] = [];
  #wake = (): void => {};

  constructor(options: PumpOptions) {
    this.#options = options;
    this.finished = this.#run();
  }

  /** Resolves once every event that is in the partition now has been handled and checkpointed. */
  drained(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#waiters.push({ target: this.#options.partition.nextSequenceNumber, resolve, reject });
      this.#settleWaiters();
    });
  }

  async #run(): Promise<void> {
    const { partition, invoker } = this.#options;
    const stopListening = partition.onAppend(() => this.#wake());
    invoker.stopping.addEventListener("abort", () => {
      this.#wake();
      this.#settleWaiters();
    });
    while (!invoker.stopping.aborted) {
      try {
        await this.#pumpFrom(this.#startAfter(await this.#options.readCheckpoint()));
      } catch (error) {
        this.#options.warn(`could not be read, and will be tried again: ${messageOf(error)}`);
        await invoker.pause(RESTART_DELAY_MS);
      }
    }
    stopListening();
  }

  /** A checkpoint holds only if its event is in this log. If that was pruned or never here, all that is left is new. */
  #startAfter(checkpoint: Position | undefined): number {
    const { partition } = this.#options;
    const [event] = checkpoint ? partition.reader(checkpoint.sequenceNumber)(1) : [];
    const holds =
      event && event.sequenceNumber === checkpoint?.sequenceNumber && event.enqueuedTime === checkpoint.enqueuedTime;
    return holds ? event.sequenceNumber + 1 : partition.firstSequenceNumber;
  }

  async #pumpFrom(start: number): Promise<void> {
    const { partition, invoker, batchSize, batchBytes } = this.#options;
    const read = partition.reader(start);
    this.#advance(start);
    for (await this.#gather(); !invoker.stopping.aborted; await this.#gather()) {
      const events = read(batchSize, batchBytes);
      const last = events.at(-1);
      if (!last) {
        // What was waiting has been pruned.
        this.#advance(partition.nextSequenceNumber);
        continue;
      }
      try {
        await this.#options.handle(events);
      } catch {
        // The host moves on once the retries have run out, but not when a shutdown cuts them short.
        if (invoker.stopping.aborted) return;
      }
      try {
        await this.#options.writeCheckpoint({ sequenceNumber: last.sequenceNumber, enqueuedTime: last.enqueuedTime });
      } catch (error) {
        this.#options.warn(`has no new checkpoint, so a restart may deliver events again: ${messageOf(error)}`);
      }
      this.#options.onBatch(events.length);
      this.#advance(last.sequenceNumber + 1);
    }
  }

  async #gather(): Promise<void> {
    const { partition, invoker, batchSize } = this.#options;
    const backlog = (): number => partition.nextSequenceNumber - this.#handled;
    // A long backlog must not keep senders and HTTP callers waiting.
    await nextTurn();
    if (backlog() === 0 && !invoker.stopping.aborted) await new Promise<void>((resolve) => (this.#wake = resolve));
    for (let step = 0, seen = 0; step < GATHER_STEPS && backlog() > seen && backlog() < batchSize; step++) {
      if (this.#waiters.length > 0) return;
      seen = backlog();
      await invoker.pause(GATHER_STEP_MS);
    }
  }

  #advance(handled: number): void {
    this.#handled = handled;
    this.#settleWaiters();
  }

  #settleWaiters(): void {
    for (const waiter of this.#waiters.splice(0)) {
      if (waiter.target <= this.#handled) waiter.resolve();
      else if (!this.#options.invoker.stopping.aborted) this.#waiters.push(waiter);
      else waiter.reject(new Error("The runner stopped before every event had been handled."));
    }
  }
}
