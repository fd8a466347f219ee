import type { CoverageKind } from "../../shared/events/event-format.js";
import { MAX_MESSAGE_BYTES, packMessages } from "../../shared/events/pack-messages.js";
import { publishEvents, stampEvent } from "../../shared/events/publish-events.js";
import { counted } from "../../shared/formats/readable.js";
import type { Monitor } from "../../shared/monitors/monitor.js";
import { bucketOf } from "../../shared/series/buckets.js";
import type { Interval, Intervals } from "../../shared/series/intervals.js";
import type { Services } from "../../shared/app/services.js";
import { LENGTH, readEvents } from "../files/read-events.js";
import type { ReadOptions } from "../files/read-options.js";
import type { Table } from "../files/table.js";
import { quoted } from "../output/terminal-text.js";
import { toNamedLine, withIds } from "./name-rows.js";
import type { Progress } from "./progress.js";
import { Reach } from "./reach.js";
import { Spool } from "./spool.js";

const END_OF_TIME = Date.UTC(3000, 0);
const EVENTS_PER_SEND = 5000;
/** A few events to a message spare the hub most of its work, and still leave a batch small. */
const MESSAGE_BYTES = 2000;

export interface SentFile {
  events: number;
  /** The buckets that each monitor got events for. */
  buckets: Map<Monitor, Intervals>;
}

export interface Sending extends ReadOptions {
  monitor?: string;
  progress: Progress;
  /** The storage holds this file alone: no row can come twice, and the time after the file is unknown, not silent. */
  isScratch?: boolean;
  /** Called after each send, and can hold up the next. */
  onSent?: () => Promise<void>;
}

interface Spooled {
  spool: Spool;
  reach: Reach;
}

function findMonitor(monitors: readonly Monitor[], id: string | undefined, namedBy: string): Monitor {
  const monitor = id === undefined ? monitors[0] : monitors.find((each) => each.id === id);
  if (monitor) return monitor;
  const ids = monitors.map((each) => each.id).join(", ");
  throw new Error(`${namedBy} ${quoted(id)}, but the monitors are ${ids}. Choose one with --monitor.`);
}

async function spoolFile(
  monitors: Monitor[],
  table: Table,
  options: Sending,
): Promise<[Map<Monitor, Spooled>, number]> {
  const { progress, monitor: forced } = options;
  const chosen = findMonitor(monitors, forced, "--monitor is");
  const { fields, filterFields, groupBy } = chosen;
  const reading = {
    ...options,
    fields,
    filterFields,
    groupBy,
    monitors: forced ? [] : monitors,
    onNote: progress.note,
  };
  const spools = new Map<Monitor, Spooled>();
  let rows = 0;

  for await (const events of readEvents(table, reading)) {
    for (const event of events) {
      const monitor = findMonitor(monitors, forced ?? event.monitor, "A row names the monitor");
      const json = JSON.stringify(stampEvent(monitor, event));
      if (Buffer.byteLength(json) >= MAX_MESSAGE_BYTES) {
        throw new Error(
          `The row of ${event.timestamp} is over the ${MAX_MESSAGE_BYTES} bytes of an event. Shorten its text.`,
        );
      }
      if (!spools.has(monitor)) spools.set(monitor, { spool: new Spool(), reach: new Reach(monitor.stepMs) });
      const { spool, reach } = spools.get(monitor)!;
      const time = Date.parse(event.timestamp);
      spool.add(bucketOf(time, monitor.stepMs), options.isScratch ? json : toNamedLine(event, json));
      reach.add(time, event[LENGTH]);
    }
    progress.update(`Read ${counted((rows += events.length), "row")}…`);
  }
  return [spools, rows];
}

/** Publishes a file's events as history, and then says that their time has been read in full. */
export async function sendFile({ monitors, hubs, now }: Services, table: Table, options: Sending): Promise<SentFile> {
  const [spools, events] = await spoolFile(monitors, table, options);
  const buckets = new Map<Monitor, Intervals>();
  let sent = 0;

  for (const [monitor, { spool, reach }] of spools) {
    const { stepMs } = monitor;
    const filled = reach.filled();
    buckets.set(monitor, filled);
    // Time that is still going on is neither history nor complete.
    const present = bucketOf(now(), stepMs);
    async function mark([start, end]: Interval, ...covers: CoverageKind[]): Promise<void> {
      const [from, to] = [Math.max(0, start), Math.min(end, present)];
      if (from < to) await publishEvents(hubs.events, monitor, [], [{ from, to, covers }]);
    }
    const [first, last] = [filled[0]![0], filled.at(-1)![1]];
    const [from, to] = reach.covered();
    const tell = (end: string): void =>
      options.progress.note(`The ${end} bucket has no verdict: the file covers only part of it.`);
    if (from > first) tell("first");
    if (to < last && last <= present) tell("last");
    const waiting: string[] = [];
    async function send(): Promise<void> {
      sent += waiting.length;
      await hubs.events.publish(packMessages(waiting.splice(0), MESSAGE_BYTES), monitor.id);
      options.progress.update(`Sent ${Math.floor((100 * sent) / events)}% of ${counted(events, "event")}…`);
      await options.onSent?.();
    }

    await mark([first, last], "history");
    await mark([first, from], "outage");
    await mark([to, last], "outage");
    if (options.isScratch)
      await publishEvents(hubs.events, monitor, [], [{ from: Math.max(0, last), to: END_OF_TIME, covers: ["outage"] }]);
    for (const bucket of spool.buckets()) {
      for (const json of withIds(spool.lines(bucket))) if (waiting.push(json) === EVENTS_PER_SEND) await send();
    }
    await send();
    await mark([from, to], "history", "read", "likes");
  }
  return { events, buckets };
}
