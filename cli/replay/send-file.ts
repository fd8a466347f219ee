import type { CoverageKind } from "../../shared/events/event-format.js";
import { MAX_MESSAGE_BYTES, packMessages } from "../../shared/events/pack-messages.js";
import { publishEvents, stampEvent } from "../../shared/events/publish-events.js";
import { counted } from "../../shared/formats/readable.js";
import type { Monitor } from "../../shared/monitors/monitor.js";
import { bucketOf } from "../../shared/series/buckets.js";
import { union, type Interval, type Intervals } from "../../shared/series/intervals.js";
import type { Services } from "../../shared/app/services.js";
import { readEvents } from "../files/read-events.js";
import type { ReadOptions } from "../files/read-options.js";
import { quoted } from "../output/terminal-text.js";
import { toNamedLine, withIds } from "./name-rows.js";
import type { Progress } from "./progress.js";
import { Spool } from "./spool.js";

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
  /** Called after each send, and can hold up the next. */
  onSent?: () => Promise<void>;
}

function findMonitor(monitors: readonly Monitor[], id: string | undefined, namedBy: string): Monitor {
  const monitor = id === undefined ? monitors[0] : monitors.find((each) => each.id === id);
  if (monitor) return monitor;
  const ids = monitors.map((each) => each.id).join(", ");
  throw new Error(`${namedBy} ${quoted(id)}, but the monitors are ${ids}. Choose one with --monitor.`);
}

async function spoolFile(monitors: Monitor[], file: string, options: Sending): Promise<[Map<Monitor, Spool>, number]> {
  const { progress, monitor: forced } = options;
  const chosen = findMonitor(monitors, forced, "--monitor is");
  const { fields, groupBy } = chosen;
  const reading = { ...options, fields, groupBy, monitors: forced ? [] : monitors, onNote: progress.note };
  const spools = new Map<Monitor, Spool>();
  let rows = 0;

  progress.update("Reading…");
  for await (const events of readEvents(file, reading)) {
    for (const event of events) {
      const monitor = findMonitor(monitors, forced ?? event.monitor, "A row names the monitor");
      const json = JSON.stringify(stampEvent(monitor, event));
      if (Buffer.byteLength(json) >= MAX_MESSAGE_BYTES) {
        throw new Error(
          `The row of ${event.timestamp} is over the ${MAX_MESSAGE_BYTES} bytes of an event. Shorten its text.`,
        );
      }
      if (!spools.has(monitor)) spools.set(monitor, new Spool());
      spools.get(monitor)!.add(bucketOf(Date.parse(event.timestamp), monitor.stepMs), toNamedLine(event, json));
    }
    progress.update(`Read ${counted((rows += events.length), "row")}…`);
  }
  return [spools, rows];
}

/** Publishes a file's events as history, and then says that their time has been read in full. */
export async function sendFile({ monitors, hubs, now }: Services, file: string, options: Sending): Promise<SentFile> {
  const [spools, events] = await spoolFile(monitors, file, options);
  const buckets = new Map<Monitor, Intervals>();
  let sent = 0;

  for (const [monitor, spool] of spools) {
    const { stepMs } = monitor;
    const filled = union(spool.buckets().map((bucket): Interval => [bucket, bucket + stepMs]));
    buckets.set(monitor, filled);
    // Time that is still going on is neither history nor complete.
    const past = { from: Math.max(0, filled[0]![0]), to: Math.min(filled.at(-1)![1], bucketOf(now(), stepMs)) };
    const mark = (...covers: CoverageKind[]): Promise<void> =>
      publishEvents(hubs.events, monitor, [], [{ ...past, covers }]);
    const waiting: string[] = [];
    async function send(): Promise<void> {
      sent += waiting.length;
      await hubs.events.publish(packMessages(waiting.splice(0), MESSAGE_BYTES), monitor.id);
      options.progress.update(`Sent ${Math.floor((100 * sent) / events)}% of ${counted(events, "event")}…`);
      await options.onSent?.();
    }

    await mark("history");
    for (const bucket of spool.buckets()) {
      for (const json of withIds(spool.lines(bucket))) if (waiting.push(json) === EVENTS_PER_SEND) await send();
    }
    await send();
    await mark("read", "likes");
  }
  return { events, buckets };
}
