import { fileURLToPath } from "node:url";
import { startApp } from "../shared/app/open-app.js";

// The bundle is in dist/app.
export const spikewatch = startApp(process.env, fileURLToPath(new URL("../..", import.meta.url)));
