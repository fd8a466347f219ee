import { startAzurite } from "../../cli/local/azurite.js";
import { listIncidents, type IncidentQuery } from "../../shared/incidents/list-incidents.js";
import { updateIncidents } from "../../shared/app/update-incidents.js";
import { openStorage } from "../../shared/storage/open-storage.js";
import { createPipeline, iso, MINUTE, START } from "../rig/pipeline.js";

const DEVICES = 1000;
const WINDOW = 15;
const OUTAGES = 5;

/** 1,000 devices fail at once and recover, several times over, on Azurite. Messages are stored but not sent. */
export async function run(): Promise<void> {
  const azurite = await startAzurite();
  try {
    const metrics = [{ name: "heat", aggregate: "max", field: "heat" }];
    const monitor = { id: "m", source: { type: "events" }, groupBy: "device", granularity: "minutely", metrics };
    const { services, clock, send, judge, use } = createPipeline({
      monitors: [{ ...monitor, window: WINDOW, direction: "up", alerts: [{ type: "slack" }, { type: "power-bi" }] }],
      storage: openStorage({ connectionString: azurite.connectionString }),
    });
    let minute = 0;
    async function pass(minutes: number, heat: number) {
      for (const end = minute + minutes; minute < end; minute++) {
        const reading = { timestamp: iso(START + minute * MINUTE), heat: heat + (minute % 3) / 10 };
        await send(Array.from({ length: DEVICES }, (_, device) => ({ ...reading, device: `device-${device}` })));
      }
      clock.now = START + minute * MINUTE + 45_000;
      await judge();
    }
    async function measure(name: string, work: () => Promise<unknown>) {
      const [calls, started, processor] = [use.storageCalls, performance.now(), process.cpuUsage()];
      await work();
      const [ms, { user, system }] = [performance.now() - started, process.cpuUsage(processor)];
      const times = `${ms.toFixed(0)} ms (${((user + system) / 1000).toFixed(0)} ms of the app's processor time)`;
      console.log(`${name}: ${times}, ${use.storageCalls - calls} storage calls`);
    }
    const update = () => updateIncidents(services);
    async function list(query: Partial<IncidentQuery>) {
      const name = `List ${JSON.stringify(query)}`;
      await measure(name, async () => {
        const found = await listIncidents(services, services.monitors, { limit: 1000, ...query });
        console.log(`${name} finds ${found.length}`);
      });
    }

    await pass(WINDOW, 20);
    await update();
    await pass(1, 20);
    await measure("Nothing unusual", update);
    for (let outage = 1; outage <= OUTAGES; outage++) {
      await pass(1, 10 ** (outage + 1));
      await (outage === 1 ? measure("1,000 incidents open", update) : update());
      if (outage === OUTAGES) break;
      await pass(1, 20);
      await (outage === 1 ? measure("1,000 incidents resolve", update) : update());
    }
    for (const query of [{}, { state: "resolved", limit: 100 }, { group: "device-7" }] as const) await list(query);
  } finally {
    await azurite.stop();
  }
}
