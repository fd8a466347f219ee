import type { ComponentChildren, VNode } from "preact";
import { counted, readableNumber } from "../../shared/formats/readable.js";
import type { Reasons as Found } from "../../shared/incidents/incident.js";
import { Icon } from "../parts/icon.js";
import { describeMove, describeSample } from "../words/point.js";
import type { Card } from "./cards.js";

function PostLink({ likes, url }: Found["posts"][number]): VNode {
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

function Row({ label, look, children }: { label: string; look?: string; children: ComponentChildren }): VNode {
  return (
    <div>
      <dt>{label}</dt>
      <dd class={look}>{children}</dd>
    </div>
  );
}

/** What else happened at the card's worst peak. Terms and posts come from another where that has none. */
export function Reasons({ card: { incidents, worst } }: { card: Card }): VNode {
  const found = [worst, ...incidents].map(({ reasons }) => reasons);
  const terms = found.find((each) => each.terms.length > 0)?.terms;
  const posts = found.find((each) => each.posts.some(({ url }) => url !== null))?.posts;
  const others = worst.reasons.metrics.filter(
    ({ metric, value }) => value !== null && !incidents.some((incident) => incident.metric === metric),
  );
  return (
    <dl class="reasons">
      {others.length > 0 && (
        <Row label="Meanwhile">
          {others.map((point) => (
            <span class={point.isAnomaly ? "unusual" : ""}>
              {point.metric} {point.isAnomaly && describeMove(point)} {readableNumber(point.value)}{" "}
              <small>{describeSample(point)}</small>
            </span>
          ))}
        </Row>
      )}
      {terms && (
        <Row label="Rising" look="terms">
          {terms.map((term) => (
            <bdi>{term}</bdi>
          ))}
        </Row>
      )}
      {posts && (
        <Row label="Top posts">
          {posts.map((post) => (
            <PostLink {...post} />
          ))}
        </Row>
      )}
    </dl>
  );
}
