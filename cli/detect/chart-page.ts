import { basename } from "node:path";
import { counted, readableNumber } from "../../shared/formats/readable.js";
import { terminalText } from "../output/terminal-text.js";
import { chartSvg } from "./chart-svg.js";
import type { Detection } from "./detect-file.js";
import type { Point } from "./point.js";
import {
  describeAnomalies,
  describeOthers,
  describeSeries,
  findRuns,
  labelOf,
  mostSevere,
  runTable,
  seriesToShow,
  titleOf,
  type Run,
} from "./summary.js";

const MAX_SERIES = 40;
const MAX_RUNS = 500;
const CLOSE_UPS = 6;
/** The points shown on each side of a run. */
const CONTEXT = 36;

const STYLE = `
:root { color-scheme: light dark; --page: #fff; --text: #1c2330; --soft: #5b6576; --rule: #e6e9ef;
  --value: #1d4f9c; --band: #d7e6fa; --expected: #7fa6dc; --anomaly: #cf222e }
@media (prefers-color-scheme: dark) { :root { --page: #12161d; --text: #e6e9ef; --soft: #9aa5b5; --rule: #272e3a;
  --value: #9cc4ff; --band: #1e3352; --expected: #4c74ad; --anomaly: #ff7b72 } }
body { margin: 0; background: var(--page); color: var(--text); font: 15px/1.5 system-ui, sans-serif }
main { max-width: 1100px; margin: auto; padding: 32px 20px 48px }
section + section { margin-top: 64px }
h1 { margin: 0; font-size: 26px; overflow-wrap: anywhere } h2 { margin: 36px 0 12px; font-size: 18px }
p, h1 span, figcaption span { margin: 4px 0; color: var(--soft); font-weight: 400 }
figure { margin: 0 } .wide { overflow-x: auto } .wide svg { min-width: 720px }
.legend { display: flex; flex-wrap: wrap; gap: 4px 20px; margin: 24px 0 8px; font-size: 13px }
.legend i { display: inline-block; width: 18px; height: 2px; margin-right: 6px; vertical-align: middle }
.close-ups { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(420px, 100%), 1fr)); gap: 24px }
svg { display: block; width: 100% } text { fill: var(--soft); font-size: 12px }
path { fill: none; stroke-linejoin: round; stroke-linecap: round } .grid { stroke: var(--rule) }
.band { fill: var(--band); stroke: var(--band) } .expected { stroke: var(--expected) } .value { stroke: var(--value); stroke-width: 1.3 }
circle { fill: var(--anomaly); stroke: var(--page) }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; white-space: nowrap }
th, td { padding: 6px 12px; border-bottom: 1px solid var(--rule); text-align: left }
th { color: var(--soft); font-size: 13px; font-weight: 600 } .right { text-align: right }`;

const LEGEND = `<p class="legend">
<span><i style="background: var(--value)"></i>Value</span>
<span><i style="background: var(--expected)"></i>Expected</span>
<span><i style="background: var(--band); height: 12px"></i>Normal band</span>
<span><i style="background: var(--anomaly); width: 8px; height: 8px; border-radius: 50%"></i>Anomaly</span></p>`;

/** One page with no script and nothing to fetch, so it can be mailed, attached to a ticket or printed. */
export function chartPage(detections: readonly Detection[]): string {
  const [valueName, fileName] = [detections[0]!.valueName, basename(detections[0]!.fileName)].map(escapeHtml);
  const shown = seriesToShow(detections, MAX_SERIES);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${valueName} in ${fileName} · Spikewatch</title>
<style>${STYLE}</style>
<main>
${shown.map(section).join("\n")}
${shown.length < detections.length ? `<p>${describeOthers(detections, shown)}</p>` : ""}
</main>
</html>
`;
}

function section(detection: Detection): string {
  const { points, step } = detection;
  const last = points.length - 1;
  const runs = findRuns(points);
  const title = `<h1>${escapeHtml(titleOf(detection))} <span>in ${escapeHtml(basename(detection.fileName))}</span></h1>`;
  if (!points.some(({ verdict }) => verdict)) return `<section>${title}<p>Too short to be judged.</p></section>`;
  const shown = withoutStrayTimes(points);
  const strays = last - (shown.last - shown.first);
  const range = step ? ` · ${labelOf(detection, 0)} to ${labelOf(detection, last)} UTC` : "";
  return `<section>
${title}
<p>${describeSeries(detection)}${range}</p>
${LEGEND}
<figure class="wide" tabindex="0">${chartSvg(detection, { ...shown, width: 1100, height: 380 })}</figure>
${strays > 0 ? `<p>Not drawn: ${counted(strays, "point")} far in time from all the others.</p>` : ""}
${points.length > 6 * CONTEXT && runs.length > 0 ? closeUps(detection, runs) : ""}
<h2>${describeAnomalies(detection, runs)}</h2>
${runs.length > 0 ? table(detection, runs) : ""}
</section>`;
}

/** One mistyped year would squeeze all the other points into a sliver. */
function withoutStrayTimes(points: readonly Point[]): { first: number; last: number } {
  const edge = Math.ceil(points.length / 20);
  const [early, late] = [points[edge]!.time ?? 0, points.at(-1 - edge)!.time ?? 0];
  const isNear = ({ time }: Point): boolean =>
    time === null || Math.max(early - time, time - late) <= 3 * (late - early);
  return { first: points.findIndex(isNear), last: points.findLastIndex(isNear) };
}

/** On a long series the band is too fine to read, so the most severe runs are shown again, enlarged. */
function closeUps(detection: Detection, runs: Run[]): string {
  const chosen: Run[] = [];
  for (const run of runs.toSorted((a, b) => b.severity - a.severity)) {
    const isShown = chosen.some(({ first, last }) => run.peak >= first - CONTEXT && run.peak <= last + CONTEXT);
    if (!isShown && chosen.push(run) === CLOSE_UPS) break;
  }
  const figures = mostSevere(chosen, CLOSE_UPS).map((run) => {
    const { value, expectedValue } = detection.points[run.peak]!;
    const [first, last] = [Math.max(0, run.first - CONTEXT), Math.min(detection.points.length - 1, run.last + CONTEXT)];
    const figures = `${readableNumber(value)}, expected ${readableNumber(expectedValue)}`;
    const caption = `<figcaption><b>${labelOf(detection, run.peak)}</b> <span>· ${figures}</span></figcaption>`;
    return `<figure>${caption}${chartSvg(detection, { first, last, width: 540, height: 200 })}</figure>`;
  });
  return `<h2>The most severe, up close</h2>\n<div class="close-ups">${figures.join("\n")}</div>`;
}

function table(detection: Detection, runs: Run[]): string {
  const { columns, rows } = runTable(detection, mostSevere(runs, MAX_RUNS));
  const row = (tag: string, cells: string[]): string =>
    `<tr>${cells.map((cell, i) => `<${tag} class="${columns[i]!.align ?? "left"}">${cell}</${tag}>`).join("")}</tr>`;
  const titles = columns.map(({ title }) => title);
  const more = runs.length > MAX_RUNS ? `<p>These are the ${MAX_RUNS} most severe.</p>` : "";
  const body = rows.map((cells) => row("td", cells)).join("\n");
  return `${more}<div class="wide" tabindex="0"><table>${row("th", titles)}\n${body}</table></div>`;
}

function escapeHtml(text: string): string {
  return terminalText(text, 200).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
