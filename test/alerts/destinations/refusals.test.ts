import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { quoteReply } from "../../../shared/alerts/destinations/quote-reply.js";
import { attempt, serve } from "./rig.js";

it.each(["SLACK_WEBHOOK_URL", "TEAMS_WEBHOOK_URL", "DISCORD_WEBHOOK_URL", "WEBHOOK_URL", "POWER_BI_URL"])(
  "a refusal at %s has the service's reason, without the URL that it repeats",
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
])("a quote is safe from %s", (_name, reply, quote) => {
  const url = "https://me2:pa55@example.test/webhooks/T0KEN/sesame?v=1&sig=a%2Bb%2Fc%3D";
  expect(quoteReply(reply, [url, "s3cret"])).toBe(quote);
});

it("reads only the start of a huge reply, compressed or not", async () => {
  const bomb = gzipSync("too long ".repeat(500_000));
  const url = await serve((_, response) => response.writeHead(413, { "content-encoding": "gzip" }).end(bomb));
  const { kind, reason } = await attempt({ WEBHOOK_URL: url });
  expect(kind).toBe("refused");
  expect(reason).toMatch(/^It answered with status 413 \(too long .{290}…\)\.$/);
});

it("keeps the status of a reply that never ends, and no half of a secret", async () => {
  const url = await serve((_, response) => response.writeHead(429, { "retry-after": "7" }).write("slow down t0k"));
  expect(await attempt({ WEBHOOK_URL: `${url}/t0ken` })).toMatchObject({
    kind: "unavailable",
    reason: "It answered with status 429 (slow down …).",
    retryAfterMs: 7000,
  });
});
