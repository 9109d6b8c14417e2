import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { resultTable } from "../../src/report/table.js";
import type { Result } from "../../src/result.js";
import type { Model, TraceArrivals } from "../../src/scenario/model/model.js";
import { traceOf, writtenRows } from "../../src/scenario/model/trace.js";
import { withArrivalsPlaced } from "../../src/simulation/replay/placement.js";
import { simulateStudy } from "../../src/study/index.js";
import { openDesign } from "../../src/traces/open-design.js";
import { digest } from "../../src/workers/digest.js";
import { inlineRunner } from "../../src/workers/inline.js";
import { JobValidator } from "../../src/workers/redis/job-validation.js";
import type { FetchArray } from "../../src/workers/redis/traces.js";
import { arraysOf, messageFor } from "../../src/workers/redis/wire.js";
import { scratchFiles } from "./files.js";

const { saved } = scratchFiles();

async function modelOf(text: string, keys: object, rest: object = {}): Promise<Model> {
  const arrivals = { process: "trace", file: saved(text), ...(!("gaps" in keys) && { time: "time" }), ...keys };
  const server = "stations" in rest ? { model: "network" } : { model: "event", server: { time: 1 } };
  return (await openDesign({ ...server, arrivals, ...rest }, ".", {})).firstModel();
}

const traceIn = (model: Model): TraceArrivals => traceOf(model) as TraceArrivals;
const run = (model: Model): Promise<Result> => simulateStudy(model, { runner: inlineRunner() });
const estimate = ({ measures }: Pick<Result, "measures">, name: string): number =>
  measures[name].simulation?.estimate as number;
const fixture = (name: string): string => readFileSync(new URL(`logs/${name}.csv`, import.meta.url), "utf8");
const table = (...lines: (string | number)[]): string => lines.join("\n");
const warningsOf = async (text: string, keys: object = {}): Promise<string> =>
  (await modelOf(text, keys)).warnings.join("\n");

/** The rows that were kept, counted from 1. */
async function kept(text: string, keys: object, rest?: object): Promise<number[]> {
  const trace = traceIn(await modelOf(text, keys, rest));
  return Array.from(trace.times, (_, index) => writtenRows(trace)(index) + 1);
}

/** The key and the value that a warning tells the user to write. */
function remedyIn(warning: string): Record<string, unknown> {
  const [, key, value] = /(?:write|as in) arrivals\.(\w+): (.+?)(?: in place of|, and |\.$)/m.exec(warning) as string[];
  const [, column, cell] = /^\{ (.+): (.+) \}$/.exec(value) ?? [];
  return { [key]: column ? { [column]: cell } : value };
}

describe("where", () => {
  const CALLS = table(
    "time;queue;talk;code;held",
    "2025-03-10 09:00:00;Sales;00:06:24;200;1,5",
    "2025-03-10 09:00:07;support;00:00:00;404;0",
    "2025-03-10 10:01:31;Sales and Support;;200,0;N/A",
    "2025-03-11 09:30:02;sales;00:00:20;500;300",
  );

  it.each<[unknown, number[]]>([
    [{ queue: "sales" }, [1, 4]],
    [{ queue: ["support", "Sales and Support"] }, [2, 3]],
    [{ code: 200 }, [1, 3]],
    [{ code: [">= 400", "< 500"] }, [2]],
    [{ queue: "!= sales", code: 200 }, [3]],
    ["talk > 0", [1, 4]],
    ["talk >= 1min", [1]],
    ["talk<=20", [2, 4]],
    ['talk != ""', [1, 2, 4]],
    ["held > 1.4 and held < 2", [1]],
    ['queue = "Sales and Support" or code == 500', [3, 4]],
    [["code < 500", { queue: "sales" }], [1]],
    ["held > talk", [4]],
    ["time >= 2025-03-11", [4]],
    ["time < 09:45", [1, 2, 4]],
  ])("keeps the rows that meet %j", async (where, rows) => {
    expect(await kept(CALLS, { where })).toEqual(rows);
    expect(await warningsOf(CALLS, { where })).toBe("");
  });

  it("does not read the other cells of a row that it leaves out", async () => {
    const text = table("time,kind,size", "soon,note,?", "1,job,2", "Total,,", "4,job,3");
    expect(await kept(text, { where: { kind: "job" } }, { server: { time: "size" } })).toEqual([2, 4]);
    await expect(kept(text, {})).rejects.toThrow(/:2: time: "soon"/);
  });

  it("reads numbers again once a later cell has shown their mark", async () => {
    const text = table("time;size", "1;1.200", "2;900", "5;2.000.000");
    expect(await kept(text, { where: "size > 1000" })).toEqual([1, 3]);
  });

  it("names a value or a column that it cannot find, and cells that it cannot compare", async () => {
    await expect(kept(CALLS, { where: { queue: "suport" } })).rejects.toThrow(/no row meets.*\n.*Did you mean support/);
    await expect(kept(CALLS, { where: "tlak > 0" })).rejects.toThrow(/no column "tlak"\n.*Did you mean talk/);
    await expect(kept(CALLS, { where: "talk" })).rejects.toThrow(/does not compare/);
    await expect(kept(CALLS, { where: "code > 1 and code < 2 or code = 3" })).rejects.toThrow(/mixes and with or/);
    expect(await warningsOf(CALLS, { where: { queue: ["sales", "suport"] } })).toMatch(
      /"suport". Did you mean support/,
    );
    expect(await warningsOf(table("time,size", "1,5", "2,1O"), { where: "size > 0" })).toMatch(/:3: size: "1O" cannot/);
  });

  it("follows a swept value or parameter", async () => {
    const arrivals = { process: "trace", file: saved(CALLS), time: "time", where: "code > least" };
    const scenario = { model: "event", parameters: { least: 0 }, arrivals, server: { time: 1 } };
    const design = await openDesign({ ...scenario, sweep: { least: [0, 300, 450] } }, ".", {});
    const models = [0, 1, 2].map((index) => design.instance(design.setting(index)).model);
    expect(models.map((model) => traceIn(model).times.length)).toEqual([4, 2, 1]);
  });

  it("chooses the values of an empirical distribution", async () => {
    const time = { dist: "empirical", file: saved(fixture("metrics")), column: "metric_value" };
    const open = (keys: object): Promise<Model> => modelOf("time\n0", {}, { server: { time: { ...time, ...keys } } });
    expect((await open({})).warnings.join()).toMatch(/server.time.where: \{ metric_name: http_req_duration \}/);
    const { samples, warnings } = await open({ where: { metric_name: "http_req_duration" } });
    const durations = fixture("metrics").match(/(?<=^http_req_duration,\d+,)[\d.]+/gm) ?? [];
    expect([...(samples?.["server.time"] ?? [])]).toEqual(durations.map(Number).sort((a, b) => a - b));
    expect(warnings).toEqual([]);
  });
});

describe("from and to", () => {
  const stamps = (zone: string): string =>
    table(
      "time",
      ...["10 23:50:00", "10 23:55:00", "11 00:00:00.5", "11 00:10:00"].map((time) => `2025-03-${time}${zone}`),
    );
  const epochs = table("time", ...[0, 300e3, 600.5e3, 1200e3].map((time) => Date.UTC(2025, 2, 10, 23, 50) + time));

  it.each<[object, number[]]>([
    [{ from: "2025-03-10 23:55:00", to: "2025-03-11 00:10" }, [2, 3]],
    [{ to: "2025-03-11" }, [1, 2]],
    [{ from: "23:51", to: "00:05" }, [2, 3]],
    [{ from: "00:00:00.5" }, [3, 4]],
    [{ from: "5min", to: "20min" }, [2, 3]],
  ])("cut %j from timestamps with or without a zone, and from times since 1970", async (keys, rows) => {
    for (const text of [stamps(""), stamps("+05:30"), epochs]) expect(await kept(text, keys)).toEqual(rows);
  });

  it("take a clock time from an override as a time, not as a range", async () => {
    const scenario = { model: "event", arrivals: { process: "trace", file: saved(stamps("")) }, server: { time: 1 } };
    const overrides = {
      "arrivals.from": "23:51",
      "arrivals.to": "2025-03-11 00:10",
      "arrivals.where": "time > 00:00:01",
    };
    expect((await openDesign(scenario, ".", { overrides })).firstModel().traceSummary?.rows).toBe(1);
  });

  it("take a zone of their own, and numbers as the column has them", async () => {
    expect(await kept(stamps("+01:00"), { from: "2025-03-10T23:00:00Z" })).toEqual([3, 4]);
    const text = table("time", 100.1, 200.2, 300.3, 400.4);
    expect(await kept(text, { from: 200.2, to: 400.4, timeUnit: "ms" })).toEqual([2, 3]);
    expect(await kept(text, { from: "0.3s", timeUnit: "ms" })).toEqual([3, 4]);
  });

  it("need no valid cells outside the stretch, and refuse a stretch that is empty or unclear", async () => {
    const text = table("time,size", "1,?", "2,5", "9,");
    expect(await kept(text, { from: 2, to: 9 }, { server: { time: "size" } })).toEqual([2]);
    await expect(kept(text, { from: 10 })).rejects.toThrow(/the times run from 1 to 9/);
    await expect(kept(text, { from: "2025-03-10" })).rejects.toThrow(/arrivals.from: .*have none/);
    await expect(kept(table("time", "2025-03-10 08:00", "2025-03-12 08:00"), { to: "09:00" })).rejects.toThrow(
      /Add it/,
    );
  });
});

it("warns if durationFormat makes minutes of a time of day in where", async () => {
  const text = table("time,talk", "08:30:00,03:20", "09:10:00,01:05", "09:12:30,04:00");
  const warningsFor = (where: string): Promise<string> => warningsOf(text, { durationFormat: "mm:ss", where });
  expect(await warningsFor("time >= 09:00")).toMatch(/09:00 in arrivals.where was taken as minutes:seconds/);
  expect(await warningsFor("talk >= 02:00")).toBe("");
});

describe("gaps", () => {
  it("add up to the times that they were taken from, without rounding", async () => {
    await fc.assert(
      fc.asyncProperty(fc.array(fc.nat(5e6), { minLength: 2, maxLength: 40 }), fc.boolean(), async (gaps, hasUnit) => {
        const text = table("gap", ...gaps.map((gap) => (hasUnit ? `${gap}ms` : gap / 1000)));
        const { times, ticksPerUnit } = traceIn(await modelOf(text, { gaps: "gap" }));
        const sums = gaps.map((_, row) => gaps.slice(1, row + 1).reduce((sum, gap) => sum + gap, 0));
        expect(Array.from(times, (time) => time * (1000 / ticksPerUnit))).toEqual(sums);
      }),
      { seed: 1, numRuns: 25 },
    );
  });

  it("let time pass in rows that are left out, and may begin with an empty cell", async () => {
    const model = await modelOf(table("gap,kind", ",a", "2,b", "3,a"), { gaps: "gap", where: { kind: "a" } });
    expect([...traceIn(model).times]).toEqual([0, 5]);
    expect(model.warnings.join()).toMatch(/still count as time/);
  });

  it.each([
    ["PT2S", "PT5S", "PT1S"],
    ["+2", "+5", "+1"],
  ])("let time pass in a row that is left out, when written as %s", async (first, second, third) => {
    const text = table("gap,kind", `${first},a`, `${second},b`, `${third},a`);
    const { times, ticksPerUnit } = traceIn(await modelOf(text, { gaps: "gap", where: { kind: "a" } }));
    expect(times[1] / ticksPerUnit).toBe(6);
  });

  it("warn of a row of units or a summary row that was taken as an arrival", async () => {
    const warningsIn = (...lines: (string | number)[]): Promise<string> => warningsOf(table(...lines), { gaps: "gap" });
    expect(await warningsIn("gap", "-", 2, 5, 1)).toMatch(/:2: gap: "-" may begin a row of units/);
    expect(await warningsIn("id,gap", "1,2", "2,5", "Total,7")).toMatch(/:4: gap: "Total" may begin a summary row/);
    expect(await warningsIn("id,gap", "1,-", "2,5", "3,1")).toBe("");
    expect(await warningsIn("gap", "NA", 2, 5, 1)).toBe("");
  });

  it("are refused if negative, and doubted if they are in order", async () => {
    await expect(kept(table("gap", 1, -2), { gaps: "gap" })).rejects.toThrow(/:3: gap: "-2" is negative/);
    expect(await warningsOf(table("t", 1, 3, 4, 8, 9, 15), { gaps: "t" })).toMatch(/name the column in arrivals.time/);
  });
});

describe("count", () => {
  const counts = (...rows: string[]): string => table("time,calls", ...rows);
  async function intervalsOf(text: string, keys: object = {}): Promise<[number[][], string]> {
    const model = await modelOf(text, { count: "calls", ...keys });
    const { starts = [], lengths = [], counts = [] } = traceIn(model).intervals ?? {};
    return [Array.from(starts, (start, row) => [start, lengths[row], counts[row]]), model.warnings.join("\n")];
  }

  it("places the arrivals uniformly, and afresh in each replication", async () => {
    // Of two arrivals in 10 s, the second waits (1 - d)+ at a distance d of density (10 - d) / 50: 29/300 on average.
    const text = counts(...Array.from({ length: 400 }, (_, row) => `${20 * row},2`));
    const result = await run(await modelOf(text, { count: "calls", interval: 10 }));
    const { low = 0, high = 0 } = result.measures["wait.mean"].simulation ?? {};
    expect(high).toBeGreaterThan(low);
    expect(Math.abs(estimate(result, "wait.mean") - 29 / 600)).toBeLessThan(high - low);
    expect(result.run?.exactReplay).toBeUndefined();
  });

  it("mixes the rows of one interval, and keeps each arrival's class and columns together", async () => {
    const text = table("time,calls,tier,size", "0,0,a,1", "10,50,a,1", "10,50,b,2", "20,1,b,2");
    const model = await modelOf(
      text,
      { count: "calls", classes: ["a", "b"], class: "tier" },
      { server: { time: "size" } },
    );
    const { times, classes = [], columns } = traceIn(withArrivalsPlaced(model, { seed: 1, stage: "steps", index: 0 }));
    expect(Array.from(times, (time) => Math.floor(time / 10))).toEqual([...Array(100).fill(1), 2]);
    expect([...columns.size]).toEqual(Array.from(classes, (index) => index + 1));
    expect(new Set(classes.slice(0, 30)).size).toBe(2);
  });

  it("gives each interval of a schedule its count, in a network too", async () => {
    const rest = {
      stations: { desk: { server: { time: 0.001 } } },
      schedule: { step: "5min" },
      run: { replications: 4 },
      measures: ["throughput"],
    };
    const text = counts("2025-03-10 08:10,4", "2025-03-10 08:05,9", "2025-03-10 08:00,0");
    const { intervals = [] } = await run(await modelOf(text, { count: "calls" }, rest));
    expect(intervals.map(({ measures }) => Math.round(300 * estimate({ measures }, "throughput")))).toEqual([0, 9, 4]);
  });

  it("says what it made of missing or uneven intervals, and interval settles that", async () => {
    const text = counts("0,3", "10,4", "30,5", "40,1");
    const [missing, warning] = await intervalsOf(text);
    expect(missing.map(([, length]) => length)).toEqual([10, 10, 10, 10]);
    expect(warning).toMatch(/not evenly spaced.*arrivals.interval/);
    expect(await intervalsOf(text, { interval: 10 })).toEqual([missing, ""]);
    expect(await intervalsOf(text, { interval: "next", from: 10, to: 30 })).toEqual([[[0, 20, 4]], ""]);
    await expect(intervalsOf(text, { interval: 20 })).rejects.toThrow(/longer than the time from one row/);
    const together = await run(await modelOf(text, { count: "calls", interval: 0 }));
    expect(estimate(together, "wait.mean")).toBeCloseTo((3 + 6 + 10) / 13, 12);
    expect(together.run?.exactReplay).toBe(true);
  });

  it("doubts a running total, and takes its increases when told to", async () => {
    const text = counts("0,100", "10,103", "20,104", "30,110", "40,112", "50,119");
    expect((await intervalsOf(text))[1]).toMatch(/arrivals.cumulative/);
    const [intervals, warning] = await intervalsOf(text, { cumulative: true });
    expect([intervals, warning]).toEqual([[3, 1, 6, 2, 7].map((count, row) => [10 * row, 10, count]), ""]);
    expect((await intervalsOf(text, { cumulative: true, from: 10, to: 30 }))[0]).toEqual([
      [0, 10, 1],
      [10, 10, 6],
    ]);
    expect((await intervalsOf(`${text}\n60,2`, { cumulative: true }))[0].at(-1)).toEqual([50, 10, 2]);
  });

  it("takes intervals that are labelled by both ends, and never their ends for time zones", async () => {
    const expected = [
      [
        [0, 1800, 3],
        [1800, 1800, 4],
        [3600, 1800, 5],
      ],
      "",
    ];
    const rows = ["11:30-12:00,3", "12PM - 12:30PM,4", "12:30-13:00,5"];
    expect(await intervalsOf(counts(...rows))).toEqual(expected);
    const dated = table("date,time,calls", ...rows.map((row) => `2025-03-10,${row}`));
    expect(await intervalsOf(dated, { time: ["date", "time"] })).toEqual(expected);
    await expect(kept(counts(...rows), {})).rejects.toThrow(/is an interval.*\n.*arrivals.count/);
    const joined = ["08:00-08:30", "08:30-09:00", "09:00-09:30"].map((label) => `2025-03-10 ${label},1`);
    await expect(intervalsOf(counts(...joined))).rejects.toThrow(/end of its interval/);
  });

  it("refuses what is no count", async () => {
    await expect(intervalsOf(counts("0,2.5", "1,1"))).rejects.toThrow(/:2: calls: "2.5" is not a whole/);
    await expect(intervalsOf(counts("0,", "1,1"))).rejects.toThrow(/count is missing/);
    await expect(intervalsOf(counts("0,1e12", "1,1"))).rejects.toThrow(/at most 50000000/);
    await expect(intervalsOf(counts("0,5"))).rejects.toThrow(/Set arrivals.interval/);
  });

  it("reaches a worker whole", async () => {
    const model = await modelOf(counts("0,0", "10,4", "20,2"), { count: "calls" });
    const arrays = new Map(arraysOf(model).map((array) => [digest(array), array]));
    const validator = new JobValidator((async (name: string) => arrays.get(name)) as FetchArray);
    const job = await validator.validate(messageFor({ type: "simulate", model, replications: [] }));
    expect(traceIn(job.model)).toEqual(traceIn(model));
  });
});

describe("patience from a column", () => {
  // With 10 s of service, the second leaves at 0.3, the third starts at 10, and the fourth leaves at 15.
  const text = table("time,patience,tier", "0,0s,a", "0.1,200ms,b", "1,00:00:09,a", "2,13s,b");
  const queue = { patience: "patience" };
  const server = { time: 10 };

  it.each<[string, object]>([
    ["a station", { queue, server }],
    ["a schedule", { queue, server, schedule: { step: 1 } }],
    ["a network", { stations: { gate: { server: { time: 0 }, next: "desk" }, desk: { queue, server } } }],
  ])("is that of each customer's row, at %s", async (_, rest) => {
    const result = await run(await modelOf(text, {}, { ...rest, measures: ["abandonment"] }));
    expect([estimate(result, "abandonment"), estimate(result, "delay.mean")]).toEqual([0.5, 14.5]);
    expect([result.run?.exactReplay, result.warnings]).toEqual([true, []]);
  });

  it("may differ by class, gives way to a parameter, and cannot be negative", async () => {
    const byClass = { queue: { patience: { b: "2 * patience" } }, server };
    expect(
      estimate(await run(await modelOf(text, { classes: ["a", "b"], class: "tier" }, byClass)), "abandonment"),
    ).toBe(0.25);
    expect(
      estimate(await run(await modelOf(text, {}, { queue, server, parameters: { patience: 1 } })), "abandonment"),
    ).toBe(0.75);
    await expect(modelOf(table("time,patience", "0,-1"), {}, { queue })).rejects.toThrow(
      /queue.patience: .*patience = -1/,
    );
  });
});

it("a network under a schedule starts its last batch once nobody else can join it", async () => {
  const oven = { server: { time: 2, batch: { max: 5, threshold: 5 } } };
  const delay = async (count: number[]): Promise<number> => {
    const stations = { gate: { server: { count: "open", time: 1 }, next: "oven" }, oven };
    const schedule = { step: 50, values: { open: count } };
    return estimate(await run(await modelOf(table("time", 0, 51), {}, { stations, schedule })), "delay.mean");
  };
  expect(await delay([1, 1, 1, 1])).toBe((54 + 3) / 2);
  expect(await delay([1, 0, 1, 1])).toBe((103 + 52) / 2);
});

describe("the look before a replay", () => {
  it.each<[string, object, object, number, number | undefined]>([
    ["counts", { time: "start" }, { count: 20, time: 180 }, 614, undefined],
    ["metrics", { time: "timestamp" }, { time: "metric_value * 1ms" }, 10, 0.1938],
    ["gaps", { time: null }, { time: 3 }, fixture("gaps").trim().split("\n").length - 1, 1.704335],
  ])("gives a remedy for %s that leads to the right answer", async (name, keys, server, customers, wait) => {
    const { warnings } = await modelOf(fixture(name), keys, { server });
    expect(warnings).toHaveLength(1);
    const result = await run(await modelOf(fixture(name), { ...keys, ...remedyIn(warnings[0]) }, { server }));
    expect(result.warnings).toEqual([]);
    expect(result.run?.customers).toBe(customers * (result.run?.replications ?? 0));
    if (wait !== undefined) expect(estimate(result, "wait.mean")).toBeCloseTo(wait, 6);
  });

  const seconds = [0, 7, 9, 20, 26, 41, 43, 44, 50, 58, 59];
  const stamps = seconds.map((second) => `2025-03-10T09:00:${String(second).padStart(2, "0")}+02:00`);
  it.each<[string, (string | number)[]]>([
    ["1970", [...stamps.slice(0, 5), "1970-01-01T00:00:00Z", ...stamps.slice(5)]],
    ["9999", ["9999-12-31T00:00:00Z", ...stamps]],
    ["0 among times since 1970", [0, ...seconds.map((second) => 1741600000000 + 1000 * second)]],
    ["a huge number", [...seconds, 1e7]],
  ])("finds a stray row of %s, and its remedy removes just that", async (_, cells) => {
    const text = table("time", ...cells);
    const warning = (await warningsOf(text)).split("\n").find((line) => / far /.test(line)) ?? "";
    const { traceSummary, warnings } = await modelOf(text, remedyIn(warning));
    expect(traceSummary).toMatchObject({ rows: 11, leftOut: 1, duration: 59 });
    expect(warnings).toEqual([]);
  });

  it("keeps the start of each job from a log of starts and ends", async () => {
    const text = table("time,event", "0,job_start", "3,job_start", "4,job_end", "9,job_end");
    expect(await kept(text, remedyIn(await warningsOf(text)))).toEqual([1, 2]);
  });

  it("warns of one burst and of shuffled timestamps, but keeps their figures", async () => {
    const burst = await run(await modelOf(table("time", 5, 5, 5), {}));
    expect([estimate(burst, "wait.mean"), burst.warnings.join()]).toEqual([1, expect.stringMatching(/one burst/)]);
    expect(await warningsOf(table("time", ...stamps.map((_, row) => stamps[(5 * row) % 11])))).toMatch(
      /no order at all/,
    );
  });

  it("says nothing of an ordinary log, whether oldest or newest first", async () => {
    const rows = stamps.map((stamp, row) => `${stamp},${row},${row % 3 ? "GET" : "POST"},${(37 * row) % 100}`);
    for (const own of [rows, rows.toReversed()])
      expect(await warningsOf(table("time,id,method,bytes", ...own))).toBe("");
  });

  it("says what was read", async () => {
    const result = await run(await modelOf(table("time", ...stamps), { to: "09:00:21" }));
    const [first, last] = ["2025-03-10 09:00:00", "2025-03-10 09:00:20"];
    expect(result.trace).toMatchObject({ rows: 4, leftOut: 7, arrivals: 4, first, last, duration: 20, rate: 0.15 });
    expect(resultTable(result)).toMatch(/Read 4 rows of .* \(7 more left out\): 2025-03-10 09:00:00 to .*, 0.15 per s/);
  });
});

describe("a clock that may be misread", () => {
  /** Four rows at each of 40 times, which are 3,000 apart. */
  const coarse = table("time,size", ...Array.from({ length: 160 }, (_, row) => `${3000 * (row >> 2)},${row + 1}`));
  const replayed = async (keys: object, text = coarse): Promise<Result> =>
    run(await modelOf(text, keys, { server: { time: 0.5 } }));

  it("warns of plain numbers that leave the servers idle, until their unit is given", async () => {
    expect((await replayed({})).warnings.join()).toContain("were read in s");
    expect((await replayed({ timeUnit: "s" })).warnings.join()).not.toContain("were read in s");
  });

  it("warns of a coarse clock, but not of groups at irregular times", async () => {
    expect((await replayed({ timeUnit: "ms" })).warnings.join()).toContain("about 4 rows share each time");
    const groups = table("time", ...Array.from({ length: 160 }, (_, row) => (row >> 2) ** 2));
    expect((await replayed({ timeUnit: "s" }, groups)).warnings).toEqual([]);
  });

  it("spreads each row over its step with count: 1, or keeps the groups with interval: 0", async () => {
    const together = await replayed({ timeUnit: "ms", count: 1, interval: 0 });
    expect(estimate(together, "wait.mean")).toBeCloseTo((0 + 0.5 + 1 + 1.5) / 4, 12);
    expect(together.warnings).toEqual([]);
    const model = await modelOf(coarse, { timeUnit: "ms", count: 1 }, { server: { time: "size" } });
    expect(model.warnings).toEqual([]);
    const { times, columns, ticksPerUnit } = traceIn(withArrivalsPlaced(model, { seed: 1, stage: "main", index: 0 }));
    expect(new Set(times).size).toBe(160);
    const steps = Array.from(times, (time) => Math.floor(time / ticksPerUnit / 3));
    expect(steps).toEqual(Array.from(columns.size, (size) => (size - 1) >> 2));
  });
});
