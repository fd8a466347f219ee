import { expect, it, onTestFinished, vi } from "vitest";
import { Refusal } from "../../cli/local/hub/entity.js";
import { startHub } from "../../cli/local/hub/index.js";
import { CLIENT_OPTIONS, openHub } from "../../shared/events/open-hub.js";
import { readSettings } from "../../shared/monitors/settings.js";
import { describeError } from "../../shared/telemetry/describe-error.js";
import { scratchFolder } from "../cli/local/scratch.js";

CLIENT_OPTIONS.retryOptions!.retryDelayInMs = 1;

/** The real client, and a hub that refuses the sends that `refuses` picks by their number. */
async function setUp(condition: string, refuses: (send: number) => boolean) {
  const local = await startHub({ folder: scratchFolder(), partitions: 1 });
  const partition = local.partitions.get("0")!;
  const append = partition.append.bind(partition);
  let sends = 0;
  partition.append = (...sent) => {
    if (refuses(sends++)) throw new Refusal(condition, "The hub says no.");
    append(...sent);
  };
  const wait = vi.fn<(ms: number) => Promise<void>>(async () => {});
  const hub = openHub(readSettings({ EVENT_HUB_CONNECTION: local.connectionString }, ".").eventHub, wait);
  onTestFinished(() => hub.close().then(local.stop));
  return { hub, partition, waits: () => wait.mock.calls.flat() };
}

it("waits out a busy hub, and sends each message once", async () => {
  const { hub, partition, waits } = await setUp("com.microsoft:server-busy", (send) => send >= 1 && send <= 7);
  const told: number[] = [];
  const bodies = [1, 2, 3].map((byte) => Buffer.alloc(600_000, byte));
  await hub.publish(bodies, "key", { onBusy: (ms) => told.push(ms) });
  expect(
    partition
      .reader(0)(10)
      .map(({ message }) => message.at(-1)),
  ).toEqual([1, 2, 3]);
  expect(waits()).toHaveLength(2);
  expect(Math.min(...waits())).toBeGreaterThanOrEqual(4000);
  expect(told).toEqual(waits());
});

it.each([
  [undefined, 30_000],
  [100_000, 100_000],
])("gives up on a hub that stays busy, with a patience of %s", async (busyMs, least) => {
  const { hub, waits } = await setUp("com.microsoft:server-busy", () => true);
  await expect(hub.publish([{}], "key", { busyMs })).rejects.toThrow(/raise throughputUnits\. The hub says no\.$/);
  const waited = waits().reduce((sum, ms) => sum + ms);
  expect(waited).toBeGreaterThanOrEqual(least);
  expect(waited).toBeLessThan(least + 6001);
});

it("leaves any other failure to the caller, with its reason", async () => {
  const { hub, waits } = await setUp("amqp:internal-error", () => true);
  expect(await hub.publish([{}], "key").catch(describeError)).toBe("The hub says no.");
  expect(waits()).toEqual([]);
});
