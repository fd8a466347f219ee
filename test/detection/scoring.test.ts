import { expect, test } from "vitest";
import { countAlerts, scoreAlerts } from "../bench/scoring/score-alerts.js";
import { normaliseNabScore, openingRows, scoreNabFile } from "../bench/scoring/score-nab.js";

const rows = (picture: string) => [...picture].map((mark) => mark === "#");

test("a flag next to an incident catches it, and flags within five rows are one false alert", () => {
  const counts = countAlerts(rows("..##....#..........."), rows("....#.......#...#.#."));
  expect(counts).toEqual({ incidents: 2, caught: 1, falseAlerts: 2 });
  expect(scoreAlerts([counts])).toMatchObject({ recall: 0.5, f1: 0.4 });
});

test("only the row that opens a run is an alert, so flagging everything catches nothing", () => {
  expect(countAlerts(rows("....##.........#...."), rows("####################"))).toEqual({
    incidents: 2,
    caught: 0,
    falseAlerts: 1,
  });
});

test("NAB gives 100 for the first row of a window, 0 for silence, and takes 0.11 for a stray detection", () => {
  const raw = (detections: number[]) => scoreNabFile(1000, [[500, 599]], detections);
  expect([[500, 550], [], [10]].map((detections) => normaliseNabScore(raw(detections), 1))).toEqual([100, 0, 0]);
  expect([raw([200, 500]), raw([500, 990])]).toEqual([0.89, 0.89]);
  expect(openingRows(rows("##..#.##"))).toEqual([0, 4, 6]);
});
