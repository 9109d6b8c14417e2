import { readFileSync } from "node:fs";
import seedrandom from "seedrandom";
import { describe, expect, it } from "vitest";
import { distribution } from "../../src/distributions/index.js";
import type { FitResult } from "../../src/fit-result.js";
import { fitScenario } from "../../src/report/fit.js";
import { fitPage } from "../../src/report/html/fit/fit-page.js";
import { checkScenario } from "../../src/scenario/index.js";
import { arrivalRate } from "../../src/scenario/model/arrival-rate.js";
import type { EventModel, TraceArrivals } from "../../src/scenario/model/model.js";
import { traceOf } from "../../src/scenario/model/trace.js";
import { separateRuns, simulateStudy } from "../../src/study/simulate.js";
import { candidatesFor } from "../../src/traces/fit/candidates.js";
import { fitTrace } from "../../src/traces/fit/index.js";
import { fitMmpps } from "../../src/traces/fit/mmpp.js";
import { fitSchedules } from "../../src/traces/fit/schedules.js";
import { fitFamilies } from "../../src/traces/fit/service-families.js";
import { describeTraffic } from "../../src/traces/fit/trace-statistics.js";
import { inlineRunner } from "../../src/workers/inline.js";
import { readScenario } from "../scenario/support.js";

type Exponential = (mean: number) => number;

function timesOf(count: number, gap: (exponential: Exponential, row: number) => number, seed = "fit"): number[] {
  const random = seedrandom.tychei(seed);
  let now = 0;
  return Array.from({ length: count }, (_, row) => (now += gap((mean) => -mean * Math.log1p(-random()), row)));
}

/** Rate 0.5 for a mean of 30, then rate 6 for a mean of 10. */
function bursts(count: number): number[] {
  let state = 0;
  return timesOf(count, (exponential) => {
    for (let gap = 0; ; state = 1 - state) {
      const [arrival, change] = [exponential([2, 1 / 6][state]), exponential([30, 10][state])];
      gap += Math.min(arrival, change);
      if (arrival < change) return gap;
    }
  });
}

function asTrace(times: number[]): TraceArrivals {
  return traceOf(checkScenario({ arrivals: { process: "trace", times }, server: { time: 1 } })) as TraceArrivals;
}

function fitted(arrivals: object, rest: object, placeholder = false, runs = 0): Promise<FitResult> {
  const scenario = { model: "event", arrivals: { process: "trace", ...arrivals }, run: { budget: 1e5 }, ...rest };
  const simulate = (model: Parameters<typeof simulateStudy>[0]) =>
    simulateStudy(model, { runner: inlineRunner() }).catch((error: Error) => error.message);
  return fitTrace({
    scenario,
    model: checkScenario(scenario),
    placeholder,
    simulate,
    separateRuns: (model, names, count, length) =>
      separateRuns(model, names, Math.min(count, runs), length, { runner: inlineRunner() }),
  });
}

const near = (value: number, truth: number, share: number): void =>
  expect(Math.abs(value / truth - 1)).toBeLessThan(share);

const poisson = timesOf(5000, (exponential) => exponential(0.5));

describe("describeTraffic", () => {
  it("measures gaps that alternate", () => {
    const { rate, gaps, windows } = describeTraffic(asTrace(timesOf(201, (_, row) => (row % 2 ? 0.5 : 1.5))));
    expect([rate, gaps]).toEqual([1, { scv: 0.25, correlation: -199 / 200, longest: 1.5, ties: 0 }]);
    expect(windows).toEqual([
      { length: 1, dispersion: 1, peakRate: 2 },
      { length: 10, dispersion: 0, peakRate: 1 },
    ]);
  });
});

describe("the candidates", () => {
  it("recover a modulated process", () => {
    const [{ rates, switching }] = fitMmpps(asTrace(bursts(15000)), 0);
    near(rates[0], 0.5, 0.1);
    near(rates[1], 6, 0.1);
    near(switching[0][1], 1 / 30, 0.25);
    near(switching[1][0], 1 / 10, 0.25);
  });

  it("see no states in Poisson arrivals", () => {
    expect(fitMmpps(asTrace(poisson), 0)).toEqual([]);
  });

  it.each(["event", "slotted"])("all have the rate of the trace: %s", (model) => {
    const trace = asTrace(bursts(2000).map((time) => 10 * time));
    const traffic = describeTraffic(trace);
    const candidates = candidatesFor(trace, traffic, model === "slotted");
    expect(candidates.length).toBeGreaterThan(2);
    for (const { arrivals } of candidates) {
      near(arrivalRate(checkScenario({ model, arrivals, server: { time: 1 } })), traffic.rate, 1e-3);
    }
  });
});

/** Poisson arrivals with the rate `rateAt`, by thinning those with the rate `most`. */
function varying(span: number, most: number, rateAt: (time: number) => number): number[] {
  const random = seedrandom.tychei("thinning");
  const all = timesOf(Math.ceil(1.2 * span * most), (exponential) => exponential(1 / most));
  return all.filter((time) => time < span && random() * most < rateAt(time));
}

describe("patterns in the rate", () => {
  const found = (times: number[], unit = "s") => {
    const model = checkScenario({ model: "event", unit, arrivals: { process: "trace", times }, server: { time: 1 } });
    return fitSchedules(model, traceOf(model) as TraceArrivals);
  };
  const daily = (hour: number): number => 20 - 15 * Math.cos((2 * Math.PI * hour) / 24);

  it("are seldom seen in Poisson arrivals, over minutes or weeks", () => {
    const alarms = Array.from({ length: 200 }, (_, seed) =>
      found(
        timesOf(30 + seed, (exponential) => exponential(2), String(seed)),
        seed % 2 ? "h" : "s",
      ),
    ).filter(({ patterns }) => patterns.length > 0);
    // At the promised 1 in 500, three or more would come in under 1 such test of 100.
    expect(alarms.length).toBeLessThan(3);
  });

  it("are not seen in short bursts, nor in even gaps", () => {
    expect(found(bursts(15000)).patterns).toEqual([]);
    expect(found(timesOf(500, () => 7)).patterns).toEqual([]);
  });

  it("follow the time of day, at the true rates", () => {
    const { patterns, scheduled } = found(varying(240, 35, daily), "h");
    expect(patterns).toMatchObject([{ period: "day" }]);
    const { repeat, values } = scheduled[0].schedule as { repeat: boolean; values: { demand: number[] } };
    const step = 24 / values.demand.length;
    expect([repeat, step <= 3]).toEqual([true, true]);
    for (const [i, count] of values.demand.entries())
      expect(Math.abs(count - step * daily((i + 0.5) * step))).toBeLessThan(4 * Math.sqrt(count / 10));
  });

  it("follow the week if weekends are quiet", () => {
    const times = varying(21 * 24, 35, (hour) => daily(hour) * (hour % 168 < 120 ? 1 : 0.2));
    expect(found(times, "h").patterns.map(({ period }) => period)).toEqual(["day", "week"]);
  });

  it("have the true rates although the first step is covered only in part", () => {
    const times = varying(7200, 4, (time) => (time < 3600 ? 4 : 1)).filter((time) => time > 3300);
    const [{ lowestRate, highestRate }] = found(times).patterns;
    near(lowestRate, 1, 0.2);
    near(highestRate, 4, 0.2);
  });

  it("take one busy morning for a change, not for a daily pattern", () => {
    const times = varying(120, 40, (hour) => (hour > 56 && hour < 60 ? 40 : 8));
    expect(found(times, "h").patterns.map(({ period }) => period)).toEqual([null]);
  });
});

describe("the families of service times", () => {
  const sample = (count: number, draw: (exponential: Exponential) => number): Float64Array => {
    const times: number[] = [];
    timesOf(count, (exponential) => times.push(draw(exponential)));
    return Float64Array.from(times).sort();
  };
  const normal = (exponential: Exponential): number =>
    Math.sqrt(exponential(2)) * Math.cos(2 * Math.PI * Math.exp(-exponential(1)));

  it.each<[string, (exponential: Exponential) => number]>([
    ["constant", () => 3],
    ["exponential", (exponential) => exponential(3)],
    ["gamma", (exponential) => exponential(1) + exponential(1)],
    ["lognormal", (exponential) => Math.exp(0.7 * normal(exponential))],
    ["empirical", (exponential) => (exponential(1) < 1 ? 1 : 10) + exponential(0.2)],
  ])("include %s", (name, draw) => {
    expect(fitFamilies(sample(4000, draw), false).best).toBe(name);
  });

  it.each([8, 1.5])("keep the moments of many values with a Pareto tail of index %d", (index) => {
    const { mean, cv, candidates } = fitFamilies(
      sample(7777, (exponential) => Math.exp(exponential(1 / index))),
      false,
    );
    const scenario = {
      model: "event",
      arrivals: { process: "poisson", rate: 1e-3 },
      server: { time: candidates.at(-1)?.time },
    };
    const law = distribution((checkScenario(scenario) as EventModel).server.time as never);
    near(law.mean, mean, 1e-4);
    near(Math.sqrt(law.variance) / mean, cv, 0.011);
  });
});

describe("fitTrace", () => {
  it("finds Poisson arrivals bad where they get the delay right and the wait wrong", async () => {
    const lines = readFileSync(new URL("logs/two-levels.csv", import.meta.url), "utf8")
      .trim()
      .split("\n");
    const [times, seconds] = [0, 1].map((column) => lines.slice(1).map((line) => Number(line.split(",")[column])));
    const rest = { server: { count: 6, time: "seconds" }, run: { budget: 2e4 } };
    const result = await fitted({ times, columns: { seconds } }, rest, false, 60);
    near(result.replay.measures["wait.mean"].estimate, 6.48333, 1e-6);
    expect(result).toMatchObject({ good: false, fits: [{ name: "Poisson", verdict: "bad" }, {}] });
    near(result.fits[0].ratio ?? 0, 1, 0.05);
    expect(fitScenario(result)).toContain("No fit is good");
  });

  it("seldom calls the true model of a short log bad", async () => {
    const verdicts: string[] = [];
    for (let seed = 0; seed < 10; seed++) {
      const times = timesOf(40, (exponential) => exponential(1), String(seed));
      const { fits } = await fitted({ times }, { server: { count: 3, time: 2 }, run: { budget: 1e4 } }, false, 40);
      verdicts.push(fits[0].verdict);
    }
    expect(verdicts.filter((verdict) => verdict === "bad").length).toBeLessThan(3);
  });

  it("says so if nobody waits", async () => {
    const result = await fitted({ times: poisson.slice(0, 100) }, { server: { count: 30, time: 1 } });
    expect(result).toMatchObject({ best: "Poisson", good: true });
    expect(fitScenario(result)).toContain("Nobody waits");
  });

  it("judges by the loss too, where customers are turned away", async () => {
    const { fits, judgedBy } = await fitted(
      { times: timesOf(100, () => 1) },
      { server: { time: 0.9 }, queue: { capacity: 0 } },
    );
    expect([judgedBy.at(-1), ...fits.map(({ verdict }) => verdict)]).toEqual(["loss", "bad", "good"]);
  });

  it("prefers a schedule for a rush, and prints one that runs, and a page", async () => {
    const times = varying(3600, 0.3, (time) => (time > 1200 && time < 2400 ? 0.3 : 0.05));
    const rest = { parameters: { demand: 5 }, server: { time: "demand" }, measures: ["busyPeriod.mean"] };
    const result = await fitted({ times }, rest, false, 40);
    expect(result).toMatchObject({ best: expect.stringMatching(/^schedule/), good: true });
    near(arrivalRate(readScenario(fitScenario(result))), times.length / 3600, 1e-6);
    expect(result.warnings.join()).toContain("leaves out measures");
    const page = fitPage({ ...result, file: "<b>.csv" });
    // The traffic over time, its bursts, and each fit.
    expect(page.match(/<figure/g)).toHaveLength(2 + result.fits.length);
    expect(page).not.toMatch(/<b>|NaN/);
  });

  it.each([
    ["Poisson", poisson],
    ["renewal, gamma", timesOf(3000, (exponential) => exponential(1) + exponential(1) + exponential(1))],
    ["modulated, 2 states", bursts(6000)],
  ])("chooses %s for such a trace", async (name, times) => {
    const result = await fitted({ times }, { server: { time: 0.5 } }, true, 20);
    expect(result).toMatchObject({ best: expect.stringContaining(name), good: true, placeholder: true });
    near(result.replay.load ?? 0, 0.7, 0.001);
    const text = fitScenario(result);
    expect(text).toContain("server.time is a placeholder");
    near(arrivalRate(readScenario(text)), result.traffic.rate, 1e-3);
  });

  it("gives service times from columns a distribution, and says when no fit is good", async () => {
    const times = poisson.slice(0, 100);
    const arrivals = { times, columns: { size: times.map((_, row) => 1 + 2 * (row % 2)) } };
    const single = await fitted(arrivals, { server: { time: "size" } });
    expect(single.scenario.server).toEqual({ time: { dist: "empirical", values: arrivals.columns.size.toSorted() } });
    expect(fitScenario(single)).toMatch(/No fit is good.*the load is/s);
    const batched = await fitted(arrivals, { server: { time: "max(size)", batch: { max: 2 } } });
    expect(batched.scenario.server).toMatchObject({ time: { sizes: [1, 2], of: [{ mean: 2 }, 3] } });
  });

  it("gives patience from a column a distribution", async () => {
    const columns = { limit: poisson.slice(0, 40).map((_, row) => 1 + 2 * (row % 2)) };
    const rest = { server: { time: 0.5 }, queue: { patience: "2 * limit", capacity: 9 }, run: { budget: 1e4 } };
    const { scenario, judgedBy } = await fitted({ times: poisson.slice(0, 40), columns }, rest);
    const values = columns.limit.map((limit) => 2 * limit).sort();
    expect(scenario.queue).toEqual({ patience: { dist: "empirical", values }, capacity: 9 });
    expect(judgedBy).toContain("abandonment");
  });

  it("judges a network at the station with the longest wait", async () => {
    const times = poisson.slice(0, 60);
    const stations = { door: { server: { time: 0.01 } }, desk: { server: { time: "size" } } };
    const arrivals = { times, columns: { size: times.map(() => 0.25) }, path: ["door", "desk"] };
    const { fits, judgedBy } = await fitted(arrivals, { model: "network", stations, run: { budget: 1e4 } }, false, 20);
    expect(judgedBy[0]).toContain("desk");
    expect(fits[0].measures[judgedBy[0]].range).not.toBeNull();
  });

  it("refuses a service time that uses both a column and the schedule", async () => {
    const times = timesOf(12, () => 1);
    const rest = { schedule: { step: 10, values: { slowness: [1, 3] } }, server: { time: "slowness * size" } };
    await expect(fitted({ times, columns: { size: times } }, rest)).rejects.toThrow(/server.time: it uses both/);
  });

  it("refuses a handful of arrivals", async () => {
    await expect(fitted({ times: [1, 2] }, { server: { time: 1 } })).rejects.toThrow(/at least 10 arrivals/);
  });
});
