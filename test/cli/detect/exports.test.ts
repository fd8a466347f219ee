// What other tools export, read with no flags.
import { describe, expect, test } from "vitest";
import { parseGranularity } from "../../../cli/detect/step.js";
import { scratchFiles } from "../files/scratch-files.js";
import { detectAt, exported } from "./run-detect.js";
import { csv, HOUR, iso, START, valueAt } from "./series.js";

const save = scratchFiles();
const detect = (content: unknown, options = {}) =>
  detectAt(save(typeof content === "string" ? content : JSON.stringify(content)), options);

const HOURS = Array.from({ length: 24 }, (_, i) => i);
const at = (i: number) => START + i * HOUR;
const plain = (time: number) => iso(time).slice(0, 16).replace("T", " ");
const VALUES = HOURS.map((i) => valueAt(i, 17));
/** `a` has a spike at 17:00 that would vanish in an average with `b`. */
const BOTH = [
  ["a", VALUES],
  ["b", HOURS.map((i) => 9000 + 100 * valueAt(i + 50))],
] as const;
const each = <T>(make: (name: string, values: readonly number[]) => T) =>
  BOTH.map(([name, values]) => make(name, values));
const long = (line: (name: string, i: number, value: number) => string) =>
  each((name, values) => values.map((value, i) => line(name, i, value))).flat();

describe("sample files", () => {
  test.each([
    ["ga4-date-hour.csv", 2728, "2025-01-06T00:00"],
    ["ga4-nth-day.csv", 2728, undefined],
    ["grafana-scaled-units.csv", 24_552, "2025-01-06T00:00"],
    ["home-assistant-unavailable.csv", 2536, "2025-01-06T00:00"],
    ["prometheus-range.json", 2728, "2025-01-06T00:00"],
    ["time-range-cells.csv", 2728, "2025-01-06T00:00"],
    ["unpadded-time.csv", 2728, "2025-01-06T00:05"],
    ["x-counts.json", 2575, "2025-01-06T00:20"],
  ])("%s", async (name, total, first) => {
    const { points, sum, groups } = await detectAt(exported(name));
    expect([points.length, sum, points[0]!.timestamp?.slice(0, 16), groups]).toEqual([24, total, first, [undefined]]);
    expect(points[17]!.isAnomaly).toBe(true);
  });

  test("two entities are two series", async () => {
    const { series, groups } = await detectAt(exported("home-assistant-two-entities.csv"));
    expect(series.map(({ points }) => points.length)).toEqual([24, 24]);
    const spike = series[groups.indexOf("sensor.room_temperature")]!.points[17]!;
    expect(spike.toJSON()).toMatchObject({ group: "sensor.room_temperature", isAnomaly: true });
  });

  test("hours that their rows say are cut short get no verdict", async () => {
    const { points, flagged } = await detectAt(exported("x-counts.json"));
    expect([points[0]!.verdict, points[23]!.verdict, points[17]!.value]).toEqual([null, null, 379]);
    expect(flagged).toEqual(["06T17:00"]);
  });

  test("a zone in the header applies, whatever clock the rhythms follow", async () => {
    for (const timezone of [undefined, "Europe/Paris"]) {
      const { points, notes } = await detectAt(exported("hobo-gmt-offset.csv"), { timezone });
      expect([points[0]!.timestamp, notes]).toEqual(["2025-01-16T05:00:00.000Z", expect.stringContaining("UTC-5")]);
    }
  });

  test("a second table is left out, until it is asked for", async () => {
    const path = exported("ga4-nth-day.csv");
    expect(await detectAt(path, { skipBadRows: true })).toMatchObject({
      sum: 2728,
      notes: expect.stringContaining("--table 2 reads it"),
    });
    expect((await detectAt(path, { table: 2 })).series[0]!.valueName).toBe("New users");
    await expect(detectAt(path, { table: 3 })).rejects.toThrow("there is no table 3");
  });

  test("rows of units are not the header", async () => {
    const { points, sum } = await detectAt(exported("toa5.dat"), { valueColumn: "AirT_Avg" });
    expect([points.length, sum]).toEqual([24, 272.8]);
  });

  test("words for a missing value are null", async () => {
    const { points } = await detectAt(exported("home-assistant-unavailable.csv"));
    expect(points.filter(({ value }) => value === null)).toHaveLength(2);
  });
});

describe("two series, each judged by itself", () => {
  const seconds = (i: number) => at(i) / 1000;
  const flux = (name: string, i: number, value: number) =>
    `,,${name === "a" ? 0 : 1},${iso(at(0))},${iso(at(24))},${iso(at(i))},${value},used,mem,${name}`;
  const FLUX_HEAD = [
    "#group,false,false,true,true,false,false,true,true,true",
    "#datatype,string,long,dateTime:RFC3339,dateTime:RFC3339,dateTime:RFC3339,double,string,string,string",
    "#default,mean,,,,,,,,",
    ",result,table,_start,_stop,_time,_value,_field,_measurement,host",
  ];
  test.each(
    Object.entries({
      "InfluxDB's annotated CSV": [...FLUX_HEAD, ...long(flux)].join("\r\n"),
      "the same, with a header for each": each((name, values) => [
        ...FLUX_HEAD,
        ...values.map((v, i) => flux(name, i, v)),
        "",
      ])
        .flat()
        .join("\n"),
      "InfluxDB's JSON": {
        results: [
          {
            statement_id: 0,
            series: each((host, values) => ({
              name: "cpu",
              tags: { host },
              columns: ["time", "mean"],
              values: values.map((v, i) => [iso(at(i)), v]),
            })),
          },
        ],
      },
      Prometheus: {
        status: "success",
        data: {
          result: each((instance, values) => ({
            metric: { job: "node", instance },
            values: values.map((v, i) => [seconds(i), String(v)]),
          })),
        },
      },
      "a line of columns for each": each((job, values) =>
        JSON.stringify({ metric: { job }, values, timestamps: HOURS.map(at) }),
      ).join("\n"),
      "Datadog's first API": {
        from_date: at(0),
        message: "",
        series: each((scope, values) => ({
          metric: "cpu",
          scope,
          expression: `avg:cpu{${scope}}`,
          start: at(0),
          end: at(23),
          length: 24,
          unit: [{ name: "percent" }, null],
          pointlist: values.map((v, i) => [at(i), v]),
        })),
      },
      "Datadog's second API": {
        data: {
          attributes: {
            series: each((name) => ({ group_tags: [name], query_index: 0 })),
            times: HOURS.map(at),
            values: each((_, values) => values),
          },
        },
      },
      "Azure Monitor": {
        timespan: `${iso(at(0))}/${iso(at(24))}`,
        value: [
          {
            id: "/subscriptions/1/metrics/Transactions",
            name: { value: "Transactions" },
            timeseries: each((value, values) => ({
              metadatavalues: [{ name: { value: "apiname" }, value }],
              data: values.map((total, i) => ({ timeStamp: iso(at(i)), total })),
            })),
          },
        ],
      },
      "Log Analytics": {
        tables: [
          {
            name: "PrimaryResult",
            columns: ["TimeGenerated", "Computer", "avg_CounterValue"].map((name) => ({ name })),
            rows: each((name, values) => values.map((v, i) => [iso(at(i)), name, v])).flat(),
          },
        ],
      },
      CloudWatch: {
        MetricDataResults: each((Id, values) => ({
          Id,
          StatusCode: "Complete",
          Timestamps: HOURS.map((i) => iso(at(i))).reverse(),
          Values: values.toReversed(),
        })),
        Messages: [],
      },
      "Grafana's frames": {
        results: {
          A: {
            frames: each((host, values) => ({
              schema: { fields: [{ name: "Time" }, { name: "Value", labels: { host } }] },
              data: { values: [HOURS.map(at), values] },
            })),
          },
        },
      },
      Graphite: each((target, values) => ({ target, datapoints: values.map((v, i) => [v, seconds(i)]) })),
      "points keyed by time": each((host, values) => ({
        tags: { host },
        dps: Object.fromEntries(values.map((v, i) => [seconds(i), v])),
      })),
      "a list under each name": Object.fromEntries(
        each((name, values) => [name, values.map((value, i) => ({ ts: at(i), value }))]),
      ),
      "a list of lists": each((entity_id, values) =>
        values.map((state, i) => ({ entity_id, state, last_changed: iso(at(i) + (entity_id === "a" ? 0 : 7000)) })),
      ),
      "a row for each, and a column for each time": csv(
        each((name, values) => `${name},kWh,${values.join()}`),
        `entity_id,unit,${HOURS.map((i) => iso(at(i))).join()}`,
      ),
      "an unusual name, and times that never meet": csv(
        long((name, i, v) => `${iso(at(i) + (name === "a" ? 0 : 5000))},${name},${v}`).sort(),
        "time,tank,level",
      ),
      "an unusual name, in turns": csv(
        long((name, i, v) => `${iso(at(i) + (name === "a" ? 0 : HOUR / 2))},${name},${v}`).sort(),
        "time,tank,level",
      ),
      "a name that adds nothing": csv(
        long((name, i, v) => `${iso(at(i))},${name === "a" ? "east" : "west"},${name},${v}`),
        "time,region,host,load",
      ),
    }),
  )("%s", async (_, content) => {
    const { series, groups } = await detect(content);
    expect(groups).toEqual(["a", "b"]);
    expect(series.map(({ points }) => points.map(({ value }) => value))).toEqual(each((_, values) => values));
    expect(series[0]!.points[17]!.toJSON()).toMatchObject({ timestamp: iso(at(17)), isAnomaly: true, group: "a" });
  });

  test("by numbers, by two columns, or by nothing but a repeated header", async () => {
    const numbered = [1, 2, 3].flatMap((n) => HOURS.map((i) => `${iso(at(i))},${n},${valueAt(i + n)}`));
    expect(await detect(csv(numbered, "time,sensor,temp"))).toMatchObject({
      groups: ["1", "2", "3"],
      series: { 0: { valueName: "temp" } },
    });
    const crossed = ["cpu", "mem"].flatMap((metric) =>
      long((name, i, v) => `${iso(at(i))},${name},${metric},${v + metric.charCodeAt(0)}`),
    );
    expect((await detect(csv(crossed, "time,host,metric,value"))).groups).toEqual([
      "a / cpu",
      "a / mem",
      "b / cpu",
      "b / mem",
    ]);
    expect(
      (await detect(each((_, values) => csv(values.map((v, i) => `${iso(at(i))},${v}`))).join("\n"))).groups,
    ).toEqual(["part 1", "part 2"]);
  });

  test("when the second starts after thousands of rows, and is too short to judge", async () => {
    const lines = [...Array(3000).keys()].map((i) => `${iso(at(i))},a,${valueAt(i)}`);
    const { series, notes } = await detect(
      csv([...lines, ...HOURS.slice(0, 5).map((i) => `${iso(at(i))},b,7`)], "time,device,value"),
    );
    expect(series.map(({ points }) => points.length)).toEqual([3000, 5]);
    expect(notes).toContain('the series "b" has 5 points');
  });

  test("when one ends before the other starts, but not the pages of one", async () => {
    const points = (from: number) => HOURS.map((i) => ({ start: iso(at(from + i)), value: valueAt(i) }));
    const result = [0, 24].map((from) => ({ metric: { code: 200 + from }, values: points(from) }));
    expect((await detect({ result })).groups).toEqual(["200", "224"]);
    const pages = [0, 24].map((from) => JSON.stringify({ data: points(from), meta: { next_token: `t${from}` } }));
    expect((await detect(pages.join("\n"))).groups).toEqual([undefined]);
  });

  test("in a list under each time, which the refusal names", async () => {
    const content = {
      days: HOURS.map((i) => ({
        start: iso(at(i)),
        costs: each((service, values) => ({ service, amount: values[i] })),
      })),
    };
    await expect(detect(content)).rejects.toThrow('the list "costs", give its path with --rows');
    const { groups, series } = await detect(content, { rows: "days.costs" });
    expect([groups, series[0]!.points[17]!.time, series[0]!.points[17]!.value]).toEqual([["a", "b"], at(17), 500]);
  });

  test("unless the user says otherwise", async () => {
    const content = csv(
      long((name, i, v) => `${iso(at(i))},${name},x,${v}`),
      "time,host,rack,load",
    );
    const groups = async (options: object) => (await detect(content, options)).groups;
    expect(await groups({ groupBy: ["none"] })).toEqual([undefined]);
    expect(await groups({ groupBy: ["rack", "host"] })).toEqual(["x / a", "x / b"]);
    expect(await groups({ aggregate: "sum" })).toEqual([undefined]);
    expect(await groups({ aggregate: "sum", granularity: parseGranularity("2h") })).toEqual(["a", "b"]);
    await expect(groups({ groupBy: ["hall"] })).rejects.toThrow('--group-by "hall" matches no column');
  });
});

describe("one series stays one, beside", () => {
  const days = [...Array(140).keys()];
  test.each([
    [
      "weekday",
      (i: number) => ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"][i % 7],
      (i: number) => (i % 7 > 4 ? 10 : 100 + (i % 7) * 9),
    ],
    ["tariff", (i: number) => (i % 24 < 7 ? "night" : "day"), (i: number) => valueAt(i) * (i % 24 < 7 ? 1 : 3)],
    ["status", (i: number) => (valueAt(i) > 100 ? "high" : "ok"), valueAt],
    ["label", (i: number) => Number(i % 10 === 0), valueAt],
    ["phase", (i: number) => (i < 70 ? "before" : "after"), valueAt],
  ])("a column such as %s", async (name, cellAt, value) => {
    const { groups, points } = await detect(
      csv(
        days.map((i) => `${iso(at(24 * i))},${cellAt(i)},${value(i)}`),
        `date,${name},value`,
      ),
    );
    expect([groups, points.length]).toEqual([[undefined], 140]);
  });
});

describe("the same points from", () => {
  const lines = (header: string, line: (i: number, value: number) => string) =>
    csv(
      VALUES.map((v, i) => line(i, v)),
      header,
    );
  const clock = (i: number) => iso(at(i)).slice(11, 16);
  const clean = lines("time,value", (i, v) => `${iso(at(i))},${v}`);
  test.each(
    Object.entries({
      "an end before a start": lines(
        "Usage (kWh),interval_end,interval_start",
        (i, v) => `${v},${iso(at(i + 1))},${iso(at(i))}`,
      ),
      "a date and two clocks": `Name,Ann\nAccount,12345\nService,1\n\n${lines("TYPE,DATE,END TIME,START TIME,USAGE,UNITS", (i, v) => `Electric,2024-01-15,${clock(i).replace(":00", ":59")},${clock(i)},${v},kWh`)}`,
      "a range of clocks": lines("Date,Time,kWh", (i, v) => `2024-01-15,${clock(i)}-${clock(i + 1)},${v}`),
      "a range that looks like an offset": lines("Period,kWh", (i, v) => `${plain(at(i))}-${clock(i + 1)},${v}`),
      "a column for each hour": csv([`7001,2024-01-15,${VALUES.join()}`], `Meter,Date,${HOURS.map(clock).join()}`),
      "the parts of a time": lines("Year,Month,Day,Hour,GHI", (i, v) => `2024,1,15,${i},${v}`),
      "a zone's two names in the header": lines(
        "MTU (CET/CEST),Price",
        (i, v) => `${plain(at(i + 1))} - ${plain(at(i + 2))},${v}`,
      ),
      "a zone in a title": `Time zone: America/New_York\n${lines("time,value", (i, v) => `${plain(at(i - 5))},${v}`)}`,
      "a zone among the units": lines("Stamp,Flow\nUTC+2,m3/s", (i, v) => `${plain(at(i + 2))},${v}`),
      "a zone in each row": lines("datetime,tz_cd,flow", (i, v) => `${plain(at(i - 8))},PST,${v}`),
      "a zone beside the columns": {
        timezone: "Europe/Berlin",
        elevation: 38,
        hourly: { time: HOURS.map((i) => plain(at(i + 1))), wind: VALUES },
      },
      "a data frame split in three": { columns: ["load"], index: HOURS.map(at), data: VALUES.map((v) => [v]) },
      "a sheet's cells in JSON": {
        range: "A1:B25",
        values: [["time", "load"], ...VALUES.map((v, i) => [iso(at(i)), v])],
      },
      "a script": `callback(${JSON.stringify({ points: VALUES.map((v, i) => [at(i), v]) })});`,
      "a column of units": lines("time,value,unit", (i, v) => `${iso(at(i))},${v === 500 ? "0.5,kWh" : `${v},Wh`}`),
      "a time of creation beside the interval": lines(
        "creationDate,startDate,endDate,value",
        (i, v) => `${iso(at(i + 3))},${iso(at(i))},${iso(at(i + 1))},${v}`,
      ),
      "a row of field formats": lines("site\tdatetime\tflow\n15s\t20d\t14n", (i, v) => `0164\t${plain(at(i))}\t${v}`),
      "each time twice": {
        buckets: VALUES.map((doc_count, i) => ({ key_as_string: iso(at(i)), key: at(i), doc_count })),
      },
      "statistics of four samples": VALUES.map((v, i) => ({ count: 4, total: 4 * v, average: v, time: iso(at(i)) })),
      "a list of one result": VALUES.map((average, i) => ({ results: [{ average }], beginTimeSeconds: at(i) / 1000 })),
      "columns that lie deeper than the times": {
        timestamp: HOURS.map(at),
        indicators: { quote: [{ close: VALUES }] },
      },
      "hours as floats, and their sum": `${lines("channel,stamp,users", (i, v) => `Direct,${2024011500 + i}.0,${v}`)}\nTotal,48576276276,2800`,
      "units of time": lines("time,latency", (i, v) => `${iso(at(i))},${v === 500 ? "0.5 s" : `${v}ms`}`),
      "binary prefixes": lines("time;used", (i, v) =>
        `${iso(at(i))};${v === 500 ? `${v / 1024} GiB` : `${v} MiB`}`.replace(/\.(?=\d+ )/, ","),
      ),
      "a summary above": `Region,Total\nNorth,5\nSouth,7\n\n${clean}`,
      "a summary below": `${clean}\n\nCountry,Users\n${"France,5\n".repeat(100)}`,
      "another table right below": `${clean}\n${lines("time,errors", (i) => `${iso(at(i + 24))},3`)}`,
    }),
  )("%s", async (_, content) => {
    const { points } = await detect(content);
    expect(points.map(({ time, value }) => [time, value])).toEqual(VALUES.map((value, i) => [at(i), value]));
  });
});

test("--rows overrides the choice of a list, which a note gives", async () => {
  const pairs = (count: number) => HOURS.slice(0, count).map((i) => [at(i), valueAt(i)]);
  const content = { data: { now: pairs(24) }, old: { week: { points: pairs(13).map(([t, y]) => ({ t, y })) } } };
  expect((await detect(content)).notes).toContain('under "data.now". Choose others with --rows: "old.week.points"');
  expect((await detect(content, { rows: "$.old.week.points[*]" })).points).toHaveLength(13);
  await expect(detect(content, { rows: "data.then" })).rejects.toThrow(/leads to no rows.*"data.now"/);
});

test.each([
  ["a word", "oops", true],
  ["a reading beyond the scale", ">1000", false],
  ["another unit", "12 kg", false],
  ["thousands without quotes", "1,234", false],
  ["a number in hexadecimal", "0x10", false],
])("skipping is advised only where no reading is lost: %s", async (_, cell, isAdvised) => {
  const content = csv(HOURS.map((i) => `${iso(at(i))},${i === 17 ? cell : valueAt(i)}`));
  const message = await detect(content).then(String, (error) => error.message);
  expect([message.includes("line 19"), message.includes("--skip-bad-rows")]).toEqual([true, isAdvised]);
});

describe.each(["entire", "last"])("--cumulative in %s mode", (mode) => {
  const counter = (name: string) => detectAt(exported(`counter-${name}.csv`), { mode, cumulative: true });

  test("flags a day without an increase", async () => {
    const { flagged } = await counter("stall");
    expect([flagged.length, flagged[0], flagged.at(-1)]).toEqual([24, "11T00:00", "11T23:00"]);
  });

  test("flags a burst", async () => {
    expect((await counter("burst")).flagged).toEqual(["11T00:00"]);
  });

  test("gives a reset no value", async () => {
    const { flagged, points } = await counter("reset");
    expect([flagged, points.filter(({ value }) => value === null).length]).toEqual([[], 2]);
  });
});

test("--cumulative takes each bucket's latest reading, and has no value after a gap", async () => {
  const readings = [...Array(60).keys()]
    .filter((i) => i < 20 || i > 21)
    .map((i) => `${iso(at(i / 2))},${(1000 + i / 10).toFixed(1)}`);
  const { points } = await detect(csv(readings), { cumulative: true, granularity: parseGranularity("hourly") });
  expect(points.slice(8, 12).map(({ value }) => value)).toEqual([0.2, 0.2, null, 0.2]);
});

test("--cumulative is suggested for a series that only rises", async () => {
  for (const name of ["stall", "burst", "reset"]) {
    expect((await detectAt(exported(`counter-${name}.csv`))).notes).toContain("--cumulative");
  }
  expect((await detectAt(exported("unpadded-time.csv"))).notes).toBe("");
});
