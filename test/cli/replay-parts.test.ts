import { expect, test } from "vitest";
import { pacedHub } from "../../cli/replay/paced-hub.js";
import { Reach } from "../../cli/replay/reach.js";

const [MINUTE, HOUR] = [60_000, 3_600_000];

test.each([
  ["an event every minute, cut at both ends", MINUTE, 20, 549, [20, 549]],
  ["an event every minute, in whole hours", MINUTE, 0, 599, [0, 600]],
  ["a reading at the top of each hour", HOUR, 0, 540, [0, 600]],
  ["a reading every half hour, the last one missing", 30 * MINUTE, 5, 545, [0, 545]],
])("the time that a file covers: %s", (_, stepMs, first, last, minutes) => {
  const reach = new Reach(HOUR);
  for (let time = first * MINUTE; time <= last * MINUTE; time += stepMs) reach.add(time);
  expect(reach.covered().map((time) => time / MINUTE)).toEqual(minutes);
});

test("a row that says it is shorter than the others leaves the rest of its bucket out", () => {
  const reach = new Reach(HOUR);
  for (let hour = 0; hour < 10; hour++) reach.add(hour * HOUR, hour === 9 ? 12 * MINUTE : HOUR);
  expect(reach.covered()).toEqual([0, 552 * MINUTE]);
});

test.each([
  ["bytes", 2000, 2000],
  ["messages", 10, 5000],
])("a remote replay stays within one throughput unit's %s in any second", async (_, size, count) => {
  let time = 0;
  const sent: { time: number; bodies: Buffer[]; busyMs: number }[] = [];
  const publish = async (bodies: any, _key: string, { busyMs }: any) => void sent.push({ time, bodies, busyMs });
  const hub = pacedHub({ publish } as any, { onBusy() {}, now: () => time, sleep: async (ms) => void (time += ms) });
  const bodies = Array.from({ length: count }, () => Buffer.alloc(size));
  for (const half of [bodies.slice(0, 700), bodies.slice(700)]) await hub.publish(half, "key");

  expect(sent.flatMap((each) => each.bodies).every((body, i) => body === bodies[i])).toBe(true);
  const inSecond = (from: number) =>
    sent.filter(({ time }) => time >= from && time < from + 1000).flatMap((each) => each.bodies).length;
  const most = Math.max(...sent.map(({ time }) => inSecond(time)));
  expect(Math.max(most / 1000, (most * size) / 1e6)).toSatisfy((load: number) => load > 0.8 && load <= 1);
  expect(sent[0]!.busyMs).toBe(600_000);
});
