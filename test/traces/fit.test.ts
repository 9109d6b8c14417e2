import seedrandom from "seedrandom";
import { describe, expect, it } from "vitest";
import type { FitResult } from "../../src/fit-result.js";
import { fitScenario } from "../../src/report/fit.js";
import { checkScenario } from "../../src/scenario/index.js";
import { arrivalRate } from "../../src/scenario/model/arrival-rate.js";
import type { TraceArrivals } from "../../src/scenario/model/model.js";
import { traceOf } from "../../src/scenario/model/trace.js";
import { simulateStudy } from "../../src/study/index.js";
import { candidatesFor } from "../../src/traces/fit/candidates.js";
import { fitTrace } from "../../src/traces/fit/index.js";
import { fitMmpps } from "../../src/traces/fit/mmpp.js";
import { describeTraffic } from "../../src/traces/fit/trace-statistics.js";
import { inlineRunner } from "../../src/workers/inline.js";
import { readScenario } from "../scenario/support.js";

type Exponential = (mean: number) => number;

function timesOf(count: number, gap: (exponential: Exponential, row: number) => number): number[] {
  const random = seedrandom.tychei("fit");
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

function fitted(arrivals: object, rest: object, placeholder = false): Promise<FitResult> {
  const scenario = { model: "event", arrivals: { process: "trace", ...arrivals }, run: { budget: 1e5 }, ...rest };
  const simulate = (model: Parameters<typeof simulateStudy>[0]) =>
    simulateStudy(model, { runner: inlineRunner() }).catch((error: Error) => error.message);
  return fitTrace({ scenario, model: checkScenario(scenario), placeholder, simulate });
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

describe("fitTrace", () => {
  it.each([
    ["Poisson", poisson],
    ["renewal, gamma", timesOf(3000, (exponential) => exponential(1) + exponential(1) + exponential(1))],
    ["modulated, 2 states", bursts(6000)],
  ])("chooses %s for such a trace", async (name, times) => {
    const result = await fitted({ times }, { server: { time: 0.5 } }, true);
    expect(result).toMatchObject({ best: expect.stringContaining(name), good: true, placeholder: true });
    near(result.replay.load ?? 0, 0.7, 0.001);
    const text = fitScenario(result);
    expect(text).toContain("server.time is a placeholder");
    near(arrivalRate(readScenario(text)), result.traffic.rate, 1e-3);
  });

  it("gives service times from columns a law with their moments, and says when no fit is good", async () => {
    const times = poisson.slice(0, 100);
    const arrivals = { times, columns: { size: times.map((_, row) => 1 + 2 * (row % 2)) } };
    const single = await fitted(arrivals, { server: { time: "size" } });
    expect(single.scenario.server).toEqual({ time: { dist: "gamma", mean: 2, cv: 0.5 } });
    expect(fitScenario(single)).toMatch(/No fit is good.*the load is/);
    const batched = await fitted(arrivals, { server: { time: "max(size)", batch: { max: 2 } } });
    expect(batched.scenario.server).toMatchObject({ time: { sizes: [1, 2], of: [{ mean: 2 }, 3] } });
  });

  it("refuses a handful of arrivals", async () => {
    await expect(fitted({ times: [1, 2] }, { server: { time: 1 } })).rejects.toThrow(/at least 10 arrivals/);
  });
});
