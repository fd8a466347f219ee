import type { VNode } from "preact";
import type { Incident, Reasons } from "../../shared/incidents/incident.js";
import { counted, readableNumber } from "../../shared/formats/readable.js";
import type { MonitorSummary } from "../../shared/http/monitors-route.js";
import type { Point } from "../../shared/series/point.js";
import { Icon } from "../parts/icon.js";
import { describeExpectation } from "../words/point.js";
import { clockOf, DAY_MS, momentOf } from "../words/time.js";

const movement = ({ value, expectedValue }: Point): string => (value! > expectedValue! ? "rose to" : "fell to");

function PostLink({ likes, url }: Reasons["posts"][number]): VNode {
  const label = counted(likes, "like");
  // A post's address comes from its source, which could give one that runs a script.
  return url?.startsWith("https://") ? (
    <a href={url} target="_blank" rel="noopener noreferrer">
      {label}
      <Icon name="out" />
    </a>
  ) : (
    <span>{label}</span>
  );
}

/** Says what the incident's summary says, but in the reader's time zone. */
export function Reason({ incident, monitor }: { incident: Incident; monitor: MonitorSummary }): VNode {
  const { peak, reasons, summary, start } = incident;
  if (peak === null) return <p>{summary}</p>;
  const metric = monitor.metrics.find(({ name }) => name === peak.metric);
  const others = reasons.metrics.filter(({ value }) => value !== null);
  const timeOf = Date.parse(peak.timestamp) - Date.parse(start) < DAY_MS ? clockOf : momentOf;
  return (
    <>
      <p>
        {peak.metric} {movement(peak)} <strong>{readableNumber(peak.value)}</strong> at {timeOf(peak.timestamp)},{" "}
        {describeExpectation(peak, metric)}
      </p>
      <dl class="reasons">
        {others.length > 0 && (
          <div>
            <dt>Meanwhile</dt>
            <dd>
              {others.map((point) => (
                <span class={point.isAnomaly ? "unusual" : ""}>
                  {point.metric} {point.isAnomaly && movement(point)} {readableNumber(point.value)}
                </span>
              ))}
            </dd>
          </div>
        )}
        {reasons.terms.length > 0 && (
          <div>
            <dt>Rising</dt>
            <dd class="terms">
              {reasons.terms.map((term) => (
                <bdi>{term}</bdi>
              ))}
            </dd>
          </div>
        )}
        {reasons.posts.some(({ url }) => url !== null) && (
          <div>
            <dt>Top posts</dt>
            <dd>
              {reasons.posts.map((post) => (
                <PostLink {...post} />
              ))}
            </dd>
          </div>
        )}
      </dl>
    </>
  );
}
