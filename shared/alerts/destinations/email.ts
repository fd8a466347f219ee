import { linksOf, type Alert } from "../alert.js";
import type { Adapter } from "./adapter.js";
import { lookOf } from "./appearance.js";
import { findSmtpProblem, sendMail, type Mail } from "./smtp.js";

/** A summary can end the incidents of hundreds of openings, and servers limit the length of a header. */
const MOST_REFERENCES = 50;

/** The domain is fixed, so that a thread outlasts a change of sender. */
const messageIdOf = (id: string): string => `<${id}@spikewatch.invalid>`;

const escape = (text: string): string => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

/** Gmail threads only mails of one subject, but overlooks what stands in square brackets. */
function subjectOf({ event, title, label, threads }: Alert): string {
  if (event !== "incident.resolved" || threads.length !== 1) return title;
  const { title: opening, cleared } = threads[0]!;
  // The end of one incident in a summary must not read as the end of all.
  const endsAll = cleared || opening.endsWith(title.slice(title.indexOf(`${label}: `) + `${label}: `.length));
  return `Re: [${endsAll ? label : title.replaceAll("[", "(").replaceAll("]", ")")}] ${opening}`;
}

function htmlOf(alert: Alert): string {
  const colour = lookOf(alert).colour.toString(16).padStart(6, "0");
  const links = linksOf(alert).map(({ label, url }) => `<a href="${escape(url)}">${escape(label)}</a>`);
  return [
    '<!doctype html><html lang="en"><body>',
    `<div style="font-family:sans-serif;border-left:4px solid #${colour};padding-left:12px">`,
    `<h1 style="font-size:18px">${escape(alert.title)}</h1>`,
    ...alert.lines.map((line) => `<p>${escape(line)}</p>`),
    `<p style="font-size:13px;color:#616161">${escape(alert.details)}</p>`,
    ...(links.length > 0 ? [`<p>${links.join(" · ")}</p>`] : []),
    "</div></body></html>",
  ].join("\n");
}

function mailOf(alert: Alert): Mail {
  const isEnding = alert.event === "incident.resolved";
  const openings = isEnding ? alert.threads.slice(0, MOST_REFERENCES).map(({ key }) => messageIdOf(key)) : [];
  const links = linksOf(alert).map(({ label, url }) => `${label}: ${url}`);
  return {
    messageId: messageIdOf(isEnding ? alert.id : alert.threads[0]!.key),
    inReplyTo: openings[0],
    // The last one counts as the parent.
    references: openings.toReversed(),
    date: alert.createdAt,
    // A mail program would decode `=?…?=` in a name into any text at all.
    subject: subjectOf(alert).replaceAll("=?", "= ?"),
    text: [alert.title, alert.lines.join("\n"), alert.details, links.join("\n")].join("\n\n").trimEnd(),
    html: htmlOf(alert),
  };
}

export const email: Adapter = {
  // Microsoft 365 takes 30 messages a minute.
  pauseMs: 2000,
  render: (alert) => [mailOf(alert)],
  findProblem: findSmtpProblem,
  send: sendMail,
};
