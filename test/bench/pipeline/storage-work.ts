import { startAzurite } from "../../../cli/local/azurite.js";
import { deliverAlerts } from "../../../shared/app/deliver-alerts.js";
import { detectIncidents } from "../../../shared/app/detect-incidents.js";
import { openStorage } from "../../../shared/storage/open-storage.js";
import { createPipeline, HOUR, iso, MINUTE, START } from "../../rig/pipeline.js";
import { createChance } from "../../simulation/chance.js";
import { xId } from "../../sources/x-server.js";
import { POST_METRICS } from "./throughput.js";

type Pipeline = ReturnType<typeof createPipeline>;

const posts = { id: "m", source: { type: "events" }, metrics: POST_METRICS };
const devices = {
  ...posts,
  groupBy: "deviceId",
  metrics: [{ name: "temperature", aggregate: "max", field: "temperature" }],
};

async function onAzurite<Result>(monitor: object, run: (pipeline: Pipeline) => Promise<Result>) {
  const azurite = await startAzurite();
  try {
    return await run(createPipeline({ monitors: [monitor], storage: openStorage(azurite) }));
  } finally {
    await azurite.stop();
  }
}

async function measure({ use }: Pipeline, work: () => Promise<unknown>) {
  const [calls, started] = [use.storageCalls, performance.now()];
  await work();
  return { calls: use.storageCalls - calls, seconds: (performance.now() - started) / 1000 };
}

/** The calls of a monitor's very first batch of 1,000 events, and the most that any of 19 more in that hour needs. */
export function callsPerBatch(kind: "posts" | "devices") {
  return onAzurite(kind === "posts" ? posts : devices, async (pipeline) => {
    const calls = [];
    for (let batch = 0; batch < 20; batch++) {
      const events = Array.from({ length: 1000 }, (_, n) =>
        kind === "posts"
          ? { id: xId(START + batch * 1000 + n), favorite: n }
          : { deviceId: `device-${n}`, temperature: n },
      );
      calls.push((await measure(pipeline, () => pipeline.send(events))).calls);
    }
    return `${Math.max(...calls.slice(1))}, and ${calls[0]} for the very first`;
  });
}

/** A first run that judges 72 hours of each series, and then the median of five hourly runs. Incidents are included. */
export function detectionRuns(series: number) {
  const chance = createChance(1);
  const readings = (hour: number) =>
    Array.from({ length: series }, (_, n) => ({
      timestamp: iso(START + hour * HOUR),
      deviceId: `device-${n}`,
      temperature: 20 + (n % 7) + (chance.below(100) + chance.below(100)) / 100,
    }));
  return onAzurite(devices, async (pipeline) => {
    const runs = [];
    for (let hours = 72; hours < 78; hours++) {
      pipeline.clock.now = START + hours * HOUR + 3 * MINUTE;
      await pipeline.send(
        hours === 72 ? Array.from({ length: 72 }, (_, hour) => readings(hour)) : [readings(hours - 1)],
      );
      runs.push(
        await measure(pipeline, async () => {
          const { verdicts } = await detectIncidents(pipeline.services);
          if (verdicts < series) throw new Error(`Only ${verdicts} of ${series} series were judged.`);
        }),
      );
    }
    const idleDelivery = await measure(pipeline, () => deliverAlerts(pipeline.services));
    return { first: runs.shift()!, hourly: runs.sort((a, b) => a.seconds - b.seconds)[2]!, idleDelivery };
  });
}
