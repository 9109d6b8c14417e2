import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { Model, TraceArrivals } from "../../src/scenario/model/model.js";
import { traceOf } from "../../src/scenario/model/trace.js";
import { simulateStudy } from "../../src/study/index.js";
import { Timestamps } from "../../src/traces/cells/timestamps.js";
import { readLog } from "../../src/traces/log/index.js";
import { readSample } from "../../src/traces/log/sample.js";
import { openDesign } from "../../src/traces/open-design.js";
import { inlineRunner } from "../../src/workers/inline.js";
import { scratchFiles } from "./files.js";

const { saved } = scratchFiles();
const BERLIN = { timeZone: "Europe/Berlin" };

async function modelOf(text: string, keys: object = {}, time: unknown = 1, rest: object = {}): Promise<Model> {
  const arrivals = { process: "trace", file: saved(text), time: "time", ...keys };
  return (await openDesign({ model: "event", arrivals, server: { time }, ...rest }, ".", {})).firstModel();
}

/** The times since the first, and the warnings. */
async function read(text: string, keys: object = {}): Promise<[number[], string]> {
  const model = await modelOf(text, keys);
  const { times, ticksPerUnit } = traceOf(model) as TraceArrivals;
  return [Array.from(times, (time) => time / ticksPerUnit), model.warnings.join("\n")];
}

const column = (...cells: (string | number)[]): string => `time\n${cells.join("\n")}`;
const fixture = (name: string): string => readFileSync(new URL(`logs/${name}.csv`, import.meta.url), "utf8");
const saying = (pattern: RegExp): string => expect.stringMatching(pattern);
const secondsIn = (cell: string, keys: object = {}): number | undefined =>
  new Timestamps({ prefix: "", ...keys }).read(cell, 1)?.seconds;

describe("a replay of an exported log", () => {
  it.each<[string, object, unknown, number, RegExp]>([
    ["date-and-time", {}, "minutes * 1min", 182.861, /joined with the dates in date/],
    ["date-and-time", { time: ["date", "time"] }, "minutes * 1min", 182.861, /^$/],
    ["date-and-time", { time: "date,time" }, "minutes * 1min", 182.861, /^$/],
    ["date-and-time", { time: ["time", "date"] }, "minutes * 1min", 182.861, /^$/],
    ["stamps", {}, 3, 1.43, /^$/],
    ["stamps-compact", {}, 3, 1.43, /^$/],
    ["serial-dates", {}, "duration + tokens / 1000", 13.3393, /read as a spreadsheet's dates/],
    ["serial-dates", { timeUnit: "d" }, "duration + tokens / 1000", 13.3393, /^$/],
    ["serial-dates-as-text", {}, "duration + tokens / 1000", 13.3393, /^$/],
    ["visits", { time: "arrived" }, "talk", 411.75, /^$/],
    ["visits", { time: "stamp" }, "ended - started", 411.75, /^$/],
  ])("gives the wait of %s with %j", async (name, keys, time, wait, warning) => {
    const model = await modelOf(fixture(name), keys, time);
    const { measures } = await simulateStudy(model, { runner: inlineRunner() });
    expect(measures["wait.mean"].simulation?.estimate).toBeCloseTo(wait, 3);
    expect(model.warnings.join("\n")).toMatch(warning);
  });

  it.each<[string, object, unknown, number, number]>([
    ["requests.jsonl", { time: "timestamp", timeUnit: "ms" }, "20ms * output_length", 4, 0.634667],
    ["access.log", {}, 0.2, 1, 0.2],
  ])("gives the wait of %s", async (name, keys, time, count, wait) => {
    const text = readFileSync(new URL(`logs/${name}`, import.meta.url), "utf8");
    const model = await modelOf(text, keys, time, { server: { count, time } });
    const { measures } = await simulateStudy(model, { runner: inlineRunner() });
    expect(measures["wait.mean"].simulation?.estimate).toBeCloseTo(wait, 6);
  });

  it("is refused if a spreadsheet has rounded its times away, but not for one burst", async () => {
    await expect(read(fixture("stamps-rounded"))).rejects.toThrow(/:2: time: all times are equal, since a spreadsheet/);
    expect(await read(column(1711380000000, 1711380000000))).toEqual([[0, 0], saying(/one burst/)]);
  });
});

describe("a timestamp", () => {
  it("means the same in all its spellings", () => {
    const property = fc.property(
      fc.integer({ min: 0, max: 3e9 }),
      fc.integer({ min: -48, max: 56 }),
      (time, quarters) => {
        const [utc, local] = [new Date(1000 * time), new Date(1000 * (time + 900 * quarters))];
        const [date, clock] = local.toISOString().slice(0, 19).split("T");
        const [weekday, day, month, year] = local.toUTCString().split(/,? /);
        const zone = (quarters < 0 ? "-" : "+") + new Date(9e5 * Math.abs(quarters)).toISOString().slice(11, 16);
        const short = zone.replace(":", "");
        const ordinal = (Date.parse(date) - Date.parse(year)) / 864e5 + 1;
        const spellings = [
          utc.toISOString(),
          utc.toUTCString(),
          utc.toISOString().replace(/[-:]/g, ""),
          `${date}T${clock},0${zone}[Etc/Any]`,
          `${date} ${clock}.000 ${short} XYZ m=+0.25`,
          `${date}_${clock.replaceAll(":", "-")}${short}`,
          `${date.replaceAll("-", "")}-${clock}${zone}`,
          `${year}-${String(ordinal).padStart(3, "0")}T${clock}${zone}`,
          `[${day}/${month}/${year}:${clock} ${short}]`,
          `${weekday} ${month} ${String(+day).padStart(2)} ${clock} ${year} ${short}`,
          `${weekday} ${month} ${day} ${clock} ${short} ${year}`,
          `${weekday} ${month} ${day} ${year} ${clock} GMT${short} (Some Standard Time)`,
        ];
        for (const cell of spellings) expect(secondsIn(cell), cell).toBe(time);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it.each([
    ["2025-W11-1T09:00Z", "2025-03-10T09:00Z"],
    ["2020W537T09", "2021-01-03T09:00Z"],
    ["2025-W01-1", "2024-12-30T00:00Z"],
    ["2025-03-09T24:00:00+01", "2025-03-09T23:00Z"],
    ["Mon Mar 10 09:01:15 PDT 2025", "2025-03-10T16:01:15Z"],
    ["March 10th, 2025 at 9:01 p.m. CET", "2025-03-10T20:01Z"],
    ["10-MAR-25 12.01.15.000000 AM", "2025-03-10T00:01:15Z"],
    ["2025-07-10T09:00[Europe/Berlin]", "2025-07-10T07:00Z"],
  ])("%s is %s", (cell, iso) => {
    expect(secondsIn(cell)).toBe(Date.parse(iso) / 1000);
  });

  it.each<[string[], RegExp, object?, number?]>([
    [["2025-03-10T09:00+01:99"], /:2: time: "\+01:99" is not an offset/],
    [["2025-03-10T09:00+25:00"], /not an offset/],
    [["2025-W53-1"], /not a date/],
    [["03/25 14:00:16"], /neither a number nor a timestamp/],
    [["Dec 31 23:59:59", "Jan  1 00:00:01"], /:3: .*has no year/],
    [["24-03-25 23:59:55", "24-03-26 00:00:05"], /dateOrder to dmy or ymd/, { dateOrder: "ymd" }, 10],
    [["24-03-05 23:59:55", "24-03-06 00:00:05"], /dateOrder to dmy or ymd/, { dateOrder: "ymd" }, 10],
    [["39-12-31 23:59:55", "40-01-01 00:00:05"], /dateOrder to ymd/, { dateOrder: "ymd" }, 10],
    [["0001-01-01T00:00:00Z"], /not a date/],
    [["2025-03-10 09:00 0100"], /not a date/],
    [["09:00:00 2025-03-12"], /neither a number nor a timestamp/],
    [
      ["2025-11-02 01:10 CDT", "2025-11-02 01:20 CST"],
      /several time zones\n.*timeZone/,
      { timeZone: "America/Chicago" },
      4200,
    ],
    [["2025-03-30 01:00 CET", "2025-03-30 04:00"], /has a time zone\n.*timeZone/, BERLIN, 7200],
    [["09:05", "09:07"], /timeUnit to hh:mm or mm:ss/, { timeUnit: "hh:mm" }, 120],
    [["09:05", "09:07"], /timeUnit to hh:mm or mm:ss/, { timeUnit: "mm:ss" }, 2],
  ])("%j is refused, and the remedy works", async (cells, message, remedy, gap) => {
    await expect(read(column(...cells))).rejects.toThrow(message);
    if (remedy) expect(await read(column(...cells), remedy)).toEqual([[0, gap], ""]);
  });

  it.each([
    [["25-03-24 23:59:55", "26-03-24 00:00:05"], 10],
    [["99-12-31 23:59:55", "00-01-01 00:00:05"], 10],
    [["Mar 10 23:59:55", "Mar 11 00:00:05"], 10],
    [["20240325235959999", "20240326000000001"], 0.002],
    [["1711380000000000001", "1711380000000000002"], 1e-9],
    [["350ms", "1m 2s"], 61.65],
    [["23:59:55", "24:00:05", "25:00:05"], 10],
  ])("%j needs no key", async (cells, gap) => {
    const [times, warnings] = await read(column(...cells));
    expect([times[1], warnings]).toEqual([gap, ""]);
  });
});

describe("timeZone", () => {
  it("gives the true gaps across both changes of the clocks, in either order of the rows", async () => {
    const changes = fc.constantFrom(
      ["Europe/Berlin", "2025-10-26T01:00Z"],
      ["Europe/Berlin", "2025-03-30T01:00Z"],
      ["America/New_York", "2024-11-03T06:00Z"],
      ["Australia/Lord_Howe", "2025-04-05T15:00Z"],
    );
    const gaps = fc.array(fc.integer({ min: 300, max: 1200 }), { minLength: 40, maxLength: 40 });
    const property = fc.asyncProperty(changes, gaps, fc.boolean(), async ([timeZone, change], steps, newestFirst) => {
      const times = steps.map((_, row) => steps.slice(0, row).reduce((sum, step) => sum + step, 0));
      const clock = new Intl.DateTimeFormat("sv", { timeZone, dateStyle: "short", timeStyle: "medium" });
      const cells = times.map((time) => clock.format(Date.parse(change) + 1000 * (time - 7000)));
      expect(await read(column(...(newestFirst ? cells.reverse() : cells)), { timeZone })).toEqual([times, ""]);
    });
    await fc.assert(property, { seed: 1, numRuns: 20 });
  });

  it("says what it cannot settle", async () => {
    expect((await read(column("2025-10-26 01:00", "2025-10-26 02:30"), BERLIN))[1]).toMatch(/:3: .*clocks repeat/);
    await expect(read(column("2025-03-30 02:30"), BERLIN)).rejects.toThrow("does not exist in Europe/Berlin");
    await expect(read(column("2025-03-30 02:30"), { timeZone: "BST" })).rejects.toThrow("time zone of a place");
  });

  it("is suggested where the clock goes back at night", async () => {
    const text = column(...["01:40", "02:10", "02:50", "02:05", "02:40", "03:10"].map((time) => `2025-10-26 ${time}`));
    expect((await read(text))[1]).toMatch(/:5: .*arrivals.timeZone/);
    expect(await read(text, BERLIN)).toEqual([[0, 1800, 4200, 5100, 7200, 9000], ""]);
  });

  it("leaves the ends of the log as text and as instants", async () => {
    const file = saved(column("2025-07-01 12:00:00.5", "2025-07-01 10:00"));
    const { first, last } = (await readLog(file, { file, prefix: "", columns: [], ...BERLIN })).findings;
    expect(first).toEqual({ text: "2025-07-01 10:00", line: 3, value: Date.UTC(2025, 6, 1, 8) / 1000, offset: 7200 });
    expect(last.value - first.value).toBe(7200.5);
  });
});

describe("the checks on the times", () => {
  it.each<[string, number[], RegExp]>([
    ["date,time\n3/12/25,23:59\n3/13/25,00:01", [0, 120], /joined/],
    ["date,time\n20250312,23:59:00\n20250313,00:01:00", [0, 120], /joined/],
    [
      "date,time\n2025-03-13 00:00:00,00:01:00\n2025-03-12 00:00:00,23:59:00\n2025-03-12,23:58:00",
      [0, 60, 180],
      /joined/,
    ],
    ["date,time\n990101,0:00:31\n990101,9:00:31\n990102,0:00:32", [0, 32400, 86401], /^.*joined.*$/],
    ["date,time\n45728,09:00:00\n45728,10:00:00\n45729,09:00:01", [0, 3600, 86401], /joined/],
    ["date,time\n45728,0.25\n45728,0.5\n45729,0.375", [0, 21600, 97200], /joined/],
    ["date,time\n20250312,090000\n20250312,100000\n20250313,090001", [0, 3600, 86401], /joined/],
    ["date,time\n2025-03-12,0.5\n2025-03-13,7", [0, 6.5], /^$/],
    ["update_id,time\n45728,09:00:00\n45729,09:01:00", [0, 60], /^$/],
    ["| time | x |\n|---|:---:|\n| 1 | 2 |\n| 3 | 4 |", [0, 2], /^$/],
    ["date,time\n2025-03-12,09:00:00\n2025-03-12,09:01:00", [0, 60], /^$/],
    ["born,time\n1990-03-12,09:01:00\n1971-01-01,09:00:00\n1985-05-05,09:02:00", [0, 60, 120], /time: \[born, time\]/],
    ["time,at\n2025-03-12,09:00:00\n2025-03-12,09:01:00", [0, 0], /time: \[time, at\]/],
    [column(0, 4, 8, 1, 3, 7), [0, 1, 3, 4, 7, 8], /:5: time: the clock seems to start again at "1", after "8"/],
    [column(10, 14, 18, 1, 20, 22), [0, 9, 13, 17, 19, 21], /^$/],
    [column(45355.5, 45356), [0, 0.5], /spreadsheet's dates.*timeUnit to d/],
    [column(20240331, 20240401), [0, 70], /dateOrder to ymd/],
    [column(20240325140016, 20240325140099), [0, 83], /^$/],
  ])("read %j", async (text, times, warning) => {
    expect(await read(text)).toEqual([times, saying(warning)]);
  });

  it("suggest keys that work", async () => {
    expect(await read(column(45355.5, 45356), { timeUnit: "d" })).toEqual([[0, 43200], ""]);
    expect(await read(column(45355.5, 45356), { timeUnit: "s" })).toEqual([[0, 0.5], ""]);
    expect(await read(column(20240331, 20240401), { dateOrder: "ymd" })).toEqual([[0, 86400], ""]);
    expect(await read(column(240331235959, 240401000001), { dateOrder: "ymd" })).toEqual([[0, 2], ""]);
  });
});

describe("durations in a file", () => {
  const calls =
    "time,talk,a,b\n0,0,2025-03-10 09:00:00.1,2025-03-10 09:00:00.4\n1,03:20,3/13/2025 23:59,3/14/2025 00:01";
  const columnsOf = async (...given: Parameters<typeof modelOf>): Promise<number[][]> =>
    Object.values(traceOf(await modelOf(...given))?.columns ?? {}).map((values) => [...values]);

  it("come out in the scenario's unit", async () => {
    expect(await columnsOf(calls, { durationFormat: "hh:mm" }, "talk", { unit: "min" })).toEqual([[0, 200]]);
    expect(await columnsOf("time;talk\n0;1,5 s\n1;350ms", {}, "talk", { unit: "ms" })).toEqual([[1500, 350]]);
    const [b, a] = await columnsOf(calls, {}, "ceil(b - a)", { unit: "100ms" });
    expect([b[0] - a[0], b[1] - a[1]]).toEqual([3, 1200]);
  });

  it.each([
    [calls, "talk", /:3: talk: "03:20" can mean .*\n.*arrivals.durationFormat/],
    [calls, "b", /only a difference/],
    [calls, "b - a / 2", /only a difference/],
    [calls, "a - b", /a is before b in row 1/],
    ["time,talk\n0,350ms\n1,12", "talk", /:3: talk: "12" is not a duration/],
  ])("are refused where they are unclear: %#", async (text, time, message) => {
    await expect(modelOf(text, {}, time)).rejects.toThrow(message);
  });

  it("draw a warning if their unit may be wrong", async () => {
    expect((await modelOf("time,talk\n0,3min", {}, "talk * 1min")).warnings).toEqual([saying(/counts it twice/)]);
    const stamps = "time,a,b\n0,1711380000000,1711380000350";
    expect((await modelOf(stamps, {}, "b - a")).warnings).toEqual([saying(/\(b - a\) \* 1ms/)]);
    expect((await modelOf(stamps, {}, "(b - a) * 1ms")).warnings).toEqual([]);
  });

  it("draw a warning if the unit in their heading is not the scenario's", async () => {
    const text = "at_ms,Talk (min)\n0,3\n5,4";
    const keys = { time: "at_ms", columns: { talk: "Talk (min)" } };
    const { warnings } = await modelOf(text, keys, "talk");
    expect([...warnings].sort()).toEqual([saying(/arrivals.timeUnit to ms/), saying(/write talk \* 1min/)]);
    expect((await modelOf(text, { ...keys, timeUnit: "ms" }, "talk * 1min")).warnings).toEqual([]);
    const sample = { dist: "empirical", file: saved(text), column: "Talk (min)" };
    expect((await modelOf(column(0, 1), {}, sample)).warnings).toEqual([saying(/server.time.timeUnit to min/)]);
    expect((await modelOf(column(0, 1), {}, sample, { unit: "min" })).warnings).toEqual([]);
  });

  it("make an empirical distribution", async () => {
    const sample = async (text: string, keys: object = {}): Promise<number[]> => [
      ...(await readSample(saved(text), { file: "", prefix: "", nanoseconds: 1e6, ...keys })),
    ];
    expect(await sample("350ms\n1.5s\n")).toEqual([350, 1500]);
    expect(await sample(calls, { column: "talk", durationFormat: "mm:ss" })).toEqual([0, 200000]);
    expect(await sample(calls, { column: "b - a" })).toEqual([300, 120000]);
    const months = "a,b\n1/2/2025 23:59,1/3/2025 0:01\n1/12/2025 0:00,2/1/2025 0:00\n2/13/2025 0:00,2/13/2025 0:01";
    expect(await sample(months, { column: "b-a" })).toEqual([60000, 120000, 20 * 864e5]);
    expect(await sample("a,b\n202403252359,202403260001", { column: "b - a" })).toEqual([120000]);
    const epoch = "a,b\n1711380000,1711380002";
    await expect(sample(epoch, { column: "b - a" })).rejects.toThrow(/:2: b - a: .*\n.*timeUnit to s/);
    expect(await sample(epoch, { column: "b - a", hasUnit: true })).toEqual([2]);
    const night = "a,b\n2025-10-26 02:50,2025-10-26 02:10";
    expect(await sample(night, { column: "b - a", ...BERLIN })).toEqual([1200000]);
  });
});
