import { deliverAlerts } from "../../shared/app/deliver-alerts.js";
import { detectIncidents } from "../../shared/app/detect-incidents.js";
import type { Services } from "../../shared/app/services.js";
import { ingest } from "../../shared/sources/ingest.js";
import { memoryStorage } from "../rig/memory-storage.js";
import { HOUR, MINUTE, START } from "../rig/pipeline.js";
import { createChance } from "./chance.js";
import { findViolations } from "./check.js";
import { createFaults, faultyReplies, withoutDeduplication, type CrashPoint } from "./faults.js";
import { startFaultyAzurite } from "./faulty-proxy.js";
import { createScenario } from "./scenario.js";
import { createWorld } from "./world.js";

export interface SimulationOptions {
  seed: number;
  hours?: number;
  onAzurite?: boolean;
  deduplication?: boolean;
  /** Switches all chance faults off, and crashes at this one point. */
  onlyCrash?: CrashPoint;
}

/** Runs the whole pipeline through some hours of faults, lets it recover, and checks every promise. */
export async function simulate({ seed, hours, onAzurite, deduplication = true, onlyCrash }: SimulationOptions) {
  const chance = createChance(seed);
  const faults = createFaults(chance, onlyCrash);
  const skipsDay = hours === undefined && faults.strikes("no timer for a day", 0.3);
  // A fourth monitor makes a seed much slower, so only some have it.
  const scenario = createScenario(chance, hours ?? (skipsDay ? 34 : 12), seed % 3 === 0);
  const azurite = onAzurite ? await startFaultyAzurite(faults) : undefined;
  const storage = azurite?.storage ?? faultyReplies(memoryStorage(), faults);
  const world = await createWorld(scenario, deduplication ? storage : withoutDeduplication(storage), faults, chance);
  const { clock } = world;
  const unsent = [...scenario.sendings];

  function advanceTo(time: number) {
    // Resent posts keep their order, as a publisher's partition key would make them.
    for (; unsent[0] && unsent[0].at <= time; unsent.shift()) {
      const { at, body } = unsent[0];
      world.enqueue(body, "id" in body && body.id ? Number(body.id) % 2 : chance.below(2), Math.max(at, clock.now));
    }
    clock.now = time;
  }
  // A failed run of a timer is not retried.
  const fire = (run: (services: Services) => Promise<unknown>) =>
    Promise.allSettled(
      Array.from({ length: faults.strikes("timer fires twice", 0.15) ? 2 : 1 }, () => run(world.startInstance())),
    );

  async function tick(timers: boolean) {
    if (timers) await fire(ingest);
    if (faults.strikes("aggregator lags", 0.15)) return void (timers && (await fire(detectIncidents)));
    if (timers && faults.strikes("judge and aggregator at once", 0.3))
      await Promise.all([world.aggregate(), fire(detectIncidents)]);
    await world.aggregate();
    if (timers) for (const run of [detectIncidents, deliverAlerts]) await fire(run);
    if (faults.strikes("hub re-created", 0.06)) world.recreateHub();
  }

  try {
    const wasOn = faults.on;
    // An app that has never once run cannot know since when it was meant to be watching. Its backfill is still to come.
    faults.on = false;
    advanceTo(START + MINUTE);
    world.refuseNextSearch();
    for (const run of [ingest, detectIncidents]) await fire(run);
    faults.on = wasOn;

    const asleepFrom = skipsDay ? START + (1 + chance.below(8)) * HOUR : Infinity;
    for (let hour = START; hour < scenario.end; hour += HOUR) {
      const timers = hour < asleepFrom || hour >= asleepFrom + 24 * HOUR;
      if (faults.strikes("destination goes down", 0.15)) world.destination.downUntil = hour + chance.below(5 * HOUR);
      if (hour > START && faults.strikes("timer at 59:59.996", 0.2)) {
        advanceTo(hour - 4);
        await tick(timers);
      }
      advanceTo(hour + 3 * MINUTE);
      await tick(timers);
    }

    faults.on = false;
    world.destination.downUntil = 0;
    // A failed delivery waits for up to an hour. The clock stays within one bucket, so no new anomaly can open.
    for (const minutes of onlyCrash ? [3, 20] : [3, 20, 40, 59]) {
      advanceTo(scenario.end + minutes * MINUTE);
      await tick(true);
    }
    const violations = await findViolations(world, scenario);
    return {
      violations,
      met: faults.met,
      writes: faults.writes,
      deliveries: world.deliveries.length,
      log: world.lines,
    };
  } finally {
    await Promise.all([world.stop(), azurite?.stop()]);
  }
}

/** Runs one short scenario again and again, each time with a single crash: before or after one of its storage writes. */
export async function crashAtEachWrite(isWanted: (point: CrashPoint) => boolean = () => true) {
  const run = (onlyCrash: CrashPoint) => simulate({ seed: 1, hours: 2, onlyCrash });
  const { writes } = await run({ write: -1, when: "before" });
  const points = Array.from({ length: writes }, (_, write) =>
    (["before", "after"] as const).map((when) => ({ write, when })),
  );
  const wanted = points.flat().filter(isWanted);
  const violations: string[] = [];
  for (const point of wanted) {
    violations.push(
      ...(await run(point)).violations.map((each) => `Crash ${point.when} write ${point.write}: ${each}`),
    );
  }
  return { crashes: wanted.length, violations };
}
