import { expect, it } from "vitest";
import { checkDestinations, chooseDestinations } from "../../../shared/alerts/destinations/choose-destinations.js";
import { readSettings } from "../../../shared/monitors/settings.js";
import { monitorWith } from "./rig.js";

const mail = { SMTP_URL: "smtp://example.test", EMAIL_FROM: "a@example.test", EMAIL_TO: "b@example.test" };
const choose = (environment: Record<string, string>, alerts?: object[]) =>
  chooseDestinations(readSettings(environment, "."), monitorWith({ alerts }));
const check = (environment: Record<string, string>, alerts?: object[]) =>
  checkDestinations(readSettings(environment, "."), [monitorWith({ alerts })]);

it("chooses the destinations whose default settings are set, unless the monitor lists its own", () => {
  const environment = { ...mail, TEAMS_WEBHOOK_URL: "https://example.test/a", PAGERDUTY_ROUTING_KEY: "k" };
  expect(choose(environment).map(({ type }) => type)).toEqual(["teams", "email", "pagerduty"]);
  expect(choose(environment, [])).toEqual([]);
  expect(choose({ ...mail, EMAIL_TO: "", PAGERDUTY_API_URL: "https://example.test", WEBHOOK_SECRET: "s" })).toEqual([]);
});

it("gives each audience a queue of its own, under the keys that are in storage", () => {
  const alerts = [
    { type: "webhook", urlSetting: "OPS", secretSetting: "OPS_SECRET" },
    { type: "email" },
    { type: "email", toSetting: "OPS_TO" },
    { type: "pagerduty", keySetting: "OPS_KEY", urlSetting: "EU" },
  ];
  expect(choose({}, alerts).map(({ key, name }) => [key, name])).toEqual([
    ["webhook.OPS", "webhook (OPS)"],
    ["email.SMTP_URL.EMAIL_FROM.EMAIL_TO", "email (SMTP_URL)"],
    ["email.SMTP_URL.EMAIL_FROM.OPS_TO", "email (SMTP_URL, OPS_TO)"],
    ["pagerduty.OPS_KEY", "pagerduty (OPS_KEY)"],
  ]);
});

it("checks destinations without quoting a secret", () => {
  const environment = { TEAMS_WEBHOOK_URL: "https://example.test/a", OPS: "example.test/t0ken" };
  const alerts = [
    { type: "teams" },
    { type: "slack" },
    { type: "webhook", urlSetting: "OPS" },
    { type: "pagerduty", keySetting: "OPS", urlSetting: "EU" },
  ];
  expect(check(environment, alerts)).toEqual([
    expect.stringContaining("m cannot send to slack. The setting SLACK_WEBHOOK_URL is not set"),
    "m cannot send to webhook. The setting OPS must be a URL that starts with https://.",
    expect.stringContaining("m cannot send to pagerduty. The setting EU is not set"),
  ]);
});

it.each([
  [{ EMAIL_TO: "" }, "EMAIL_TO is not set"],
  [{ EMAIL_TO: "ops" }, "EMAIL_TO must hold an email address"],
  [{ EMAIL_FROM: "a@example.test\r\nBcc: c@example.test" }, "EMAIL_FROM must hold an email address, on one line"],
  [{ SMTP_URL: "example.test:587" }, "SMTP_URL must be a URL like"],
  [{ SMTP_URL: "smtp://user:12/t0ken@example.test" }, "percent-encoded"],
  [{ SMTP_URL: "smtp://user:12?t0ken@example.test" }, "percent-encoded"],
  [{ SMTP_URL: "smtp://user:12#t0ken@example.test" }, "percent-encoded"],
])("says what is wrong with %j", (change, problem) => {
  const problems = check({ ...mail, ...change });
  expect(problems).toEqual([expect.stringContaining(problem)]);
  expect(problems[0]).not.toContain("t0ken");
});

it.each([
  [[{ type: "slack", urlSetting: "https://example.test/t0ken" }], /urlSetting is 26 characters.*name an app setting/],
  [[{ type: "slack" }, { type: "slack", urlSetting: "SLACK_WEBHOOK_URL" }], /alerts\[1\].*already listed/],
  [[{ type: "email" }, { type: "email" }], /already listed.*another toSetting/],
  [[{ type: "email", to: "a@example.test" }], /alerts\[0\].to is not a known key.*toSetting/],
  [[{ type: "power-bi", minSeverity: 1 }], /minSeverity is not a known key/],
  [[{ type: "fax" }], /alerts\[0\].type is "fax", but it must be one of "slack"/],
])("refuses %j", (alerts, message) => {
  expect(() => monitorWith({ alerts })).toThrow(message);
});
