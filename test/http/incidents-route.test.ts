import { HttpRequest } from "@azure/functions";
import { describe, expect, it } from "vitest";
import { acknowledgeRoute, incidentsRoute, snoozeRoute } from "../../shared/http/incidents-route.js";
import { answer, type Route } from "../../shared/http/route.js";
import { HOUR, iso } from "../rig/pipeline.js";
import { FIRST, hour, watch } from "../rig/watch.js";

/** Device a has an incident over hours 0 to 3 and an open one from 5; b has one in hour 1 and one in hour 4. */
async function withIncidents() {
  const watched = await watch({ devices: ["a", "b"], environment: () => ({ SPIKEWATCH_API_KEY: "k" }) });
  const { reading, live, services } = watched;
  const [a, b] = [
    [100, 1e3, 1e4, 20, 20, 1e6],
    [20, 100, 20, 20, 1e4, 20],
  ];
  await live(...a.map((value, n) => [reading(FIRST + n, value, "a"), reading(FIRST + n, b[n]!, "b")]));
  const call = (route: Route, query: string, id = "", body = "") =>
    answer(
      route,
      services,
      new HttpRequest({
        method: "POST",
        url: `http://127.0.0.1/?${query}`,
        headers: { "Ocp-Apim-Subscription-Key": "k" },
        params: { id },
        body: { string: body },
      }),
    );
  return { ...watched, call };
}

describe("the incident routes", () => {
  it("list open incidents first, then the newest, and filter them", async () => {
    const { call } = await withIncidents();
    const list = async (query: string) =>
      (await call(incidentsRoute, query)).jsonBody.incidents
        .map(({ group, start }: any) => `${group}${(Date.parse(start) - hour(FIRST)) / HOUR}`)
        .join(" ");
    expect(await list("")).toBe("a5 b4 b1 a0");
    expect(await list("monitor=m&limit=3")).toBe("a5 b4 b1");
    expect(await list("state=resolved&limit=2")).toBe("b4 b1");
    expect(await list("state=open")).toBe("a5");
    expect(await list("group=b")).toBe("b4 b1");
    expect(await list(`from=${iso(hour(FIRST + 2))}&to=${iso(hour(FIRST + 4))}`)).toBe("a0");
  });

  it("acknowledge and snooze, open or not", async () => {
    const { call, incidents, clock } = await withIncidents();
    const first = iso(clock.now);
    for (const { id } of await incidents()) await call(acknowledgeRoute, "", id);
    clock.now += 1000;
    const { id } = (await incidents()).at(-1)!;
    expect((await call(acknowledgeRoute, "", id)).jsonBody.incident).toMatchObject({ id, acknowledgedAt: first });

    const until = iso(clock.now + HOUR);
    expect((await call(snoozeRoute, "", id, '{"minutes":60}')).jsonBody.incident.snoozedUntil).toBe(until);
    expect((await incidents()).map(({ snoozedUntil }) => snoozedUntil)).toEqual([until, null, null, until]);
    clock.now += HOUR;
    expect(await incidents()).toMatchObject(Array(4).fill({ snoozedUntil: null, acknowledgedAt: first }));
  });

  it("refuse bad input, and say what is wrong", async () => {
    const { call, incidents } = await withIncidents();
    const { id } = (await incidents())[0]!;
    const refusal = (status: number, text: string) => ({
      status,
      jsonBody: { message: expect.stringContaining(text) },
    });
    for (const query of ["state=closed", "limit=0", "limit=x", "from=soon", "from=2024-02-01&to=2024-01-01"]) {
      expect(await call(incidentsRoute, query)).toMatchObject(refusal(400, `"${query.split("=")[0]}"`));
    }
    expect(await call(incidentsRoute, "monitor=other")).toMatchObject(refusal(404, "The monitors are m."));
    for (const body of ["", "null", '{"minutes":-1}', '{"minutes":"5"}', '{"minutes":1e9}']) {
      expect(await call(snoozeRoute, "", id, body)).toMatchObject(refusal(400, '{"minutes": 60}'));
    }
    for (const unknown of ["x", "m-20240101T0000-0123456789ab", "m-20249999T0000-0123456789ab", `/#${id}`]) {
      expect(await call(acknowledgeRoute, "", unknown)).toMatchObject(refusal(404, "no such incident"));
    }
  });
});
