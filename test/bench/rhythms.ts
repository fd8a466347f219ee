import { fiveSigma, monitor } from "./scoring/detectors.js";
import { readRhythms, scoreRhythms } from "./scoring/score-rhythms.js";

export async function run(dataFolder: string): Promise<void> {
  const rhythms = readRhythms(dataFolder);
  console.log("Targets: ≥ 62 caught, with every outage; ≤ 0.5 ordinary alerts; ≥ 90% of the rows of long events");
  for (const [name, detector] of Object.entries({ "The five-sigma rule": fiveSigma, Spikewatch: monitor() })) {
    const { kinds, planted, caught, alertsIn30Days } = scoreRhythms(rhythms, detector);
    const byKind = Object.entries(kinds).map(([kind, score]) => `${kind} ${score.caught} of ${score.planted}`);
    console.log(name);
    console.log(`  caught ${caught} of ${planted}: ${byKind.join(", ")}`);
    console.log(`  ordinary alerts in 30 days: ${alertsIn30Days.toFixed(2)}`);
    console.log(
      `  rows flagged in the long events caught: ${((100 * kinds.long.flagged) / kinds.long.rows).toFixed(0)}%`,
    );
  }
}
