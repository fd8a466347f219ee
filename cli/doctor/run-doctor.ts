import { counted } from "../../shared/formats/readable.js";
import { describeError } from "../../shared/telemetry/describe-error.js";
import { openRunning, openStopped } from "../open-target.js";
import { terminalText } from "../output/terminal-text.js";
import type { TargetOptions } from "../shared-options.js";
import { planChecks, STORAGE } from "./checks.js";

export async function runDoctor(options: TargetOptions): Promise<void> {
  const running = openRunning(options);
  const app = running ?? (await openStopped(options));
  const checks = planChecks(app.services(console), running !== undefined);
  const width = Math.max(...checks.map(({ name }) => name.length));
  const failed: string[] = [];

  for (const { name, needsStorage, run } of checks) {
    const print = (mark: string, text: string): void =>
      console.log(`${mark.padEnd(7)}  ${name.padEnd(width)}  ${terminalText(text)}`);
    try {
      if (needsStorage && failed.includes(STORAGE)) {
        print("skipped", "It needs the storage.");
        continue;
      }
      const found = await run();
      if (typeof found === "string") print("ok", found);
      else print(found.isWarning ? "warning" : "ok", found.text);
    } catch (error) {
      failed.push(name);
      print("FAILED", describeError(error));
    }
  }
  await app.close();
  if (failed.length > 0) throw new Error(`${failed.length} of ${counted(checks.length, "check")} failed.`);
}
