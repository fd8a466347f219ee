import type { Hubs } from "../events/hub.js";
import type { RunContext } from "../series/run-context.js";
import type { ScoreTexts } from "../text/score-texts.js";

/** Everything outside itself that one run of a function uses. A test passes its own. */
export interface Services extends RunContext {
  hubs: Hubs;
  scoreTexts: ScoreTexts;
}
