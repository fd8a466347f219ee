import { fiveSigma, monitor, type Detector } from "./scoring/detectors.js";
import { LABELLED_SETS, readSet, type LabelledSeries } from "./scoring/read-labelled-series.js";
import { scoreSet } from "./scoring/score-alerts.js";

const DETECTORS: [name: string, detector: Detector, target?: string][] = [
  ["Microsoft's engine at 95", (series) => (series as LabelledSeries).microsoft!],
  ["The five-sigma rule", fiveSigma],
  ["Spikewatch", monitor(), "mean F1 ≥ 0.66, none under 0.58"],
  ["Spikewatch with memory 0", monitor({ memory: 0 }), "mean F1 ≥ 0.51"],
  ["Spikewatch at 99", monitor({ sensitivity: 99 }), "each recall ≥ 0.80"],
];

export async function run(dataFolder: string): Promise<void> {
  const sets = Object.entries(LABELLED_SETS).map(([name, path]) => ({ name, series: readSet(dataFolder, path) }));
  for (const [name, detector, target] of DETECTORS) {
    console.log(`${name}${target ? ` (target: ${target})` : ""}`);
    const scores = sets
      .filter(({ series }) => !name.startsWith("Microsoft") || series[0].microsoft)
      .map((set) => {
        const { f1, caught, incidents, recall, falseAlerts } = scoreSet(set.series, detector);
        console.log(
          `  ${set.name.padEnd(9)} F1 ${f1.toFixed(3)}: caught ${caught} of ${incidents} (${recall.toFixed(2)}), ` +
            `${falseAlerts} false alerts`,
        );
        return f1;
      });
    console.log(`  mean      F1 ${(scores.reduce((sum, f1) => sum + f1) / scores.length).toFixed(3)}`);
  }
}
