import { expect, it } from "vitest";
import { addTerms, noTopics } from "../../shared/aggregates/topics.js";
import { risingTerms } from "../../shared/incidents/tracking/rising-terms.js";

function topics(...texts: [count: number, text: string][]) {
  const bucket = noTopics();
  addTerms(
    bucket,
    texts.flatMap(([count, text]) => Array<string>(count).fill(`#Azure ${text}`)),
    1,
  );
  return bucket;
}
const sample = topics([14, "outage"], [3, "pricing"], [6, ""]);

it.each([
  ["no", []],
  ["three", [topics([3, "storage"])]],
  ["two dozen", Array(12).fill(topics([2, "storage"]))],
])("finds a surge's term in a small sample, and no fluke or word of the query, after %s posts", (_, earlier) => {
  expect(risingTerms([sample], earlier, ["azure"])).toEqual(["outage"]);
});

it("pools buckets, and passes over what was always there", () => {
  const earlier = [topics([20, "outage"], [20, ""])];
  expect(risingTerms([sample, topics([3, "login"]), topics([3, "login"])], earlier, [])).toEqual(["login"]);
});
