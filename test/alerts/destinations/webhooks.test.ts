import { json } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { powerBiRow } from "../../../shared/alerts/destinations/power-bi.js";
import { quoteReply } from "../../../shared/alerts/destinations/quote-reply.js";
import { renderAlert } from "../../../shared/alerts/destinations/render-alert.js";
import { DESTINATION_TYPES } from "../../../shared/monitors/alert-schema.js";
import { alertFor, attempt, bodyOf, endingFor, longestAlert, monitorWith, serve } from "./rig.js";

const hostile = "<!channel> & [x](https://example.test) {{DATE(2020)}}\n\u202e\ud800+#";

describe("Slack", () => {
  it("keeps other people's text as text", () => {
    const text = renderAlert("slack", alertFor([hostile]))[0]!;
    expect(text).toContain("&lt;!channel&gt; &amp; [x]");
    expect(text).not.toMatch(/<!|\u202e/);
    expect(text.match(/"type":"mrkdwn","text":"[^"]*"/g)).toEqual([
      expect.stringMatching(/"<https:\/\/example\.test\/[^<>|\s]*\|Open the chart>"$/),
    ]);
  });

  it.each(["&", "😀"])("gets blocks within its limit from the longest names made of %s", (character) => {
    const alert = longestAlert(character);
    expect(alert.lines.at(-1)).toBe("And 45 more.");
    for (const block of bodyOf("slack", alert).blocks) {
      for (const { text } of block.elements ?? [block.text]) expect(text.length).toBeLessThanOrEqual(3000);
    }
  });
});

describe("Teams", () => {
  it("keeps other people's text as text, in the card and in its summary", () => {
    const { summary, attachments } = bodyOf("teams", alertFor([hostile]));
    const [{ contentType, content }] = attachments;
    expect(contentType).toBe("application/vnd.microsoft.card.adaptive");
    expect(content.body.every(({ type }: any) => type === "RichTextBlock")).toBe(true);
    expect(content.body[1].inlines[0].text).toContain("[x](https://example.test) { {DATE");
    expect(summary).toBe("m, (!channel) & (x)(https://example.test) { {DATE(2020)}} +#: unusual heat");
    expect(content).toMatchObject({ fallbackText: summary, speak: summary });
  });

  it.each(["&", "😀"])("gets a card within its limit from the longest names made of %s", (character) => {
    expect(Buffer.byteLength(renderAlert("teams", longestAlert(character))[0]!)).toBeLessThan(28_000);
  });
});

describe("Discord", () => {
  it("is asked to confirm the message, in the thread that its URL names", async () => {
    const taken: { path?: string; json: unknown }[] = [];
    const url = await serve(async (request, response) => {
      taken.push({ path: request.url, json: await json(request) });
      response.end();
    });
    const alert = alertFor(["a"]);
    await attempt({ DISCORD_WEBHOOK_URL: `${url}/api/webhooks/1/t0ken?thread_id=2` }, alert);
    expect(taken[0]!.path).toBe("/api/webhooks/1/t0ken?thread_id=2&wait=true");
    expect(taken[0]!.json).toEqual({
      content: "🔴 m, a: unusual heat",
      embeds: [
        {
          description: `${alert.lines[0]}\n[Open the chart](${alert.url})`,
          color: expect.any(Number),
          footer: { text: alert.details },
        },
      ],
      allowed_mentions: { parse: [] },
    });
  });

  it.each([
    ["@everyone @here", "@\u200beveryone @\u200bhere"],
    ["<@1> <@!2> <@&3> <#4>", "\\<@\u200b1\\> \\<@\u200b!2\\> \\<@\u200b&3\\> \\<#4\\>"],
    ["[x](https://example.test)", "\\[x\\](https\\://example.test)"],
    ["\\*a* __b__ ~~c~~ ||d|| `e`", "\\\\\\*a\\* \\_\\_b\\_\\_ \\~\\~c\\~\\~ \\|\\|d\\|\\| \\`e\\`"],
    ["# big", "\\# big"],
    ["-# small", "\\-# small"],
    ["1. first", "1\\. first"],
    ["#Azure a@b", "#Azure a@b"],
  ])("shows %j as it is", (title, escaped) => {
    const { content, embeds } = bodyOf("discord", alertFor(["a"], { monitor: monitorWith({ title }) }));
    expect(content).toBe(`🔴 ${escaped}, a: unusual heat`);
    expect(embeds[0].description.slice(0, escaped.length)).toBe(escaped);
  });

  it("lets no address end its link early", () => {
    const posts = [{ label: "Post", url: "https://example.test/a) [b](c\n" }];
    const { description } = bodyOf("discord", { ...alertFor(["a"]), url: null, posts }).embeds[0];
    expect(description).toMatch(/\n\[Post\]\(https:\/\/example.test\/a%29%20%5bb%5d%28c%0a\)$/);
  });

  it.each(["*", "😀"])("gets a message within its limits from the longest names made of %s", (character) => {
    const url = `https://example.test/${"a".repeat(1979)}`;
    const alert = { ...longestAlert(character), url, posts: Array(3).fill({ label: "Post", url }) };
    const { content, embeds } = bodyOf("discord", alert);
    const [{ description, footer }] = embeds;
    expect(content.length).toBeLessThanOrEqual(2000);
    expect(description.length).toBeLessThanOrEqual(4096);
    expect(description.length + footer.text.length).toBeLessThanOrEqual(6000);
    expect(description).not.toMatch(/\p{Cs}/u);
    expect(description).toContain(`And 45 more.\n[Open the chart](${url})`);
  });

  it("is given the wait that its reply asks for", async () => {
    const url = await serve((_, response) => response.writeHead(429).end('{"retry_after": 64.5, "global": false}'));
    expect(await attempt({ DISCORD_WEBHOOK_URL: url })).toMatchObject({ kind: "unavailable", retryAfterMs: 64_500 });
  });
});

it.each([
  ["slack", "✅"],
  ["discord", "✅"],
  ["teams", '"good"'],
] as const)("%s marks only a recovery with %s", (type, mark) => {
  const resolutions = ["recovered", "new-level", "no-data", "withdrawn", "monitor-changed"] as const;
  const marked = resolutions.filter((each) => renderAlert(type, endingFor(["a"], each))[0]!.includes(mark));
  expect(marked).toEqual(["recovered"]);
});

it("labels simulated data everywhere", () => {
  const monitor = monitorWith({ source: { type: "demo" } });
  const alert = alertFor(["a"], { monitor });
  for (const type of DESTINATION_TYPES.filter((each) => each !== "power-bi")) {
    expect(renderAlert(type, alert)[0]).toMatch(/\[Simulated\\*\]/);
  }
  expect(powerBiRow(monitor, alert.incidents[0]!.peak!)).toContain('"m (simulated)"');
});

describe("a refusal", () => {
  it.each(["SLACK_WEBHOOK_URL", "TEAMS_WEBHOOK_URL", "DISCORD_WEBHOOK_URL", "WEBHOOK_URL", "POWER_BI_URL"])(
    "at %s has the service's reason, without the URL that it repeats",
    async (name) => {
      const url = await serve((request, response) => response.writeHead(404).end(`no_service\r\nat ${request.url}`));
      const { reason } = await attempt({ [name]: `${url}/hooks/t0ken?sig=s1g%2Bnature` });
      expect(reason).toMatch(
        /^It answered with status 404 \(no_service at …(&wait=true)?\)\. Check that the URL in \w+ is/,
      );
    },
  );

  it.each([
    ["a part of its path", "no webhooks T0KEN here", "no webhooks … here"],
    ["its last part, even a plain word", "bad sesame", "bad …"],
    ["a decoded value", "sig a+b/c= is wrong", "sig … is wrong"],
    ["an encoded value", "sig a%2Bb%2Fc%3D is wrong", "sig … is wrong"],
    ["JSON's escapes", String.raw`{"sig":"a\u002Bb\/c="}`, '{"sig":"…"}'],
    ["its login", `pa55 or Basic ${btoa("me2:pa55")}`, "… or Basic …"],
    ["another setting", "key s3cret", "key …"],
    ["a page", "<html><style>p{}</style><h1>Bad\ngateway</h1>T0KEN</html>", "Bad gateway …"],
    ["terminal controls", "a\u001b[2J\u202eb", "a [2J b"],
    ["a secret across the cut", `${"x".repeat(297)}T0KEN and more`, `${"x".repeat(297)}… …`],
  ])("is quoted safely despite %s", (_name, reply, quote) => {
    const url = "https://me2:pa55@example.test/webhooks/T0KEN/sesame?v=1&sig=a%2Bb%2Fc%3D";
    expect(quoteReply(reply, [url, "s3cret"])).toBe(quote);
  });

  it("is read only in part, even if it is compressed", async () => {
    const bomb = gzipSync("too long ".repeat(500_000));
    const url = await serve((_, response) => response.writeHead(413, { "content-encoding": "gzip" }).end(bomb));
    const { kind, reason } = await attempt({ WEBHOOK_URL: url });
    expect(kind).toBe("refused");
    expect(reason).toMatch(/^It answered with status 413 \(too long .{290}…\)\.$/);
  });

  it("that never ends keeps its status, and shows no half of a secret", async () => {
    const url = await serve((_, response) => response.writeHead(429, { "retry-after": "7" }).write("slow down t0k"));
    expect(await attempt({ WEBHOOK_URL: `${url}/t0ken` })).toMatchObject({
      kind: "unavailable",
      reason: "It answered with status 429 (slow down …).",
      retryAfterMs: 7000,
    });
  });
});
