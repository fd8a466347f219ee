import { describeError } from "../telemetry/describe-error.js";
import type { LogTarget } from "../telemetry/log.js";
import type { Records, RunFields } from "../telemetry/records.js";
import type { App } from "./open-app.js";
import type { Services } from "./services.js";

/** Only a run's log is sure to reach Application Insights, so an instance's first run gives its warnings. */
const warned = new WeakSet<App>();

/** Does one run of a function, and writes its record whether it succeeds or not. */
export async function recordRun<Kind extends keyof Records>(
  app: App,
  target: LogTarget,
  kind: Kind,
  run: (services: Services) => Promise<Records[Kind]>,
): Promise<void> {
  const use = { storageCalls: 0, storageRetries: 0 };
  const services = app.services(target, use);
  if (!warned.has(app)) app.settings.warnings.forEach(services.log.warn);
  warned.add(app);
  const started = services.now();
  let fields: Records[Kind] | undefined;
  try {
    if (app.fault !== undefined) throw new Error(app.fault);
    fields = await run(services);
  } catch (error) {
    // eslint-disable-next-line preserve-caught-error -- The host logs a cause whole, and a client's error holds its request.
    throw new Error(describeError(error));
  } finally {
    const runFields: RunFields = { ok: fields !== undefined, durationMs: services.now() - started, ...use };
    services.log.record(kind, { ...fields, ...runFields } as Records[Kind] & RunFields);
  }
}
