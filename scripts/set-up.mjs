// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` work in a fresh clone.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

function readJson(path) {
  try {
    return JSON.parse(readFileSync(path, "utf8"));
  } catch {
    return undefined;
  }
}

function isInstalled() {
  const { packages } = readJson("package-lock.json");
  return Object.keys({ ...packages[""].dependencies, ...packages[""].devDependencies })
    .map((name) => `node_modules/${name}`)
    .every((folder) => readJson(`${folder}/package.json`)?.version === packages[folder].version);
}

function lastChange(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats?.mtimeMs ?? 0;
  return Math.max(stats.mtimeMs, ...readdirSync(path).map((name) => lastChange(join(path, name))));
}

function run(notice, command) {
  console.error(notice);
  const { status } = spawnSync(command, { shell: true, stdio: ["ignore", process.stderr, process.stderr] });
  if (status !== 0) process.exit(status ?? 1);
}

const [major, minor] = process.versions.node.split(".").map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Spikewatch needs Node 20.19 or later, and this is ${process.versions.node}.`);
  process.exit(1);
}
if (!isInstalled()) {
  run("Installing packages…", "npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error");
}
// The tests read monitors.json, and would bury what is wrong with it under their failures. `dev` checks its own file.
if (process.env.npm_lifecycle_event === "test") {
  const fault = await (await import("./check-monitors.mjs")).checkMonitors();
  if (fault !== undefined) {
    console.error(fault);
    process.exit(1);
  }
}
const sources = ["shared", "functions", "cli", "web", "scripts", "package-lock.json"];
if (Math.max(...sources.map(lastChange)) > lastChange("dist/.built"))
  run("Building…", "node scripts/build.mjs --local");
