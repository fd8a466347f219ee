import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";
import type { Incident } from "../../shared/incidents/incident.js";
import { findChromium, findViolations, launchChromium, NO_BROWSER, openPage } from "./browser.js";
import { CONFIG, EVENTS, HOSTILE, KEY, PRESENT, SPIKE } from "./scenario.js";
import { startSeededDev } from "./seeded-dev.js";

const HOUR = 3_600_000;
const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };
const SOON = { timeout: 30_000 };

const isSkipped = findChromium() === undefined && !process.env.SPIKEWATCH_REQUIRE_BROWSER;
// The reporter drops the console output of a file whose tests are all skipped.
if (isSkipped) process.stderr.write(`Skipped the dashboard's browser tests: ${NO_BROWSER}.\n`);

describe.skipIf(isSkipped)("the dashboard", () => {
  let browser: Browser;
  let dev: Awaited<ReturnType<typeof startSeededDev>>;
  const opened: Awaited<ReturnType<typeof openPage>>[] = [];

  beforeAll(async () => {
    browser = await launchChromium();
    dev = await startSeededDev(CONFIG, EVENTS, { SPIKEWATCH_API_KEY: KEY });
  });
  afterAll(() => Promise.all([browser?.close(), dev?.stop()]));
  afterEach(async () => {
    for (const { page, faults, requests } of opened.splice(0)) {
      await page.context().close();
      expect(faults).toEqual([]);
      expect(requests.filter((url) => !url.startsWith(`${dev.url}/`) || url.includes(KEY))).toEqual([]);
    }
  });

  /** A page whose browser has kept the key, unless the options say otherwise. */
  async function newPage(options: BrowserContextOptions = {}) {
    const origins = [{ origin: dev.url, localStorage: [{ name: "spikewatch.key", value: KEY }] }];
    opened.push(await openPage(browser, { storageState: { cookies: [], origins }, ...options }));
    return opened.at(-1)!;
  }

  async function visit(hash: string, options?: BrowserContextOptions) {
    const { page } = await newPage(options);
    await page.goto(`${dev.url}/#/${hash}`);
    return page;
  }

  async function incidentsOf(monitor: string): Promise<Incident[]> {
    const headers = { "Ocp-Apim-Subscription-Key": KEY };
    return (await (await fetch(`${dev.url}/api/incidents?monitor=${monitor}`, { headers })).json()).incidents;
  }

  const see = (page: Page, text: string | RegExp) => page.getByText(text).first().waitFor();
  const press = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click();
  const chartOf = (page: Page, metric: string) => page.getByRole("application", { name: metric });
  const hasRedDot = (page: Page) =>
    page.locator("canvas").evaluate((canvas: HTMLCanvasElement) => {
      const { data } = canvas.getContext("2d")!.getImageData(0, 0, canvas.width, canvas.height);
      return data.some((red, at) => at % 4 === 0 && red > data[at + 2] + 100 && data[at + 3] === 255);
    });
  const queryOf = (page: Page) => new URLSearchParams(page.url().split("?")[1]);
  const hoursShown = (page: Page) =>
    (Date.parse(queryOf(page).get("to")!) - Date.parse(queryOf(page).get("from")!)) / HOUR;

  it("is one small page under a strict policy, and needs no key", async () => {
    const response = await fetch(dev.url);
    const policy = response.headers.get("content-security-policy");
    expect(policy).toMatch(/default-src 'none'.*script-src 'sha256-[^ ]+';.*frame-ancestors 'none'/);
    expect(policy).not.toMatch(/unsafe|https?:|\*/);
    expect(response.headers.get("content-encoding")).toBe("gzip");
    expect(Number(response.headers.get("content-length"))).toSatisfy((bytes) => bytes > 0 && bytes < 100_000);
    expect(await response.text()).toContain("<title>Spikewatch</title>");
    expect((await fetch(dev.url, { headers: { "if-none-match": response.headers.get("etag")! } })).status).toBe(304);
  });

  it("opens an alert's link on its incident after asking for the key once, and forgets the key", async () => {
    const { id } = (await incidentsOf("posts")).find(({ start }) => Date.parse(start) === SPIKE)!;
    const [from, to] = [SPIKE - 20 * HOUR, SPIKE + 5 * HOUR].map((time) => new Date(time).toISOString());
    const link = `monitors/posts?${new URLSearchParams({ metric: "posts", incident: id, from, to })}`;
    const page = await visit(link, { storageState: undefined });
    for (const wrong of ["wrong", "ключ"]) {
      await page.getByLabel("API key").fill(wrong);
      await page.keyboard.press("Enter");
      await see(page, "That is not this app's key.");
    }
    expect(await findViolations(page)).toEqual([]);
    await page.getByLabel("API key").fill(KEY);
    await page.keyboard.press("Enter");

    const card = page.locator("article[aria-current]");
    expect(await card.innerText()).toMatch(/posts rose to 200 at \d\d:00, expected \d+ to \d+.*Rising.*outage/s);
    expect(await page.getByRole("application").first().getAttribute("aria-label")).toMatch(/^posts/);
    await page.reload();
    await card.waitFor();
    await press(page, "Forget key");
    await page.getByLabel("API key").waitFor();
    expect(await page.evaluate(() => localStorage.length)).toBe(0);
  });

  it("puts open incidents and the worst device first, and keeps hostile text as text", async () => {
    const page = await visit("");
    await page.getByRole("heading", { name: "2 open incidents" }).waitFor();
    await see(page, "worst 6 of 9 groups");
    await see(page, "No events yet");
    await see(page, /up to the last event, Apr 24, 2019/);
    expect(await page.locator("article").first().innerText()).toContain("Open");
    expect(await page.locator("tbody th").first().innerText()).toBe(HOSTILE);
    await page.locator("tbody a").first().click();
    await see(page, /temperature rose to 90/);
    expect(await page.getByRole("combobox").inputValue()).toBe(HOSTILE);
    expect(await page.locator("img").count()).toBe(0);
  });

  it.each([
    ["light, on a desk", { colorScheme: "light" as const }],
    ["dark, on a phone", { colorScheme: "dark" as const, ...PHONE }],
  ])("passes axe and fits the screen: %s", async (_, options) => {
    const page = await visit("", options);
    async function check() {
      await page.locator(".skeleton").first().waitFor({ state: "detached" });
      expect(await findViolations(page)).toEqual([]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(page.viewportSize()!.width);
    }
    await see(page, "worst 6 of");
    await check();
    await page.getByRole("link", { name: "fleet", exact: true }).click();
    await page.getByRole("slider").fill("80");
    await press(page, "Snooze");
    await page.getByRole("combobox").click();
    await check();
  });

  it("works by keyboard, with times in the reader's zone", async () => {
    const page = await visit("monitors/fleet", { timezoneId: "Asia/Tokyo" });
    await see(page, "Times in Asia/Tokyo, GMT+9");
    await expect.poll(() => hasRedDot(page), SOON).toBe(true);
    await chartOf(page, "temperature").press("PageUp");
    const hour = String((new Date(PRESENT - HOUR).getUTCHours() + 9) % 24).padStart(2, "0");
    expect(await page.locator(".readout").innerText()).toMatch(
      new RegExp(`${hour}:00 GMT\\+9\\s+90 Anomaly\\s+Expected`),
    );
    await page.keyboard.press("Home");
    await page.locator(".readout", { hasText: "Warming up" }).waitFor();

    await page.getByRole("combobox").fill("VICE-");
    await expect.poll(() => page.getByRole("option").count(), SOON).toBe(8);
    await page.getByRole("combobox").fill("device-4");
    await page.keyboard.press("Enter");
    await see(page, "you had 0 incidents");
    await expect.poll(() => hasRedDot(page), SOON).toBe(false);
    expect(queryOf(page).get("group")).toBe("device-4");
  });

  it("zooms by dragging and by button, and Back undoes each step", async () => {
    const page = await visit("monitors/posts?range=24h");
    const { x, y, width } = (await chartOf(page, "posts").locator(".u-over").boundingBox())!;
    await page.mouse.move(x + width * 0.25, y + 20);
    await page.mouse.down();
    await page.mouse.move(x + width * 0.75, y + 20, { steps: 3 });
    await page.mouse.up();
    await expect.poll(() => hoursShown(page), SOON).toBe(13);
    await press(page, "Zoom out");
    await expect.poll(() => hoursShown(page), SOON).toBeGreaterThan(24);
    await page.goBack();
    await page.goBack();
    await page.getByRole("button", { name: "24h", pressed: true }).waitFor();
  });

  it("re-judges in the browser, and loads the memory only when the slider first moves", async () => {
    const { page, requests } = await newPage({ permissions: ["clipboard-read", "clipboard-write"] });
    await page.goto(`${dev.url}/#/monitors/posts`);
    await see(page, "At 95 you had 2 incidents");
    expect(await page.locator("article").count()).toBe(2);
    await chartOf(page, "posts").press("PageUp");
    const band = () => page.locator(".readout").getByText("Expected").innerText();
    const [stored, askedAtFirst] = [await band(), requests.length];

    await page.route("**/series?*", (route) => route.abort(), { times: 1 });
    await page.getByRole("slider").fill("70");
    await see(page, "Could not load the buckets before this range.");
    await press(page, "Preview · reset to 95");
    await page.getByRole("slider").fill("60");
    await see(page, "At 60 you would have had");
    const asked = requests.length;
    expect(asked).toBe(askedAtFirst + 2);
    await page.getByRole("slider").fill("50");
    await see(page, /At 50 you would have had \d+ incidents?, (not|the same)/);
    await chartOf(page, "posts").press("PageUp");
    expect(await band()).not.toBe(stored);
    await press(page, "Copy");
    await see(page, "Copied");
    expect(await page.evaluate(() => navigator.clipboard.readText())).toBe('"sensitivity": 50');
    expect(requests).toHaveLength(asked);
  });

  it("shows two metrics' incidents as one card, and acknowledges and snoozes both", async () => {
    const page = await visit("monitors/posts");
    expect(await page.locator("article.open").innerText()).toMatch(
      /likes rose to 40.*posts rose to 200|posts rose to 200.*likes rose to 40/s,
    );
    await press(page, "Acknowledge");
    await see(page, "Acknowledged");
    await press(page, "Snooze");
    await press(page, "4 hours");
    await see(page, "Snoozed until");
    const open = (await incidentsOf("posts")).filter(({ state }) => state === "open");
    expect(open).toHaveLength(2);
    for (const { acknowledgedAt, snoozedUntil } of open) {
      expect(acknowledgedAt).not.toBeNull();
      expect((Date.parse(snoozedUntil!) - Date.now()) / HOUR).toBeCloseTo(4, 1);
    }
  });

  it("says how each incident ended, also one whose monitor is gone", async () => {
    const { page } = await newPage();
    const [real] = await incidentsOf("archive");
    const incidents = [
      { ...real, id: "a", resolution: "new-level", ending: "Still 200 after 72 hours." },
      { ...real, id: "b", monitor: "gone", resolution: "monitor-changed", ending: "Its monitor was removed." },
    ];
    await page.route("**/api/incidents?state=resolved*", (route) => route.fulfill({ json: { incidents } }));
    await page.goto(dev.url);
    const ended = await page.getByRole("region", { name: "Recently ended" }).innerText();
    expect(ended).toMatch(/archive\s+New level.*Still 200 after 72 hours.*gone\s+Monitor changed.*was removed/s);
    expect(ended).not.toContain("Resolved");
  });

  it("marks an early warning, a frozen value and a sample", async () => {
    const { page } = await newPage();
    await page.route("**/series?*", async (route) => {
      const { points } = await (await route.fetch()).json();
      const [sampled, stuck, early] = points.filter(({ status }: any) => status === "normal").slice(-3);
      Object.assign(sampled, { sampleSize: 23 });
      Object.assign(stuck, { status: "anomaly", isAnomaly: true, reason: "stuck" });
      Object.assign(early, { status: "open", isAnomaly: true, partial: true, value: 279 });
      await route.fulfill({ json: { points: [sampled, stuck, early] } });
    });
    await page.goto(`${dev.url}/#/monitors/archive`);
    expect(await page.locator(".metric header").innerText()).toMatch(/Sampled\s+so far at least 279/);
    expect(await page.getByRole("list", { name: "Legend" }).innerText()).toMatch(/Early warning\s+Stuck/);
    await expect.poll(() => hasRedDot(page), SOON).toBe(true);
    for (const words of [/at least 279 so far/, /Stuck/, /from a sample of 23 posts/i]) {
      await chartOf(page, "posts").press("ArrowLeft");
      await page.locator(".readout", { hasText: words }).waitFor();
    }
  });

  it("shows old data up to its last event, and says when there is none", async () => {
    const page = await visit("monitors/archive");
    await see(page, "No events since Apr 24, 2019, 12:00");
    await see(page, "posts rose to 200 at 02:00");
    await page.goto(`${dev.url}/#/monitors/archive?from=2018-01-01T00:00Z&to=2018-01-02T00:00Z&incident=gone`);
    await see(page, "No data in this range");
    await see(page, "The linked incident is outside this range");
    await page.goto(`${dev.url}/#/monitors/unfed`);
    await see(page, "No events yet");
    await page.goto(`${dev.url}/#/monitors/other`);
    await see(page, "There is no such monitor");
  });

  it("shows a source's trouble and budget, labels simulated data, and links only to https", async () => {
    const { page } = await newPage();
    await page.route("**/api/monitors?", async (route) => {
      const { monitors } = await (await route.fetch()).json();
      const sampling = { share: 0.0421, countMinutes: 15 };
      const source = { troubleSince: null, lastSuccessAt: null, budget: { limit: 5000, used: 5000 }, sampling };
      const warnings = [`No event has the field ${HOSTILE}.`];
      const health = { ...monitors[1].health, state: "out-of-budget", message: "Raise the budget.", warnings, source };
      const first = { ...monitors[1], simulated: true, source: { type: "x", query: HOSTILE }, health };
      await route.fulfill({ json: { monitors: [first] } });
    });
    await page.route("**/api/incidents?*", async (route) => {
      const [incident] = await incidentsOf("posts");
      const posts = ["https://x.com/i/status/1", "javascript:alert(1)"].map((url) => ({ id: "1", likes: 7, url }));
      await route.fulfill({
        json: { incidents: [{ ...incident, reasons: { metrics: [], terms: [HOSTILE], posts } }] },
      });
    });
    await page.goto(`${dev.url}/#/monitors/posts`);
    for (const text of ["5,000 of 5,000 posts and counts today", "Raise the budget.", "Simulated"])
      await see(page, text);
    await see(page, "Counted every 15 minutes, about 4.2% of posts read");
    await see(page, `No event has the field ${HOSTILE}.`);
    expect(await page.locator(".terms").innerText()).toBe(HOSTILE);
    expect(await page.getByRole("link", { name: "7 likes" }).getAttribute("href")).toBe("https://x.com/i/status/1");
    expect(await page.locator("img").count()).toBe(0);
  });

  it("refreshes by itself unless hidden, and keeps what it has when the app stops answering", async () => {
    const { page, requests } = await newPage();
    await page.clock.install();
    await page.route("**/api/**", (route) => route.fulfill({ status: 502, body: "<h1>Bad gateway</h1>" }));
    await page.goto(`${dev.url}/#/monitors/posts`);
    await see(page, "Could not load the dashboard");
    await page.unrouteAll();
    await page.clock.fastForward(60_000);
    await chartOf(page, "posts").waitFor();

    const setHidden = (value: boolean) =>
      page.evaluate((value) => {
        Object.defineProperty(document, "hidden", { value, configurable: true });
        document.dispatchEvent(new Event("visibilitychange"));
      }, value);
    await setHidden(true);
    const asked = requests.length;
    await page.clock.runFor(600_000);
    await page.route("**/api/**", (route) => route.abort());
    expect(requests).toHaveLength(asked);
    await setHidden(false);
    await see(page, "This may be out of date.");
    expect(await chartOf(page, "posts").isVisible()).toBe(true);
  });
});
