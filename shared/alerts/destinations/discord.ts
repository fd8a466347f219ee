import { linksOf, type Alert } from "../alert.js";
import type { Adapter } from "./adapter.js";
import { clip, lookOf } from "./appearance.js";
import { findUrlProblem, postJson } from "./post-json.js";

/** Discord's limits. An embed's texts together may have 6,000 characters. */
const CONTENT_LENGTH = 2000;
const DESCRIPTION_LENGTH = 4096;
const FOOTER_LENGTH = 6000 - DESCRIPTION_LENGTH;
/** The links' share of the description, which the longest link to a chart fits. */
const LINKS_LENGTH = 2100;

/** `allowed_mentions` stops the ping, but a mention would still look like one: a zero-width space breaks it. */
function escape(text: string, length: number): string {
  const escaped = text
    .replace(/[\\*_~`|[\]<>]|:(?=\/\/)/g, "\\$&")
    .replace(/^(\s*)(#+\s|-)/, "$1\\$2")
    .replace(/^(\s*\d+)\.(?=\s)/, "$1\\.")
    .replace(/@(?=everyone|here|[!&]?\d)/g, "@\u200b");
  return clip(escaped, length);
}

const encode = (character: string): string => `%${character.charCodeAt(0).toString(16).padStart(2, "0")}`;

function linkLine(alert: Alert): string {
  return linksOf(alert).reduce((line, { label, url }) => {
    const longer = `${line && `${line} · `}[${label}](${url.replace(/[\0- ()<>[\]\\]/g, encode)})`;
    return longer.length <= LINKS_LENGTH ? longer : line;
  }, "");
}

function discordBody(alert: Alert): object {
  const { icon, colour } = lookOf(alert);
  const links = linkLine(alert);
  const lineLength = Math.floor((DESCRIPTION_LENGTH - links.length) / alert.lines.length) - "\n".length;
  const description = [...alert.lines.map((line) => escape(line, lineLength)), links].join("\n").trim();
  return {
    // What a notification shows.
    content: `${icon} ${escape(alert.title, CONTENT_LENGTH - `${icon} `.length)}`,
    // A footer is not read as Markdown.
    embeds: [{ description, color: colour, footer: { text: clip(alert.details, FOOTER_LENGTH) } }],
    allowed_mentions: { parse: [] },
  };
}

export const discord: Adapter = {
  // Discord publishes no figure, and is reported to take 30 messages a minute for a channel.
  pauseMs: 2000,
  render: (alert) => [discordBody(alert)],
  findProblem: findUrlProblem,
  send(attempt) {
    const url = new URL(attempt.settings.urlSetting!.value!);
    // Otherwise Discord reports success even for a message that it does not save.
    url.searchParams.set("wait", "true");
    return postJson(attempt, { url: url.href });
  },
};
