import { expect, it } from "vitest";
import { describeError } from "../../shared/telemetry/describe-error.js";

const [busy, lost] = [new Error("The hub is busy"), new Error("Lost SharedAccessKey=secret")];
const refused = Object.assign(new AggregateError([]), { code: "ECONNREFUSED" });

it.each([
  ["the same failure three times", new AggregateError([busy, busy, busy]), "The hub is busy"],
  ["different failures, the last first", new AggregateError([busy, lost]), "Lost SharedAccessKey=…; The hub is busy"],
  [
    "a wrapper in a wrapper",
    new AggregateError([new AggregateError([busy]), refused]),
    "ECONNREFUSED; The hub is busy",
  ],
  ["a wrapper with words of its own", new AggregateError([busy], "All failed"), "All failed"],
  ["an empty wrapper", new AggregateError([]), "unknown error"],
])("describes %s", (_name, error, expected) => {
  expect(describeError(error)).toBe(expected);
});
