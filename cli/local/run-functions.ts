import { readFileSync } from "node:fs";
import { join } from "node:path";
import { HOST_BODY_BYTES } from "../../shared/http/read-body.js";
import { PACKAGE_ROOT } from "../package-root.js";
import { storedCheckpoints } from "./checkpoints.js";
import { loadApp, startRunner, type HostJson, type Runner, type RunnerOptions } from "./runner/index.js";
import type { StandIns } from "./stand-ins.js";

/** Runs the very bundle that is deployed, against the stand-ins. */
export async function runFunctions(
  { environment, app, hubs }: StandIns,
  options: Pick<RunnerOptions, "log" | "timers" | "port" | "onBatch"> & { hostJson?: HostJson },
): Promise<Runner> {
  Object.assign(process.env, environment, { FUNCTIONS_REQUEST_BODY_SIZE_LIMIT: String(HOST_BODY_BYTES) });
  return startRunner({
    app: await loadApp(join(PACKAGE_ROOT, "dist/app/main.mjs")),
    hostJson: JSON.parse(readFileSync(join(PACKAGE_ROOT, "host.json"), "utf8")) as HostJson,
    hubs,
    checkpoints: storedCheckpoints(app.services(console).storage),
    ...options,
  });
}
