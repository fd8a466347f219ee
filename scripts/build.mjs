// Builds dist/: the function app that Azure runs, the command, and the library with its types.
// With --local it neither checks monitors.json nor fills dist/publish.
import { execFileSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildDashboard } from "./build-dashboard.mjs";
import { checkMonitors } from "./check-monitors.mjs";
import { copyPublished } from "./copy-published.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const isLocal = process.argv.includes("--local");
// Installing builds too, and only warns: a command can be given another file than monitors.json.
const isInstalling = process.env.npm_lifecycle_event === "prepare";
const fault = isLocal ? undefined : await checkMonitors();
if (fault !== undefined) {
  console.error(fault);
  if (!isInstalling) process.exit(1);
}

rmSync("dist", { recursive: true, force: true });

const node = { bundle: true, platform: "node", target: "node20", format: "esm", logLevel: "warning" };

await Promise.all([
  build({
    ...node,
    entryPoints: ["functions/main.ts"],
    outdir: "dist/app",
    outExtension: { ".js": ".mjs" },
    // Separate chunks keep the text models, the sources and the credential library out of a cold start.
    splitting: true,
    minifyWhitespace: true,
    minifySyntax: true,
    // The worker supplies this module, through `require` only.
    external: ["@azure/functions-core"],
    banner: {
      js: 'import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);',
    },
  }),
  build({ ...node, entryPoints: ["cli/main.ts"], outdir: "dist/cli", splitting: true, packages: "external" }),
  build({ ...node, entryPoints: ["shared/detection/index.ts"], outdir: "dist/library", platform: "neutral" }),
  buildDashboard("dist/app/web"),
]);

const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
const typeFlags = "--declaration --emitDeclarationOnly --noCheck --strict --module nodenext --target es2023";
execFileSync(process.execPath, [tsc, "shared/detection/index.ts", "--outDir", "dist/types", ...typeFlags.split(" ")], {
  stdio: "inherit",
});
if (!isLocal && !isInstalling) copyPublished("dist/publish");
writeFileSync("dist/.built", "");
