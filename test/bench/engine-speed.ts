import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { initSync, MSTL } from "@bsull/augurs/mstl";
import { detectEntire, detectLast, type DetectionRequest } from "../../shared/detection/index.js";
import { judgeEntire } from "../../shared/detection/judge-entire.js";
import { createJudge } from "../../shared/detection/judge.js";
import { defaultOptions, monitor } from "./scoring/detectors.js";
import { LABELLED_SETS, readNab, readSet } from "./scoring/read-labelled-series.js";

const ROUNDS = 7;
const HOUR_MS = 3_600_000;
const STEP_MS = 300_000;

/** Milliseconds of processor time an input: the median of several rounds, after one to warm up. */
function timeEach<Input>(inputs: Input[], work: (input: Input) => unknown, rounds = ROUNDS): number {
  const times = Array.from({ length: rounds + 1 }, () => {
    const start = process.cpuUsage();
    for (const input of inputs) work(input);
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1000 / inputs.length;
  });
  return times.slice(1).sort((a, b) => a - b)[rounds >> 1];
}

/** As a server gets it: parsed from JSON. */
function request(values: number[], stepMs: number): DetectionRequest {
  const series = values.map((value, index) => ({ timestamp: new Date(index * stepMs), value }));
  return JSON.parse(
    JSON.stringify({ series, granularity: "minutely", customInterval: stepMs / 60_000, sensitivity: 95 }),
  );
}

function forecastWithAugurs(window: number[]): void {
  const model = MSTL.ets([24]);
  model.fit(window.slice(0, -1));
  model.predict(1, 0.95);
  model.free();
}

export async function run(dataFolder: string): Promise<void> {
  const glue = createRequire(import.meta.url).resolve("@bsull/augurs/mstl");
  initSync({ module: readFileSync(glue.replace(/\.js$/, "_bg.wasm")) });

  const windows = readSet(dataFolder, LABELLED_SETS.tweets).flatMap(({ values }) =>
    Array.from({ length: 200 }, (_, index) => values.slice(5 * index, 5 * index + 72)),
  );
  const requests = windows.map((window) => request(window, HOUR_MS));
  const sample = windows.filter((_, index) => index % 20 === 0);
  // They take turns, so that a busy moment on the machine slows both.
  const turns = Array.from({ length: ROUNDS }, () => [
    timeEach(requests, detectLast, 1),
    timeEach(sample, forecastWithAugurs, 1),
  ]);
  const [ours, augurs] = turns.sort((a, b) => a[1] / a[0] - b[1] / b[0])[ROUNDS >> 1];
  console.log("Engine speed (processor time)");
  console.log(`  detectLast, 72 points: ${ours.toFixed(3)} ms`);
  console.log(`  augurs MSTL: ${augurs.toFixed(2)} ms, ${(augurs / ours).toFixed(1)} times as long (target: ≥ 20)`);

  const files = readNab(dataFolder).filter(({ values }) => values.length >= 8640);
  const [long, short] = [8640, 864].map((length) =>
    timeEach(
      files.map(({ values, stepMs }) => request(values.slice(0, length), stepMs)),
      detectEntire,
    ),
  );
  console.log(`  detectEntire, 8,640 points: ${long.toFixed(1)} ms (target: ≤ 50)`);
  console.log(`  ${(long / short).toFixed(1)} times the ${short.toFixed(2)} ms of 864 points (target: ≤ 15)`);

  const rows = files.flatMap(({ values }) => values);
  const values = Array.from({ length: 1_000_000 }, (_, index) => rows[index % rows.length]);
  const million = { name: "", values, times: values.map((_, index) => index * STEP_MS), stepMs: STEP_MS };
  const options = defaultOptions(million);
  const seconds = (work: () => unknown) => `${(timeEach([million], work, 1) / 1000).toFixed(1)} s`;
  console.log(`  1,000,000 points in last mode: ${seconds(() => monitor()(million))}`);
  console.log(`  the same in entire mode: ${seconds(() => judgeEntire(million.times, values, options))}`);

  const saved = readSet(dataFolder, LABELLED_SETS.web).map((series) => {
    const judge = createJudge(options);
    for (let row = 0; row < 4000; row++) judge.next(row * STEP_MS, series.values[row]);
    return { series, bytes: judge.save() };
  });
  const run = timeEach(saved, ({ series, bytes }) => {
    const judge = createJudge(options, bytes);
    for (let row = 4000; row < 4100; row++) judge.next(row * STEP_MS, series.values[row]);
    judge.save();
  });
  const kilobytes = Math.max(...saved.map(({ bytes }) => bytes.length)) / 1000;
  console.log(
    `  a full memory restored, 100 points, and saved: ${run.toFixed(2)} ms, at most ${kilobytes.toFixed(1)} KB`,
  );
}
