import { counted, readableNumber } from "../formats/readable.js";
import type { Monitor } from "../monitors/monitor.js";
import type { Incident, Resolution } from "../incidents/incident.js";
import { describeReading, oneLine, seriesTitle, utc } from "../incidents/wording.js";

/** With these, the largest message stays within Teams' 28 KB and Slack's 3,000 characters a block. */
const MOST_SHOWN = 10;
const MOST_LINES = 5;
const LINE_LENGTH = 550;
const URL_LENGTH = 2000;

/** A link shows this many buckets before the incident, and a quarter as many after it. */
const CONTEXT_BUCKETS = 48;

export type AlertEvent = "incident.opened" | "incident.resolved" | "test";

/** What ties endings to the message that opened their incidents, at one destination. */
export interface Thread {
  /** 32 hex digits. Every opening has a new one, a reopening too. */
  key: string;
  /** The opening's title. */
  title: string;
  /** With this message the last of its incidents has ended, and none of them as `new-level` or `no-data`. */
  cleared: boolean;
}

/** One message, before a destination gives it its form. Every text is plain, and may hold other people's words. */
export interface Alert {
  /** The delivery id. */
  id: string;
  event: AlertEvent;
  /** How the incidents of an ending ended. Null if they differ, and for any other message. */
  resolution: Resolution | null;
  /** An opening or a test has one. An ending has those of all its incidents, the most severe one's first. */
  threads: Thread[];
  createdAt: string;
  monitor: string;
  simulated: boolean;
  /** What the title starts with, such as `Resolved` or `Reopened`. Empty for a plain opening. */
  label: string;
  title: string;
  lines: string[];
  /** When, how severe, and the metrics that stayed normal. */
  details: string;
  /** The dashboard, if it has a public address. */
  url: string | null;
  posts: { label: string; url: string }[];
  /** The most severe incidents, and the ids of all. */
  incidents: Incident[];
  incidentIds: string[];
}

export interface AlertParts {
  id: string;
  event: AlertEvent;
  incidents: readonly Incident[];
  /** By default the message is a thread of its own. */
  threads?: Thread[];
  now: number;
  publicUrl?: string;
}

function linkTo(publicUrl: string, monitor: Monitor, incident: Incident, now: number): string {
  const context = CONTEXT_BUCKETS * monitor.stepMs;
  const from = new Date(Date.parse(incident.start) - context).toISOString();
  const to = new Date((incident.end === null ? now : Date.parse(incident.end)) + context / 4).toISOString();
  const link = (group: string | null): string => {
    const query = Object.entries({ metric: incident.metric, group, incident: incident.id, from, to });
    const given = query.filter((entry): entry is [string, string] => entry[1] !== null);
    return `${publicUrl}/#/monitors/${monitor.id}?${new URLSearchParams(given).toString().replaceAll("+", "%20")}`;
  };
  return link(incident.group).length > URL_LENGTH ? link(null) : link(incident.group);
}

function headline(monitor: Monitor, incidents: readonly Incident[]): string {
  const { kind, group, start } = incidents[0]!;
  const groups = new Set(incidents.map((incident) => incident.group)).size;
  if (!isOneStory(incidents)) {
    const spread = groups > 1 ? ` in ${counted(groups, "group")}` : "";
    return `${seriesTitle(monitor, groups > 1 ? null : group)}: ${counted(incidents.length, "incident")}${spread}`;
  }
  const metrics = oneLine(incidents.map(({ metric }) => metric).join(", "), 100);
  const what = {
    anomaly: `unusual ${metrics}`,
    silence: "silent",
    source: `source unavailable since ${utc(start)}`,
    stall: `pipeline stalled since ${utc(start)}`,
  };
  return `${seriesTitle(monitor, group)}: ${what[kind]}`;
}

/** The incidents of one story are the metrics of one group that turned in the same bucket. */
export const storyOf = ({ kind, group, start }: Incident): string => JSON.stringify([kind, group, start]);

const isOneStory = (incidents: readonly Incident[]): boolean => new Set(incidents.map(storyOf)).size === 1;

function describeAll(incidents: readonly Incident[]): string[] {
  // One summary names the other anomalous metrics of its bucket, so theirs would only repeat it.
  const seen = new Set<string>();
  const distinct = incidents.filter(({ id, group, peak }) => {
    const bucket = peak ? JSON.stringify([group, peak.timestamp]) : id;
    return !seen.has(bucket) && seen.add(bucket);
  });
  const lines = distinct
    .slice(0, MOST_LINES)
    .map(({ summary, retracted }) => oneLine(retracted ? `No longer holds: ${summary}` : summary, LINE_LENGTH));
  return distinct.length > MOST_LINES ? [...lines, `And ${readableNumber(distinct.length - MOST_LINES)} more.`] : lines;
}

function describeDetails(monitor: Monitor, incidents: readonly Incident[]): string {
  const { kind, severity, reasons } = incidents[0]!;
  const start = incidents.map((incident) => incident.start).sort()[0]!;
  const ends = incidents.map(({ end }) => end);
  const normal = (isOneStory(incidents) ? reasons.metrics : []).filter(({ isAnomaly }) => !isAnomaly);
  const readings = normal.map((point) => describeReading(monitor, point).reading);
  return [
    ends.includes(null) ? `Since ${utc(start)}` : `From ${utc(start)} to ${utc(ends.sort().at(-1)!)}`,
    ...(kind === "anomaly" ? [`Severity ${severity.toFixed(2)}`] : []),
    ...(readings.length > 0 ? [oneLine(`Meanwhile: ${readings.join(", ")}`, 300)] : []),
  ].join(" · ");
}

function labelOf(event: AlertEvent, incidents: readonly Incident[]): string {
  if (event === "test") return "Test";
  if (event === "incident.opened") return incidents.every(({ end }) => end !== null) ? "Already over" : "";
  return incidents.every(({ retracted }) => retracted) ? "Withdrawn" : "Resolved";
}

export function createAlert(monitor: Monitor, { id, event, now, publicUrl, ...parts }: AlertParts): Alert {
  const incidents = [...parts.incidents].sort((a, b) => b.severity - a.severity || (a.id < b.id ? -1 : 1));
  const worst = incidents[0]!;
  const posts = event === "incident.resolved" ? [] : worst.reasons.posts;
  const label = labelOf(event, incidents);
  const title = `${monitor.simulated ? "[Simulated] " : ""}${label && `${label}: `}${headline(monitor, incidents)}`;
  const isAlike = incidents.every(({ resolution }) => resolution === worst.resolution);
  return {
    id,
    event,
    resolution: event === "incident.resolved" && isAlike ? worst.resolution : null,
    threads: parts.threads ?? [{ key: id, title, cleared: false }],
    createdAt: new Date(now).toISOString(),
    monitor: monitor.id,
    simulated: monitor.simulated,
    label,
    title,
    lines: describeAll(incidents),
    details: describeDetails(monitor, incidents),
    url: publicUrl === undefined ? null : linkTo(publicUrl, monitor, worst, now),
    posts: posts.flatMap(({ likes, url }) =>
      url && url.length <= URL_LENGTH ? { label: `Post with ${counted(likes, "like")}`, url } : [],
    ),
    incidents: incidents.slice(0, MOST_SHOWN),
    incidentIds: incidents.map((incident) => incident.id),
  };
}

export function linksOf({ url, posts }: Alert): Alert["posts"] {
  return url === null ? posts : [{ label: "Open the chart", url }, ...posts];
}
