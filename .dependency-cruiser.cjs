const forbid = (name, from, to) => ({ name, severity: "error", from, to });

/** The folders of shared/, from the top down. Each imports only those below it. */
const LAYERS = [
  "http",
  "app",
  "alerts",
  "incidents",
  "verdicts",
  "aggregates",
  "sources",
  "series",
  "events",
  "storage",
  "monitors",
  "detection",
  "text",
  "telemetry",
  "formats",
];
const anyOf = (folders) => `^shared/(${folders.join("|")})/`;

module.exports = {
  forbidden: [
    forbid("no-cycle", {}, { circular: true }),
    ...LAYERS.slice(1).map((folder, above) =>
      forbid(`${folder}-imports-downward`, { path: anyOf([folder]) }, { path: anyOf(LAYERS.slice(0, above + 1)) }),
    ),
    forbid("every-folder-is-a-layer", {}, { path: "^shared/", pathNot: anyOf(LAYERS) }),
    forbid("shared-stands-alone", { path: "^shared/" }, { path: "^(functions|cli|web|test)/" }),
    forbid("functions-use-shared-only", { path: "^functions/" }, { path: "^(cli|web|test)/" }),
    forbid(
      "only-main-lists-functions",
      { path: "^functions/", pathNot: "/main\\.ts$" },
      { path: "^functions/", pathNot: "/spikewatch\\.ts$" },
    ),
    forbid("cli-runs-the-built-functions", { path: "^cli/" }, { path: "^(functions|web|test)/" }),
    forbid("web-uses-shared-only", { path: "^web/" }, { path: "^(functions|cli|test)/" }),
    forbid("engine-is-pure", { path: "^shared/detection/" }, { pathNot: "^shared/detection/" }),
    forbid("only-storage-knows-tables", { pathNot: "^shared/storage/" }, { path: "@azure/data-tables" }),
  ],
  options: { doNotFollow: { path: "node_modules" }, tsPreCompilationDeps: true },
};
