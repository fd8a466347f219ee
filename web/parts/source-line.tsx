import type { VNode } from "preact";
import { readableNumber } from "../../shared/formats/readable.js";
import type { MonitorSummary } from "../../shared/http/monitors-route.js";
import { bucketName, HEALTH_WORDS, sourceName, sourceQuery } from "../words/monitor.js";
import { ageOf, durationOf, MINUTE_MS, momentOf } from "../words/time.js";
import { Notice } from "./states.js";

/** From this share of the budget on, its bar warns. */
const NEARLY_SPENT = 0.8;

const percent = new Intl.NumberFormat("en-US", { style: "percent", maximumSignificantDigits: 2 });

function Sampling({ share, countMinutes }: { share: number; countMinutes: number }): VNode {
  return (
    <li>
      Counted every {durationOf(countMinutes * MINUTE_MS).replace(/^1 /, "")}, about {percent.format(share)} of posts
      read
    </li>
  );
}

function Budget({ used, limit, isCounted }: { used: number; limit: number; isCounted: boolean }): VNode {
  const share = Math.min(1, used / limit);
  return (
    <li class={share >= NEARLY_SPENT ? "warn" : "info"}>
      <span class="meter">
        <span style={{ width: `${share * 100}%` }} />
      </span>
      {readableNumber(used)} of {readableNumber(limit)} {isCounted ? "posts and counts" : "posts"} today
    </li>
  );
}

/** Where a monitor's events come from, how that source is doing, and what it has spent. */
export function SourceLine({ monitor }: { monitor: MonitorSummary }): VNode {
  const { state, source } = monitor.health;
  const [label, tone] = HEALTH_WORDS[state];
  const query = sourceQuery(monitor);
  return (
    <ul class="facts">
      <li>
        <span>
          {sourceName(monitor)} {query && <code>{query}</code>}
        </span>
      </li>
      <li>Judged every {bucketName(monitor)}</li>
      <li class={tone}>
        <span class="dot" />
        {state === "ok" && source === null ? "Detection running" : label}
        {source?.lastSuccessAt && `, read ${ageOf(source.lastSuccessAt)}`}
      </li>
      {source?.sampling && <Sampling {...source.sampling} />}
      {source?.budget && <Budget {...source.budget} isCounted={Boolean(source.sampling)} />}
    </ul>
  );
}

/** What is wrong with a monitor, and what works less well than it was set up to. */
export function HealthNotices({ monitor: { health } }: { monitor: MonitorSummary }): VNode {
  const [label, tone] = HEALTH_WORDS[health.state];
  const since = health.source?.troubleSince;
  return (
    <>
      {health.message !== null && (
        <Notice tone={tone}>
          <strong>
            {label}
            {since && ` since ${momentOf(since)}`}.
          </strong>{" "}
          {health.message}
        </Notice>
      )}
      {health.warnings.map((warning) => (
        <Notice tone="warn">{warning}</Notice>
      ))}
    </>
  );
}
