import { linksOf, type Alert } from "../alert.js";
import type { Adapter } from "./adapter.js";
import { lookOf } from "./appearance.js";
import { findUrlProblem, postJson } from "./post-json.js";

/** Every text of a card expands `{{DATE(…)}}`. */
const literal = (text: string): string => text.replace(/\{(?=\{)/g, "{ ");

/** A TextRun, unlike a TextBlock, is not read as Markdown. */
function paragraph(text: string, style: object = {}): object {
  return { type: "RichTextBlock", inlines: [{ type: "TextRun", text: literal(text), ...style }] };
}

/** An Adaptive Card, as a Workflows webhook takes it. */
function teamsBody(alert: Alert): object {
  // For a notification, which otherwise says only that a card was sent. It may be read as Markdown or HTML.
  const summary = literal(alert.title).replace(/[<[]/g, "(").replace(/[>\]]/g, ")");
  const content = {
    $schema: "http://adaptivecards.io/schemas/adaptive-card.json",
    type: "AdaptiveCard",
    version: "1.4",
    fallbackText: summary,
    speak: summary,
    msteams: { width: "Full" },
    body: [
      paragraph(alert.title, { weight: "bolder", size: "medium", color: lookOf(alert).cardColour }),
      ...alert.lines.map((line) => paragraph(line)),
      paragraph(alert.details, { isSubtle: true, size: "small" }),
    ],
    actions: linksOf(alert).map(({ label, url }) => ({ type: "Action.OpenUrl", title: label, url })),
  };
  return {
    type: "message",
    summary,
    attachments: [{ contentType: "application/vnd.microsoft.card.adaptive", content }],
  };
}

export const teams: Adapter = {
  // Teams throttles above four messages a second.
  pauseMs: 500,
  render: (alert) => [teamsBody(alert)],
  findProblem: findUrlProblem,
  send: postJson,
  // A workflow answers before it runs.
  describeSent: () => "accepted. If no card arrives, look at the workflow's run history in Power Automate.",
};
