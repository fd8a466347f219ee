// Chooses every tuned constant anew without one publisher's data, and scores that publisher with the result.
// The engine's design, and the middle of each constant's range, were chosen with all four in view: this shows how much
// the constants depend on one publisher, and is no test on unseen data.
import { TUNING } from "../../shared/detection/tuning.js";
import { monitor } from "./scoring/detectors.js";
import { LABELLED_SETS, readSet } from "./scoring/read-labelled-series.js";
import { scoreSet } from "./scoring/score-alerts.js";
import { readRhythms, scoreRhythms } from "./scoring/score-rhythms.js";

type Tuning = Partial<typeof TUNING>;

/** Two rivals for each constant that acts at the default sensitivity. */
const RIVALS: Partial<Record<keyof Tuning, number[]>> = {
  width: [2.8, 3.4],
  tailWeight: [0.65, 0.75],
  fewPoints: [4, 24],
  spikePoints: [3, 24],
  spikeCap: [1.5, 3],
  precedents: [3, 8],
  mostLower: [1, 2],
  collapseEvidence: [0.5, 0.8],
  skillSpan: [50, 200],
  driftFactor: [2.4, 4],
};

function tuned<Result>(tuning: Tuning, work: () => Result): Result {
  const shipped = { ...TUNING };
  Object.assign(TUNING, tuning);
  const result = work();
  Object.assign(TUNING, shipped);
  return result;
}

export async function run(dataFolder: string): Promise<void> {
  const labelled = (path: string) => {
    const set = readSet(dataFolder, path);
    return () => scoreSet(set, monitor()).f1;
  };
  const rhythms = readRhythms(dataFolder);
  const publishers = Object.entries({
    "Numenta (tweets)": labelled(LABELLED_SETS.tweets),
    "Microsoft (services)": labelled(LABELLED_SETS.services),
    web: labelled(LABELLED_SETS.web),
    rhythms: () => scoreRhythms(rhythms, monitor()).f1,
  });
  const trial = (tuning: Tuning) => ({ tuning, scores: tuned(tuning, () => publishers.map(([, score]) => score())) });
  const shipped = trial({});
  const contests = Object.entries(RIVALS).map(([name, values]) => [
    shipped,
    ...values.map((value) => trial({ [name]: value })),
  ]);

  console.log("F1 of each publisher; for the rhythms, planted events against ordinary alerts");
  publishers.forEach(([publisher, score], left) => {
    const others = ({ scores }: typeof shipped) => scores.reduce((sum, f1, at) => (at === left ? sum : sum + f1), 0);
    const winners = contests.map((trials) =>
      trials.reduce((best, next) => (others(next) > others(best) ? next : best)),
    );
    const tuning: Tuning = Object.assign({}, ...winners.map((winner) => winner.tuning));
    console.log(
      `  ${publisher}: ${tuned(tuning, score).toFixed(3)} with the others' constants, ` +
        `${shipped.scores[left].toFixed(3)} as shipped. Theirs: ${JSON.stringify(tuning)}`,
    );
  });
}
