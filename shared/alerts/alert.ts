import { counted, readableNumber } from "../formats/readable.js";
import type { Monitor } from "../monitors/monitor.js";
import type { Incident, Resolution } from "../incidents/incident.js";
import { describeReading, oneLine, seriesTitle, utc } from "../incidents/wording.js";
import { groupInto } from "../series/group-into.js";

/** With these, the largest message stays within Teams' 28 KB and Slack's 3,000 characters a block. */
const MOST_SHOWN = 10;
const MOST_LINES = 5;
const LINE_LENGTH = 550;
const URL_LENGTH = 2000;

/** More messages of one kind than this become one summary. */
const MOST_MESSAGES = 3;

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
  /** The destination has been told before that these incidents had ended. */
  reopened?: boolean;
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
const storyOf = ({ kind, group, start }: Incident): string => JSON.stringify([kind, group, start]);

const isOneStory = (incidents: readonly Incident[]): boolean => new Set(incidents.map(storyOf)).size === 1;

/** Deals out what one run has to tell a destination: a message for each story, or one summary of many. */
export function intoMessages<Item extends { incident: Incident }>(items: readonly Item[]): Item[][] {
  const inOrder = items.toSorted((a, b) => Date.parse(a.incident.start) - Date.parse(b.incident.start));
  const stories = [...groupInto(inOrder, ({ incident }) => storyOf(incident)).values()];
  return stories.length > MOST_MESSAGES ? [inOrder] : stories;
}

function describeEnding(monitor: Monitor, { group, metric, ending }: Incident): string {
  return `${seriesTitle(monitor, group)}${metric === null ? "" : `, ${oneLine(metric, 80)}`}: ${ending}`;
}

function describeAll(monitor: Monitor, event: AlertEvent, incidents: readonly Incident[]): string[] {
  // One summary names the other anomalous metrics of its bucket, so theirs would only repeat it.
  const seen = new Set<string>();
  const isDistinct = ({ id, group, peak }: Incident): boolean => {
    const bucket = peak ? JSON.stringify([group, peak.timestamp]) : id;
    return !seen.has(bucket) && Boolean(seen.add(bucket));
  };
  const isEnding = event === "incident.resolved";
  const told = isEnding ? incidents : incidents.filter(isDistinct);
  const lines = told.slice(0, MOST_LINES).map((each) => (isEnding ? describeEnding(monitor, each) : each.summary));
  if (told.length > MOST_LINES) lines.push(`And ${readableNumber(told.length - MOST_LINES)} more.`);
  else if (isEnding && isOneStory(incidents)) {
    const { resolution, summary } = incidents[0]!;
    lines.push(`${resolution === "withdrawn" ? "No longer holds" : "It was"}: ${summary}`);
  }
  return lines.map((line) => oneLine(line, LINE_LENGTH));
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

const ENDING_LABELS: Record<Resolution, string> = {
  recovered: "Resolved",
  "new-level": "New level",
  "no-data": "No data",
  withdrawn: "Withdrawn",
  "monitor-changed": "Monitor changed",
};

function sharedResolution(incidents: readonly Incident[]): Resolution | null {
  const { resolution } = incidents[0]!;
  return incidents.every((incident) => incident.resolution === resolution) ? resolution : null;
}

type Heading = Pick<AlertParts, "event" | "incidents" | "reopened">;

function labelOf({ event, incidents, reopened }: Heading): string {
  if (event === "test") return "Test";
  const resolution = sharedResolution(incidents);
  if (event === "incident.resolved") return resolution ? ENDING_LABELS[resolution] : "Ended";
  if (resolution === "recovered") return "Already over";
  return reopened ? "Reopened" : "";
}

const worstFirst = (incidents: readonly Incident[]): Incident[] =>
  incidents.toSorted((a, b) => b.severity - a.severity || (a.id < b.id ? -1 : 1));

export function titleOf(monitor: Monitor, heading: Heading): string {
  const label = labelOf(heading);
  return `${monitor.simulated ? "[Simulated] " : ""}${label && `${label}: `}${headline(monitor, worstFirst(heading.incidents))}`;
}

export function createAlert(monitor: Monitor, parts: AlertParts): Alert {
  const { id, event, now, publicUrl } = parts;
  const incidents = worstFirst(parts.incidents);
  const worst = incidents[0]!;
  const posts = event === "incident.resolved" ? [] : worst.reasons.posts;
  const title = titleOf(monitor, parts);
  return {
    id,
    event,
    resolution: event === "incident.resolved" ? sharedResolution(incidents) : null,
    threads: parts.threads ?? [{ key: id, title, cleared: false }],
    createdAt: new Date(now).toISOString(),
    monitor: monitor.id,
    simulated: monitor.simulated,
    label: labelOf(parts),
    title,
    lines: describeAll(monitor, event, incidents),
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
