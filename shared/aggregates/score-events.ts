import { hasOwnSentiment, readValues, type MonitorEvent } from "../events/read-event.js";
import type { Monitor } from "../monitors/monitor.js";
import { bucketOf } from "../series/buckets.js";
import { groupInto } from "../series/group-into.js";
import type { RunContext } from "../series/run-context.js";
import { settleAll } from "../series/settle-all.js";
import { shardOf } from "../series/shards.js";
import { normaliseLanguage } from "../text/normalise-language.js";
import type { ScoreTexts, TextScore } from "../text/score-texts.js";
import { findEntries } from "./read-buckets.js";

type Post = MonitorEvent & { text: string };

const usesSentiment = ({ fields, filterFields }: Monitor): boolean =>
  fields.includes("sentiment") || filterFields.includes("sentiment");
const usesLanguage = ({ groupBy, filterFields }: Monitor): boolean =>
  groupBy === "language" || filterFields.includes("language");
const lacksSentiment = ({ monitor, fields }: MonitorEvent): boolean =>
  usesSentiment(monitor) && !hasOwnSentiment(fields);

function applyScore(post: Post, { language, sentiment }: TextScore): void {
  const { monitor } = post;
  const isScored = sentiment !== null && lacksSentiment(post);
  post.fields = {
    ...post.fields,
    ...(usesLanguage(monitor) && { language: language ?? "und" }),
    ...(isScored && { sentiment }),
  };
  if (monitor.groupBy === "language") post.group = language ?? "und";
  post.values = readValues(post.fields, monitor, post.weight);
  // It is kept even if only a `where` reads it, for the post's second reading.
  if (isScored) post.values.sentiment = sentiment;
}

/** The scores that posts got at their first reading. A detected language is not stored, so it has to be found again. */
async function recallScores({ storage }: RunContext, posts: readonly Post[]): Promise<Map<Post, TextScore>> {
  const wanted = posts.flatMap((post) => {
    const { monitor, id, time } = post;
    if (!post.reread || id === undefined) return [];
    const language = normaliseLanguage(post.lang);
    if (language === null && usesLanguage(monitor)) return [];
    const group = monitor.groupBy === "language" ? language! : post.group;
    return { post, language, group, id, bucket: bucketOf(time, monitor.stepMs) };
  });
  const scores = new Map<Post, TextScore>();
  await settleAll(
    [...groupInto(wanted, ({ post, group }) => shardOf(post.monitor, group))].map(async ([shard, inShard]) => {
      const entries = await findEntries(storage.aggregates, shard, inShard[0]!.post.monitor.stepMs, inShard);
      for (const [{ post, language }, { values }] of entries)
        scores.set(post, { language, sentiment: values.sentiment ?? null });
    }),
  );
  return scores;
}

/**
 * Gives one monitor's events with text their sentiment and language, if it uses either. An event's own sentiment stays.
 * A service may bill each score, so a post that is read again keeps the one it has.
 */
export async function scoreEvents(
  context: RunContext & { scoreTexts: ScoreTexts },
  events: readonly MonitorEvent[],
): Promise<void> {
  const posts = events.filter(
    (event): event is Post => event.text !== undefined && (lacksSentiment(event) || usesLanguage(event.monitor)),
  );
  if (posts.length === 0) return;
  const scores = await recallScores(context, posts);
  // After a backlog, both readings can be in one batch.
  const readAgain = new Set(posts.filter(({ reread }) => reread).map(({ id }) => id));
  const readings = [
    ...groupInto(
      posts.filter((post) => !scores.has(post)),
      (post) => (readAgain.has(post.id) ? post.id : undefined) ?? post,
    ).values(),
  ];
  const fresh = await context.scoreTexts(readings.map(([first]) => first!));
  readings.forEach((same, index) => same.forEach((post) => scores.set(post, fresh[index]!)));
  for (const [post, score] of scores) applyScore(post, score);
}
