import { DAY_MS } from "../detection/durations.js";
import type { Monitor } from "../monitors/monitor.js";
import type { SourceOf } from "../monitors/source-schema.js";
import type { Source } from "./source.js";

const MAX_BACKFILL_EVENTS = 20_000;
const PAGE_EVENTS = 2000;

/** Loops over the texts at a steady pace. The clock alone says whose turn it is, so restarts agree. */
export function textsSource({ texts, everySeconds }: SourceOf<"texts">, { window, stepMs }: Monitor): Source {
  const everyMs = everySeconds * 1000;
  return {
    name: "the list of texts",
    delayMs: 0,
    keptMs: Math.min(MAX_BACKFILL_EVENTS * everyMs, 15 * DAY_MS),
    // A loop has no rhythm to remember.
    backfillMs: window * stepMs,
    read({ from, to }) {
      const reached = Math.max(from, to - PAGE_EVENTS * everyMs);
      const events = [];
      for (let turn = Math.ceil(reached / everyMs); turn * everyMs < to; turn++) {
        const timestamp = new Date(turn * everyMs).toISOString();
        events.push({ id: `text-${turn * everySeconds}`, timestamp, text: texts[turn % texts.length] });
      }
      return Promise.resolve({ events, reached });
    },
  };
}
