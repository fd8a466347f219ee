import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { createTextScorer } from "../../shared/text/score-texts.js";
import { HOUR, MINUTE, START } from "../rig/pipeline.js";
import type { XPost } from "../sources/x-server.js";
import { watchSurges } from "../sources/x-surges.js";

const DAY = 24 * HOUR;

/** Early and late in the UTC day, on the first day and the fifth. */
const surges = [
  { from: START + HOUR + 7 * MINUTE, term: "zircon" },
  { from: START + 22 * HOUR + 38 * MINUTE, term: "basalt" },
  { from: START + 4 * DAY + 22 * MINUTE, term: "gypsum" },
  { from: START + 4 * DAY + 23 * HOUR + 11 * MINUTE, term: "pumice" },
].map((surge) => ({ ...surge, to: surge.from + 2 * HOUR }));

const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;
const quantile = (values: number[], part: number) => values.toSorted((a, b) => a - b)[Math.floor(part * values.length)];
const round = (value = NaN, digits = 2) => Number(value.toFixed(digits));

/**
 * A week of each size of query under each budget, with the real posts' texts and their heavy-tailed likes. The rows
 * whose budget reads everything show which of the other alerts are not the sample's doing.
 * X_SAMPLING=110:200 chooses one row, and X_SAMPLING_SEED other posts.
 */
export async function run(dataFolder: string): Promise<void> {
  const rows = parse<Record<string, string>>(readFileSync(join(dataFolder, "posts/vaccine-posts.csv")), {
    columns: true,
  });
  const texts = rows.map(({ text }) => text!);
  const likes = rows.map(({ favorite }) => Number(favorite));
  const scoreTexts = createTextScorer();
  const cells = process.env.X_SAMPLING ?? "20:200 20:1000 110:200 110:1000 110:10000 5000:200 5000:1000";
  const seed = Number(process.env.X_SAMPLING_SEED ?? 1);
  const scores = await scoreTexts(texts.map((text) => ({ text, lang: "en" })));
  const sentimentOf = new Map(texts.map((text, index) => [text, scores[index]!.sentiment]));
  const promises: Record<string, object> = {};
  const errors: Record<string, object> = {};

  for (const cell of cells.split(" ")) {
    const [perHour, dailyBudget] = cell.split(":").map(Number) as [number, number];
    const week = await watchSurges({
      perHour,
      dailyBudget,
      from: START,
      to: START + 7 * DAY,
      surges,
      texts,
      likes,
      seed,
    });
    const name = `${perHour} an hour, budget ${dailyBudget}`;
    const alertsOf = (metric: string) => week.otherAlerts.filter((each) => each.metric === metric).length;
    promises[name] = {
      "exact hours": `${week.hours - week.wrongHours.length} of ${week.hours}`,
      incomplete: week.incomplete.length,
      "failed runs": week.failedRuns,
      "dearest day": Math.max(...week.charged),
      "minutes to alert": week.surges.map(({ passed, minutes }) => (passed ? round(minutes, 1) : "in band")).join(", "),
      "with term": week.surges.filter(({ hasTerm }) => hasTerm).length,
      "other alerts: posts, sentiment, likes": ["posts", "sentiment", "likes"].map(alertsOf).join(", "),
    };

    /** Each ordinary hour's point, beside the figure of all its posts. */
    async function compare(metric: string, valueOf: (post: XPost) => number | null | undefined) {
      const points = await week.app.points(metric, { from: START, to: START + 7 * DAY - HOUR });
      return points.flatMap(({ timestamp, value, count }) => {
        const hour = Date.parse(timestamp);
        if (surges.some(({ from, to }) => hour + HOUR > from && hour < to)) return [];
        return { value, count, full: mean((week.postsByHour.get(hour) ?? []).flatMap((post) => valueOf(post) ?? [])) };
      });
    }
    const allHours = await compare("sentiment", ({ text }) => sentimentOf.get(text!));
    const sentiment = allHours.filter(({ value }) => value !== null);
    const liked = (await compare("likes", (post) => post.likes as number)).filter(({ value }) => value !== null);
    const strays = sentiment.map(({ value, full }) => Math.abs(value! - full));
    const likeStrays = liked.map(({ value, full }) => (100 * Math.abs(value! - full)) / full);
    errors[name] = {
      "posts read an hour": round(mean(allHours.map(({ count }) => count)), 1),
      "hours without": allHours.length - sentiment.length,
      "sentiment: median error": round(quantile(strays, 0.5), 3),
      "95th centile": round(quantile(strays, 0.95), 3),
      bias: round(mean(sentiment.map(({ value, full }) => value! - full)), 3),
      "likes: median error, %": round(quantile(likeStrays, 0.5), 0),
      "95th centile, %": round(quantile(likeStrays, 0.95), 0),
      "week's mean, % of full": round(
        (100 * mean(liked.map(({ value }) => value!))) / mean(liked.map(({ full }) => full)),
        0,
      ),
    };
  }
  console.table(promises);
  console.table(errors);
}
