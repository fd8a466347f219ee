import { fileURLToPath } from "node:url";
import { readSettings } from "../shared/monitors/settings.js";
import { openApp } from "../shared/app/open-app.js";

// The bundle is in dist/app. A wrong setting or monitor throws here, and so stops the start.
export const spikewatch = openApp(readSettings(process.env, fileURLToPath(new URL("../..", import.meta.url))));
