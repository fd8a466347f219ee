import { z } from "zod";
import { DAY_MS, MINUTE_MS } from "../detection/durations.js";

/** Credentials go to this address, so it is plain HTTP only on this machine. */
export function isServiceUrl(text: string): boolean {
  if (!/^https?:\/\/[^?#@]+$/.test(text) || !URL.canParse(text)) return false;
  const { protocol, hostname } = new URL(text);
  return protocol === "https:" || /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
}

/** Each divides an hour or a day, so that a poll falls on the end of a bucket. */
const MINUTES_IN_HOUR = [1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 60];
const HOURS_IN_DAY = [2, 3, 4, 6, 8, 12, 24];
const COUNT_MINUTES = [...MINUTES_IN_HOUR, ...HOURS_IN_DAY.map((hours) => hours * 60)];
/** A count each quarter of an hour brings a surge's alert within 20 minutes. */
const TIMELY_COUNTS = 96;

const xQuery = z
  .string()
  .trim()
  .min(1)
  .max(490)
  .describe('A search in X\'s syntax, such as "#Azure lang:en". Reposts are left out.');

const postKeys = {
  pollMinutes: z
    .literal(MINUTES_IN_HOUR)
    .default(5)
    .describe("How often new posts are read. They are also read when a bucket ends."),
  likesAgeMinutes: z.int().min(1).max(4320).default(60).describe("Posts are read again at this age, for their likes."),
};

const x = z
  .strictObject({
    type: z.literal("x"),
    query: xQuery,
    dailyBudget: z
      .int()
      .min(20)
      .default(1000)
      .describe("The most posts and requests for counts to pay for in a UTC day. X charges $0.005 for each."),
    ...postKeys,
  })
  .describe("Posts from X's recent search, paid by the post. A busy query is counted, and a sample is read.");

const xCounts = z
  .strictObject({
    type: z.literal("x-counts"),
    query: xQuery,
    pollMinutes: z
      .literal(COUNT_MINUTES)
      .default(60)
      .describe("How often the counts are read. X charges $0.005 each time."),
  })
  .describe("The number of posts on X, without their likes or text, paid by the request.");

const bluesky = z
  .strictObject({
    type: z.literal("bluesky"),
    query: z.string().trim().min(1).max(500).describe('A search in Bluesky\'s syntax, such as "azure lang:en".'),
    ...postKeys,
  })
  .describe("Posts from Bluesky's search. Free, with an app password.");

const mastodon = z
  .strictObject({
    type: z.literal("mastodon"),
    hashtag: z
      .string()
      .regex(/^#?[^\s#/?,.]{1,100}$/, 'it must be one hashtag, such as "azure"')
      .overwrite((hashtag) => hashtag.replace("#", ""))
      .describe("One hashtag, with or without its #."),
    server: z
      .string()
      .overwrite((server) => (server.includes("://") ? server : `https://${server}`).replace(/\/+$/, ""))
      .refine(isServiceUrl, 'it must be a server\'s name or https address, such as "mastodon.social"')
      .prefault("mastodon.social")
      .describe("The server to ask. It knows only the posts that have reached it."),
    tokenSetting: z
      .string()
      .regex(/^MASTODON_\w+$/, 'it must name a setting that starts with MASTODON_, such as "MASTODON_TOKEN"')
      .optional()
      .describe("The app setting that holds an access token, for a server that wants a login."),
    ...postKeys,
  })
  .describe("A hashtag's posts on a Mastodon server. Free, and usually without an account.");

const texts = z
  .strictObject({
    type: z.literal("texts"),
    texts: z.array(z.string().min(1).max(5000)).min(1).max(10_000),
    everySeconds: z.int().min(1).max(86_400).default(60).describe("The time from one text to the next."),
  })
  .describe("Loops over a list of texts, for trying the pipeline out.");

const demo = z
  .strictObject({ type: z.literal("demo"), stream: z.enum(["posts", "devices"]).default("posts") })
  .describe("Simulated posts or thermometers, with a few planted events.");

const events = z.strictObject({ type: z.literal("events") }).describe("Polls nothing: others publish for it.");

export const sourceSchema = z.discriminatedUnion("type", [x, xCounts, bluesky, mastodon, texts, demo, events]);

export type SourceConfig = z.output<typeof sourceSchema>;

export type SourceOf<Type extends SourceConfig["type"]> = Extract<SourceConfig, { type: Type }>;

/** How a source delivers, which decides when one of its buckets can be judged. */
export interface SourceTiming {
  /** How often the source is read. Absent when others push the events. */
  pollMs?: number;
  /** The longest that it normally goes unread: a sampled source is read only as often as it is counted. */
  longestPollMs?: number;
  /** The age at which likes are read again. Absent when the first reading is final. */
  likesAgeMs?: number;
}

/** The time between a sampled query's counts. They get a tenth of the budget, or up to half of it to be timely. */
export function countEveryMs(dailyBudget: number, ...atLeastMs: number[]): number {
  const counts = Math.min(dailyBudget / 2, Math.max(TIMELY_COUNTS, dailyBudget / 10));
  const leastMs = Math.max(DAY_MS / counts, ...atLeastMs);
  return COUNT_MINUTES.map((minutes) => minutes * MINUTE_MS).find((ms) => ms >= leastMs) ?? DAY_MS;
}

export function sourceTiming(source: SourceConfig): SourceTiming {
  if (source.type === "events") return {};
  const pollMs = ("pollMinutes" in source ? source.pollMinutes : 1) * MINUTE_MS;
  return {
    pollMs,
    longestPollMs: source.type === "x" ? countEveryMs(source.dailyBudget, pollMs) : pollMs,
    likesAgeMs: "likesAgeMinutes" in source ? source.likesAgeMinutes * MINUTE_MS : undefined,
  };
}

/** The part of a source that decides which events it finds. */
export function sourceIdentity(source: SourceConfig): string {
  return JSON.stringify(source, ["type", "query", "server", "hashtag", "stream"]);
}
