// A query with a daily rhythm and some surges, watched from the loopback X server to the webhook.
import { deliverAlerts } from "../../shared/app/deliver-alerts.js";
import { detectIncidents } from "../../shared/app/detect-incidents.js";
import { ingestEvents } from "../../shared/app/ingest-events.js";
import type { Incident } from "../../shared/incidents/incident.js";
import { groupInto } from "../../shared/series/group-into.js";
import { chance } from "../../shared/sources/demo/chance.js";
import { createPipeline, HOUR, MINUTE } from "../rig/pipeline.js";
import { startLoopback } from "./loopback.js";
import { startXServer, type XPost } from "./x-server.js";

const DAY = 24 * HOUR;

/** The stream runs at four times its pace, and the further posts all have this term. */
export interface Surge {
  from: number;
  to: number;
  term: string;
}

export interface Scenario {
  perHour: number;
  dailyBudget: number;
  from: number;
  to: number;
  surges: Surge[];
  /** Each post draws its text and its likes from these. */
  texts: string[];
  likes: number[];
  seed: number;
}

function writePosts({ perHour, from, to, surges, texts, likes, seed }: Scenario): XPost[] {
  const posts: XPost[] = [];
  for (let time = from - 7 * DAY, index = 0; time < to; index++) {
    const draw = <Item>(items: Item[], what: number) => items[Math.floor(chance(seed, index, what) * items.length)]!;
    const surge = surges.find((each) => time >= each.from && time < each.to);
    const text = draw(texts, 1);
    const isFurther = surge && chance(seed, index, 2) < 3 / 4;
    posts.push({
      id: String(index + 1),
      time: Math.floor(time),
      text: isFurther ? `${surge.term} ${text}` : text,
      likes: draw(likes, 3),
    });
    const rhythm = 1 + 0.4 * Math.cos((2 * Math.PI * (time - 15 * HOUR)) / DAY);
    time -= (HOUR / (perHour * rhythm * (surge ? 4 : 1))) * Math.log(1 - chance(seed, index, 4));
  }
  return posts;
}

export async function watchSurges(scenario: Scenario) {
  const { dailyBudget, from, to, surges } = scenario;
  const posts = writePosts(scenario);
  const x = await startXServer({ posts, now: (): number => clock.now });
  const openings: { at: number; incident: Incident }[] = [];
  const webhook = await startLoopback(({ body }) => {
    const { event, incidents } = JSON.parse(body);
    if (event === "incident.opened") for (const incident of incidents) openings.push({ at: clock.now, incident });
    return { body: {} };
  });
  const metrics = [
    { name: "likes", aggregate: "avg", field: "favorite" },
    { name: "posts", aggregate: "count" },
    { name: "sentiment", aggregate: "avg", field: "sentiment", direction: "down" },
  ];
  const app = createPipeline({
    monitors: [{ id: "azure", source: { type: "x", query: "#Azure", dailyBudget }, metrics }],
    environment: { ...x.environment, WEBHOOK_URL: webhook.url },
  });
  const { services, clock } = app;
  let failedRuns = 0;

  try {
    // The timers fire each minute, but only a run that follows a poll has anything to do.
    for (let poll = from; poll <= to; poll += 5 * MINUTE) {
      clock.now = poll + MINUTE + 15_000;
      failedRuns += (await ingestEvents(services)).failedSources;
      if ((await app.aggregate()).events === 0 && poll % HOUR !== 0) continue;
      // The delivery timer of the same minute can come before the hub's trigger, so this is the next one.
      clock.now += MINUTE + 5000;
      await detectIncidents(services);
      await deliverAlerts(services);
      x.calls.length = 0;
    }
  } finally {
    await Promise.all([x.close(), webhook.close()]);
  }

  const postsByHour = groupInto(posts, ({ time }) => time - (time % HOUR));
  const volume = await app.points("posts", { from: 0, to });

  /** When the posts of an hour first outnumbered the band that the hour was given. */
  function passedBand(surge: Surge) {
    for (const { timestamp, expectedValue, upperMargin } of volume) {
      const hour = Date.parse(timestamp);
      const post =
        expectedValue === null ? undefined : postsByHour.get(hour)?.[Math.floor(expectedValue + upperMargin!)];
      if (post && hour + HOUR > surge.from && hour < surge.to) return post.time;
    }
  }
  const isDuring = (surge: Surge, { start }: Incident) =>
    Date.parse(start) + HOUR > surge.from && Date.parse(start) < surge.to;
  const days = Array.from({ length: Math.floor(to / DAY) - Math.floor(from / DAY) + 1 }, (_, day) => from + day * DAY);

  return {
    app,
    postsByHour,
    failedRuns,
    hours: volume.length,
    wrongHours: volume.filter(
      ({ timestamp, value }) => value !== (postsByHour.get(Date.parse(timestamp))?.length ?? 0),
    ),
    incomplete: (await app.points(undefined, { from: 0, to })).filter(({ status }) => status === "incomplete"),
    charged: days.map((day) => x.charged(day)),
    surges: surges.map((surge) => {
      const alert = openings.find(({ incident }) => incident.metric === "posts" && isDuring(surge, incident));
      return {
        passed: passedBand(surge) !== undefined,
        minutes: ((alert?.at ?? NaN) - (passedBand(surge) ?? NaN)) / MINUTE,
        hasTerm: alert?.incident.reasons.terms.includes(surge.term) ?? false,
      };
    }),
    otherAlerts: openings
      .map(({ incident }) => incident)
      .filter((each) => !surges.some((surge) => isDuring(surge, each))),
  };
}
