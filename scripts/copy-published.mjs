import { cpSync } from "node:fs";
import { join } from "node:path";

/** Gives `func` a folder with the app alone. No .funcignore can make it keep monitors.json and drop monitors.json.bak. */
export function copyPublished(folder) {
  for (const path of ["host.json", "monitors.json", "package.json", "dist/app"]) {
    cpSync(path, join(folder, path), { recursive: true });
  }
}
