import { describe, expect, it } from "vitest";
import { toCards } from "../../web/incidents/cards.js";
import { describeState } from "../../web/words/incident.js";
import { HOUR, iso, START } from "../rig/pipeline.js";

function incident(id: string, from: number, to: number | null, rest: object = {}): any {
  return {
    ...{ id, monitor: "m", group: null, kind: "anomaly", metric: id, severity: 0.5, start: iso(START + from * HOUR) },
    ...(to === null
      ? { state: "open", end: null, resolution: null }
      : { state: "resolved", end: iso(START + to * HOUR), resolution: "recovered" }),
    ...rest,
  };
}

describe("cards", () => {
  it.each([
    ["metrics that overlap", [incident("b", 1, 3), incident("a", 0, 2)], ["ab"]],
    ["two that only a third joins", [incident("a", 0, 2), incident("c", 4, 6), incident("b", 1, 5)], ["abc"]],
    ["short ones inside a long one", [incident("a", 0, 9), incident("b", 1, 2), incident("c", 5, 6)], ["abc"]],
    ["one that starts as the other ends", [incident("a", 0, 2), incident("b", 2, 3)], ["b", "a"]],
    ["whatever happens while one is open", [incident("a", 0, null), incident("b", 50, 51)], ["ab"]],
    ["a silence and the drop that it is", [incident("a", 0, 2), incident("b", 0, 2, { kind: "silence" })], ["ab"]],
    ["two groups, the open one first", [incident("a", 1, 2), incident("b", 0, null, { group: "g" })], ["b", "a"]],
    ["two monitors", [incident("a", 1, 2), incident("b", 0, 2, { monitor: "other" })], ["a", "b"]],
    [
      "trouble on our side",
      [incident("a", 2, 5), incident("b", 1, 5, { kind: "source" }), incident("c", 0, 5, { kind: "stall" })],
      ["a", "b", "c"],
    ],
    ["one that ended between two requests", [incident("a", 0, null), incident("a", 0, 2)], ["a"]],
  ])("are made of %s", (_, incidents, cards) => {
    expect(toCards(incidents).map((card) => card.incidents.map(({ id }) => id).join(""))).toEqual(cards);
  });

  it.each([
    [["recovered", "recovered"], "Resolved"],
    [["recovered", null], "Open"],
    [["recovered", "new-level"], "New level"],
    [["recovered", "no-data"], "No data"],
    [["recovered", "monitor-changed"], "Monitor changed"],
    [["withdrawn"], "Withdrawn"],
  ])("whose incidents ended as %j read %s", (endings, label) => {
    const incidents = endings.map((resolution, at) => incident(`${at}`, 0, resolution ? 1 : null, { resolution }));
    expect(toCards(incidents).map((card) => describeState(card)[0])).toEqual([label]);
  });
});
