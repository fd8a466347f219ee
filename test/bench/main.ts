// npm run bench -- <data folder> [name…]
import { existsSync } from "node:fs";
import { cpus } from "node:os";
import { resolve } from "node:path";

const NAMES = [
  "alert-quality",
  "rhythms",
  "held-out",
  "nab",
  "engine-speed",
  "api-agreement",
  "text",
  "x-posts",
  "pipeline",
  "fleet",
  "x-sampling",
  "batch-size",
  "incidents",
  "files",
  "dashboard",
];

const [folder, ...chosen] = process.argv.slice(2);
const unknown = chosen.find((name) => !NAMES.includes(name));
if (folder === undefined || !existsSync(folder) || unknown !== undefined) {
  console.error(
    `Usage: npm run bench -- <data folder> [name…]\ndocs/benchmarks.md describes the folder. The names: ${NAMES.join(", ")}.`,
  );
  process.exit(1);
}

console.log(`Node ${process.versions.node} on ${cpus().length} cores of ${cpus()[0]?.model}`);
for (const name of chosen.length > 0 ? chosen : NAMES) {
  console.log(`\n== ${name} ==`);
  await (await import(`./${name}.js`)).run(resolve(folder));
}
