import { expect, it } from "vitest";
import { mapTables } from "../../shared/storage/table.js";
import { MINUTE } from "../rig/pipeline.js";
import { watch } from "../rig/watch.js";

type Fault = "dies before" | "dies after" | "loses the reply to";

/** One incident for each of four devices opens and resolves, each time with a fault at the nth write. */
async function runWith(fault: Fault, nth: number) {
  const environment = (url: string) => ({ WEBHOOK_URL: `${url}/hook`, POWER_BI_URL: `${url}/rows` });
  const watched = await watch({ devices: ["a", "b", "c", "d"], monitor: { window: 12 }, environment });
  const { services, clock, receiver } = watched;
  const { storage } = services;
  receiver.taken.length = 0;
  let writes = 0;
  let struck = false;
  let dead = false;
  const whileAlive = <Result>(call: () => Promise<Result>) => (dead ? Promise.reject(new Error("died")) : call());
  const faulty = mapTables((name) => ({
    read: (...args) => whileAlive(() => storage[name].read(...args)),
    list: (...args) => whileAlive(() => storage[name].list(...args)),
    async write(partition, changes) {
      const write = () => whileAlive(() => storage[name].write(partition, changes));
      if (name === "state" || ++writes !== nth) return write();
      struck = true;
      if (fault !== "dies before") await write();
      dead = fault !== "loses the reply to";
      return write();
    },
  }));

  for (const value of [100, 20]) {
    writes = 0;
    await watched.pass(value);
    await watched.judge();
    services.storage = faulty;
    await watched.tick().catch(() => {});
    [services.storage, dead] = [storage, false];
    clock.now += 2 * MINUTE;
    await watched.tick();
  }
  const distinct = (path: string) =>
    [...new Set(receiver.taken.filter((each) => each.path === path).map(({ text }) => text))].map((t) => JSON.parse(t));
  return { struck, messages: distinct("/hook"), rows: distinct("/rows").flat(), watched };
}

it.each<Fault>(["dies before", "dies after", "loses the reply to"])(
  "makes one opening, one resolution and one row for each verdict when a run %s any write",
  async (fault) => {
    let nth = 1;
    for (let struck = true; struck; nth++) {
      const run = await runWith(fault, nth);
      const incidentIds = (await run.watched.incidents()).map(({ id }) => id).sort();
      expect(incidentIds).toHaveLength(4);
      expect(run.messages, `write ${nth}`).toMatchObject([
        { event: "incident.opened", incidentIds },
        { event: "incident.resolved", incidentIds },
      ]);
      expect(run.rows, `write ${nth}`).toHaveLength(8);
      struck = run.struck;
    }
    expect(nth).toBeGreaterThan(10);
  },
  60_000,
);
