import { DAY_MS, HOUR_MS } from "../../detection/durations.js";
import type { EventBody } from "../../events/event-format.js";
import type { Monitor } from "../../monitors/monitor.js";
import type { Source } from "../source.js";
import { bellChance, chance } from "./chance.js";
import { postText, type Mood } from "./post-texts.js";

/** Something that people post about. */
export interface Happening {
  /** The hour of the cycle at which it starts, at the earliest. */
  start: number;
  mood: Mood;
  /** The further posts in each of its hours. */
  posts: number[];
  /** The factor on its posts' likes. */
  likes: number;
}

/** The first two are plain. The others are near the band's edge, where the sensitivity decides. */
export const HAPPENINGS = {
  outage: { start: 0, mood: "outage", posts: [190, 260, 230, 190, 170, 170, 160, 150, 140, 120], likes: 1 },
  launch: { start: 74, mood: "launch", posts: [16], likes: 30 },
  meetup: { start: 42, mood: "neutral", posts: [66], likes: 1 },
  grumble: { start: 108, mood: "annoyed", posts: [24], likes: 1 },
} satisfies Record<string, Happening>;

/** With the delay, it keeps any two of a kind under a week apart, so that each is on show. */
const CYCLE_HOURS = 140;
/** What recurs punctually is a schedule, which the engine learns to expect. */
const LONGEST_DELAY_HOURS = 26;

/** The posts that a happening adds to an hour of the epoch. */
export function postsAbout({ start, posts }: Happening, hour: number): number {
  const delay = Math.floor(LONGEST_DELAY_HOURS * chance(Math.floor(hour / CYCLE_HOURS), start, 7));
  return posts[(hour % CYCLE_HOURS) - start - delay] ?? 0;
}

/** From Thursday, on which the epoch fell. */
const WEEKDAY_SHARES = [1, 0.9, 0.5, 0.45, 0.95, 1, 1];

function usualPosts(hour: number): number {
  const daily = 36 + 18 * Math.cos((2 * Math.PI * ((hour % 24) - 15)) / 24);
  // A day gives way to the next at 03:00, when least is posted.
  return daily * WEEKDAY_SHARES[Math.floor((hour + 165) / 24) % 7]!;
}

/** Log-normal: half of all posts get one like at most, and one in a hundred gets over thirty. */
const usualLikes = (hour: number, index: number): number => Math.exp(0.7 + 1.2 * bellChance(hour, index, 6));

function usualMood(hour: number, index: number): Mood {
  const place = chance(hour, index, 3);
  return place < 0.4 ? "pleased" : place < 0.88 ? "neutral" : "annoyed";
}

function postsOfHour(hour: number): (EventBody & { timestamp: string })[] {
  const usual = usualPosts(hour);
  // People post independently, so a count strays by its square root.
  const ordinary = Math.max(0, Math.round(usual + Math.sqrt(usual) * bellChance(hour, 4)));
  const happening = Object.values<Happening>(HAPPENINGS).find((each) => postsAbout(each, hour) > 0);
  const further = happening ? postsAbout(happening, hour) : 0;

  return Array.from({ length: ordinary + further }, (_, index) => {
    const { mood, likes } = index < ordinary ? { mood: usualMood(hour, index), likes: 1 } : happening!;
    return {
      id: `demo-${hour}-${index}`,
      timestamp: new Date(hour * HOUR_MS + Math.floor(3600 * chance(hour, index, 5)) * 1000).toISOString(),
      favorite: Math.floor(likes * usualLikes(hour, index)),
      text: postText(mood, hour, index),
      lang: "en",
    };
  });
}

/** Posts about a cloud service, with a daily and a weekly rhythm. They depend on the clock alone. */
export function demoPosts({ window, memory, stepMs }: Monitor): Source {
  return {
    name: "the simulated posts",
    delayMs: 0,
    // Three of each weekday, in few enough posts to be judged within seconds of a start.
    keptMs: 22 * DAY_MS,
    backfillMs: Math.max(2 * window, memory) * stepMs,
    // All in one page: history that came after a bucket's verdict would be no part of that bucket's memory.
    read({ from, to }) {
      const [start, end] = [new Date(from).toISOString(), new Date(to).toISOString()];
      const events = [];
      for (let hour = Math.floor(from / HOUR_MS); hour * HOUR_MS < to; hour++) {
        events.push(...postsOfHour(hour).filter(({ timestamp }) => timestamp >= start && timestamp < end));
      }
      return Promise.resolve({ events, reached: from });
    },
  };
}
