// One piece of the app's work on a prepared Azurite, in a process of its own, so that its cost can be told apart.
import { detectIncidents } from "../../../shared/app/detect-incidents.js";
import { pruneOldRows } from "../../../shared/app/prune-old-rows.js";
import { overviewRoute } from "../../../shared/http/overview-route.js";
import { seriesRoute } from "../../../shared/http/series-route.js";
import { openStorage } from "../../../shared/storage/open-storage.js";
import { createPipeline } from "../../rig/pipeline.js";

const { connectionString, monitor, now, job, query, environment, runs = 1 } = JSON.parse(process.argv[2]!);
const {
  services,
  monitor: { stepMs },
  clock,
  use,
} = createPipeline({
  monitors: [monitor],
  storage: openStorage({ connectionString }),
  now,
  environment,
});
const request: any = { params: { id: monitor.id }, query: new URLSearchParams(query), headers: new Headers() };

async function answer(route: typeof seriesRoute) {
  const { body, jsonBody } = await route(services, request);
  return `${(((body as string) ?? JSON.stringify(jsonBody)).length / 1e6).toFixed(1)} MB answered`;
}
const jobs: Record<string, () => Promise<string>> = {
  detect: async () => `${(await detectIncidents(services)).verdicts} verdicts`,
  series: () => answer(seriesRoute).catch(({ code }) => `refused: ${code}`),
  overview: () => answer(overviewRoute),
  prune: async () => `${(await pruneOldRows(services)).rows} rows removed`,
};

const costs = [];
for (let left = runs - 1; left >= 0; left--) {
  clock.now = now - left * stepMs;
  const [started, before, calls] = [performance.now(), process.cpuUsage(), use.storageCalls];
  const result = await jobs[job]!();
  const { user, system } = process.cpuUsage(before);
  const wall = (performance.now() - started) / 1000;
  costs.push({ result, wall, processor: (user + system) / 1e6, calls: use.storageCalls - calls });
}
console.log(JSON.stringify(costs));
