import { fileURLToPath } from "node:url";
import { tsImport } from "tsx/esm/api";

/** What is wrong with the project's monitors.json, in the words that the app would use, or undefined. */
export async function checkMonitors() {
  const { readMonitors } = await tsImport("../shared/monitors/load-monitors.ts", import.meta.url);
  try {
    readMonitors(fileURLToPath(new URL("../monitors.json", import.meta.url)));
  } catch (error) {
    return error.message;
  }
}
