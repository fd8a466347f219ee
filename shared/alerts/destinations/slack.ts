import { linksOf, type Alert } from "../alert.js";
import type { Adapter } from "./adapter.js";
import { lookOf } from "./appearance.js";
import { findUrlProblem, postJson } from "./post-json.js";

/** Unescaped, `<!channel>` in a device's name would ping everyone. */
const escape = (text: string): string => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

const plain = (text: string): object => ({ type: "plain_text", text: escape(text), emoji: false });

/** `verbatim` keeps Slack from finding mentions and links of its own. */
const markup = (text: string): object => ({ type: "mrkdwn", text, verbatim: true });

function slackBody(alert: Alert): object {
  const links = linksOf(alert).map(({ label, url }) => markup(`<${escape(url.replaceAll("|", "%7C"))}|${label}>`));
  return {
    // What a notification shows.
    text: escape(`${alert.title}\n${alert.lines[0]}`),
    mrkdwn: false,
    parse: "none",
    unfurl_links: false,
    unfurl_media: false,
    blocks: [
      { type: "section", text: plain(`${lookOf(alert).icon} ${alert.title}`) },
      ...alert.lines.map((line) => ({ type: "section", text: plain(line) })),
      { type: "context", elements: [plain(alert.details), ...links] },
    ],
  };
}

export const slack: Adapter = {
  // Slack takes one message a second.
  pauseMs: 1000,
  render: (alert) => [slackBody(alert)],
  findProblem: findUrlProblem,
  send: postJson,
};
