import { setMaxListeners } from "node:events";
import type { App, Registration } from "./app.js";
import { openPort, type HttpPort } from "./http-port.js";
import { httpService } from "./http-trigger.js";
import { planPumps, type HubTriggerOptions } from "./hub-trigger.js";
import { Invoker, type LogEntry } from "./invoker.js";
import { PartitionPump } from "./partition-pump.js";
import { Timer } from "./timer-trigger.js";

export { loadApp, type App } from "./app.js";
export { openPort, type HttpPort } from "./http-port.js";
export type { Checkpoints } from "./hub-trigger.js";
export type { LogEntry } from "./invoker.js";
export type { Position } from "./partition-pump.js";

/** The parts of host.json that the runner follows. */
export interface HostJson {
  extensions?: {
    http?: { routePrefix?: string };
    eventHubs?: { maxEventBatchSize?: number; prefetchSizeInBytes?: number };
  };
}

export interface RunnerOptions extends HubTriggerOptions {
  app: App;
  hostJson: HostJson;
  log: (entry: LogEntry) => void;
  /** Whether timers follow their schedules and run on start-up. Default: false. `fire` works either way. */
  timers?: boolean;
  /** Where to serve HTTP: a number (0 for any), or a port from `openPort`, which `stop` closes. Default: nowhere. */
  port?: number | HttpPort;
  /** How long `stop` waits for running functions. Default: 3,000. */
  stopTimeoutMs?: number;
}

export interface Runner {
  /** Such as http://127.0.0.1:7071, if HTTP is served. */
  url: string | undefined;
  /** Resolves when every event that is on the hubs now has been handled. Rejects if the runner stops first. */
  drained(): Promise<void>;
  /** Runs a timer function now, or after its run under way. Rejects with what the function throws. */
  fire(name: string): Promise<void>;
  stop(): Promise<void>;
}

/** Fires an app's functions as the Azure Functions host does. */
export async function startRunner(options: RunnerOptions): Promise<Runner> {
  const { http, eventHubs } = options.hostJson.extensions ?? {};
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  const invoker = new Invoker(options.log, stopping.signal);
  const triggeredBy = (type: string): Registration[] =>
    options.app.functions.filter(({ trigger }) => trigger.type === type);

  // Everything that can be wrong with the app comes to light before anything runs.
  const limits = {
    batchSize: eventHubs?.maxEventBatchSize ?? 100,
    batchBytes: eventHubs?.prefetchSizeInBytes ?? Infinity,
  };
  const plans = triggeredBy("eventHubTrigger").flatMap((each) => planPumps(each, options, limits, invoker));
  const timers = new Map(triggeredBy("timerTrigger").map((each) => [each.name, new Timer(each, invoker)]));
  const answer = httpService(triggeredBy("httpTrigger"), http?.routePrefix ?? "api", invoker);
  const port = typeof options.port === "number" ? await openPort(options.port) : options.port;

  const answering = new Set<Promise<void>>();
  port?.serve((request, response) => {
    const answered = answer(request, response).finally(() => answering.delete(answered));
    answering.add(answered);
  });
  const pumps = plans.map((plan) => new PartitionPump(plan));
  if (options.timers) timers.forEach((timer) => timer.start());

  return {
    url: port?.url,
    async drained() {
      await Promise.all(pumps.map((pump) => pump.drained()));
    },
    async fire(name) {
      const timer = timers.get(name);
      if (!timer) throw new Error(`The app has no timer named ${name}. It has: ${[...timers.keys()].join(", ")}.`);
      await timer.fire();
    },
    async stop() {
      stopping.abort();
      port?.serve(undefined);
      const timerRuns = [...timers.values()].map((timer) => timer.stop());
      const running = [...answering, ...timerRuns, ...pumps.map((pump) => pump.finished)];
      await new Promise((resolve) => {
        const timeout = setTimeout(resolve, options.stopTimeoutMs ?? 3000);
        void Promise.allSettled(running).then(() => resolve(clearTimeout(timeout)));
      });
      await port?.close();
    },
  };
}
