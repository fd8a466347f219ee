// The monitors and events that the browser tests look at. Every anomaly in them is blatant.
const HOUR = 3_600_000;
const HOURS = 60;

export const KEY = "a-key-for-tests";
export const HOSTILE = `<img src=x onerror=alert(1)>&"'#?/%`;

// The long grace keeps the verdicts as they are if the hour turns during the tests.
const pushed = { source: { type: "events" }, graceSeconds: 3600, window: 24 };
const count = { name: "posts", aggregate: "count" };

export const CONFIG = {
  monitors: [
    {
      id: "fleet",
      ...pushed,
      groupBy: "deviceId",
      metrics: [{ name: "temperature", aggregate: "max", field: "temperature" }],
    },
    {
      id: "posts",
      title: `Posts ${HOSTILE}`,
      ...pushed,
      metrics: [{ name: "likes", aggregate: "avg", field: "favorite" }, count],
    },
    { id: "archive", ...pushed, metrics: [count] },
    { id: "unfed", ...pushed, metrics: [count] },
  ],
};

/** The start of the bucket that was open when the tests began. */
export const PRESENT = Math.floor(Date.now() / HOUR) * HOUR;
export const ARCHIVE_END = Date.parse("2019-04-24T12:00:00Z");
/** The resolved spike in posts. The open one is in the last finished hour, and likes jump with it. */
export const SPIKE = PRESENT - 30 * HOUR;

const wobble = (index: number) => ((index * 7) % 5) - 2;
const times = <Item>(length: number, make: (index: number) => Item) => Array.from({ length }, (_, at) => make(at));
const iso = (time: number) => new Date(time).toISOString();

export const EVENTS = times(HOURS, (hour) => {
  const time = PRESENT - (HOURS - hour) * HOUR;
  const isLast = hour === HOURS - 1;
  const isSpike = time === SPIKE || isLast;
  const posts = times(isSpike ? 200 : 10 + wobble(hour), (index) => ({
    monitor: "posts",
    id: `${hour}-${index}`,
    timestamp: iso(time + index * 1000),
    text: isSpike ? "The outage broke my login" : "A pleasant deployment",
    lang: "en",
    favorite: isLast ? 40 : 3,
  }));
  const readings = [...times(8, (device) => `device-${device}`), HOSTILE].map((deviceId, device) => ({
    monitor: "fleet",
    timestamp: iso(time),
    deviceId,
    temperature: isLast && deviceId === HOSTILE ? 90 : 20 + wobble(hour + device) / 10,
  }));
  const archived = times(hour === 50 ? 200 : 10 + wobble(hour), () => ({
    monitor: "archive",
    timestamp: iso(ARCHIVE_END - (HOURS - hour) * HOUR),
  }));
  return [...posts, ...readings, ...archived];
}).flat();
