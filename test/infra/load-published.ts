// Runs in the published folder as a process of its own, where a missing package or file cannot come from elsewhere.
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { loadApp } from "../../cli/local/runner/app.js";
import { Invoker } from "../../cli/local/runner/invoker.js";

const { functions } = await loadApp(JSON.parse(readFileSync("package.json", "utf8")).main);

const chunks = readdirSync("dist/app").filter((name) => name.endsWith(".mjs"));
for (const name of chunks) await import(pathToFileURL(resolve("dist/app", name)).href);

function reachesPackages() {
  try {
    return Boolean(createRequire(resolve("package.json")).resolve("zod"));
  } catch {
    return false;
  }
}

const logged: string[] = [];
const invoker = new Invoker(
  ({ level, message }) => level !== "information" && logged.push(message),
  AbortSignal.abort(),
);

/** Calls a function as the host would. A timer's failure shows in the log. */
async function call([name, key]: [string, string?]) {
  const registration = functions.find((each) => each.name === name)!;
  const http = { method: "GET", url: "http://localhost/", headers: key ? { "ocp-apim-subscription-key": key } : {} };
  const data = registration.trigger.type === "httpTrigger" ? { http } : { json: "{}" };
  const output: any = await invoker.invoke(registration, { data }).catch(() => undefined);
  return (
    output && {
      status: Number(output.http.statusCode),
      text: Buffer.from(output.http.body.bytes).toString().slice(0, 500),
    }
  );
}

const answers = [];
for (const each of JSON.parse(process.argv[2]!)) answers.push(await call(each));

console.log(
  JSON.stringify({
    functions: functions.map(({ name, trigger, retryOptions }) => ({ name, trigger, retryOptions })),
    chunks: chunks.length,
    reachesPackages: reachesPackages(),
    answers,
    logged,
  }),
);
