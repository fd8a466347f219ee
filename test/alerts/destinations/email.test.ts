import { describe, expect, it } from "vitest";
import { needsTls } from "../../../shared/alerts/destinations/smtp.js";
import { alertFor, attempt, bodyOf, endingFor, longestAlert } from "./rig.js";
import { startSmtp } from "./smtp-server.js";

const refusal = (responseCode: number, message: string) => Object.assign(new Error(message), { responseCode });

it("sends text and HTML to every recipient, after logging in", async () => {
  const { mails, environment } = await startSmtp(
    {
      authOptional: false,
      onAuth: ({ username, password }, _, done) => done(null, { user: password === "p/a#s" && username }),
    },
    "me%40example.test:p%2Fa%23s@",
  );
  const alert = alertFor(["é😀"]);
  expect(await attempt(environment, alert)).toEqual({ warnings: [] });
  expect(mails).toMatchObject([
    {
      from: { name: "Spikewatch", address: "watch@example.test" },
      recipients: ["one@example.test", "two@example.test"],
      subject: "m, é😀: unusual heat",
      date: alert.createdAt,
    },
  ]);
  for (const part of [alert.lines[0]!, alert.details, alert.url!]) {
    expect(mails[0]!.text).toContain(part);
    expect(mails[0]!.html).toContain(part.replaceAll("&", "&#38;"));
  }
});

it("lets no text add a header, a recipient or an element, or end the mail", async () => {
  const { mails, environment } = await startSmtp();
  const groups = ["a\r\nBcc: x@example.test\r\n.\r\n<img src=x>", "=?utf-8?b?UmVzb2x2ZWQ=?="];
  const posts = [{ label: "Post", url: 'https://example.test/"><script>' }];
  for (const group of groups) await attempt(environment, { ...alertFor([group]), posts });
  expect(mails.map(({ subject }) => subject)).toEqual([
    "m, a Bcc: x@example.test . <img src=x>: unusual heat",
    "m, = ?utf-8?b?UmVzb2x2ZWQ= ?=: unusual heat",
  ]);
  const { recipients, headers, html } = mails[0]!;
  expect(recipients).toHaveLength(2);
  expect(headers.map(({ key }) => key)).not.toContain("bcc");
  expect(html).toContain("&#60;img src=x&#62;");
  expect(html).not.toMatch(/<img|<script/);
});

it("sends the longest alert whole", async () => {
  const { mails, environment } = await startSmtp();
  const alert = longestAlert("😀");
  await attempt(environment, alert);
  expect(mails[0]!.subject).toBe(alert.title);
  expect(mails[0]!.text).toContain(alert.lines.join("\n"));
});

describe("an ending", () => {
  const thread = (key: string, title: string) => ({ key, title, cleared: false });

  it.each([
    ["m, [a]: unusual heat", "Re: [Resolved] m, [a]: unusual heat"],
    ["m: 9 incidents in 9 groups", "Re: [Resolved: m, (a): unusual heat] m: 9 incidents in 9 groups"],
  ])("under %j keeps that subject, and says what has ended", (title, subject) => {
    expect(bodyOf("email", endingFor(["[a]"], "recovered", [thread("k", title)])).subject).toBe(subject);
  });

  it("of hundreds of openings answers the worst, within a header's limits", () => {
    const threads = Array.from({ length: 300 }, (_, index) => thread(`${index}`, "title"));
    const ending = endingFor(["a", "b"], "recovered", threads);
    const { subject, inReplyTo, references } = bodyOf("email", ending);
    expect([subject, inReplyTo]).toEqual([ending.title, "<0@spikewatch.invalid>"]);
    expect([references.length, references.at(-1)]).toEqual([50, inReplyTo]);
  });
});

describe("a server's refusal", () => {
  it.each([
    [554, "refused"],
    [451, "failed"],
  ])("of the message with %i counts as %s", async (code, kind) => {
    const { environment } = await startSmtp({
      onData: (stream, _, done) => void stream.resume().on("end", () => done(refusal(code, "Looks like spam"))),
    });
    expect(await attempt(environment)).toMatchObject({
      kind,
      reason: expect.stringContaining(`${code} Looks like spam`),
    });
  });

  it("of the login is told without the password", async () => {
    const echo = `No such login: p/a55 ${btoa("\0me2\0p/a55")}`;
    const { environment } = await startSmtp({ onAuth: (_, __, done) => done(refusal(535, echo)) }, "me2:p%2Fa55@");
    expect(await attempt(environment)).toMatchObject({
      kind: "unavailable",
      reason: expect.stringMatching(/535 No such login: … …\)\. Check the user and password in SMTP_URL\.$/),
    });
  });

  it("of one recipient is a warning, and of all a failure", async () => {
    const { mails, environment } = await startSmtp({
      onRcptTo: ({ address }, _, done) => done(address.startsWith("two") ? refusal(550, "No such user") : undefined),
    });
    expect(await attempt(environment)).toEqual({
      warnings: [expect.stringMatching(/two@example.test.*550 No such user/)],
    });
    expect(await attempt({ ...environment, EMAIL_TO: "two@example.test" })).toMatchObject({
      kind: "unavailable",
      reason: expect.stringMatching(/550 No such user.*EMAIL_TO/),
    });
    expect(mails.map(({ recipients }) => recipients)).toEqual([["one@example.test"]]);
  });
});

it.each(["", "?pool=true"])("gives up on a server that never greets, with %j in the URL", async (query) => {
  const { environment } = await startSmtp({ onConnect: () => {} });
  const { reason } = await attempt({ ...environment, SMTP_URL: environment.SMTP_URL + query }, undefined, 50);
  expect(reason).toBe("It did not answer within 0.05 s.");
});

it("sends a password to another machine only under TLS", () => {
  const urls = ["smtp://me:pa55@example.test", "smtp://example.test", "smtp://me:pa55@localhost"];
  expect(urls.map(needsTls)).toEqual([true, false, false]);
});
