import { describe, expect, it } from "vitest";
import { readSaved } from "../../../src/cli/saved.js";
import type { JobRunner } from "../../../src/jobs.js";
import { pointsCsv } from "../../../src/report/csv.js";
import { sweepTable } from "../../../src/report/sweep.js";
import type { Difference, Point, SweepResult } from "../../../src/result.js";
import { Design } from "../../../src/scenario/index.js";
import { simulateStudy, solveStudy } from "../../../src/study/index.js";
import { noAnswers } from "../../../src/study/result/analytic-side.js";
import { runSweep } from "../../../src/study/sweep/index.js";
import type { Journal, PointOptions } from "../../../src/study/sweep/point.js";
import { inlineRunner } from "../../../src/workers/inline.js";
import { newestFirstRunner } from "../support.js";

const MM1 = {
  model: "event",
  parameters: { rate: 0.4, service: 1 },
  arrivals: { process: "poisson", rate: "rate" },
  server: { time: { dist: "exponential", mean: "service" } },
  run: { precision: 0.5 },
};
const PAIR = { variants: { fast: { service: 0.98 }, slow: {} }, baseline: "slow" };
const runner = inlineRunner();
/** Without exact values, the simulation alone must decide. */
const unsolved = {
  ...runner,
  run: async (job) =>
    job.type === "solve" ? { status: "done", output: noAnswers(job.model.measures, "not asked") } : runner.run(job),
} as JobRunner;

const meanDelay = (rate: number, service: number): number => service / (1 - rate * service);
const solved = (keys: object): Promise<SweepResult> =>
  runSweep(new Design({ ...MM1, ...keys }), solveStudy, { runner });
const simulated = (keys: object, options: Partial<PointOptions> = {}): Promise<SweepResult> =>
  runSweep(new Design({ ...MM1, ...keys }), simulateStudy, { runner: unsolved, ...options });
const differenceAt = (point: Point, name = "delay.mean"): Difference => point.differences?.[name] as Difference;

/** Twice the 95% interval, which a correct one misses once in thousands of runs. */
function expectNear({ estimate, low, high }: Difference, truth: number): void {
  expect(Math.abs(estimate - truth)).toBeLessThanOrEqual(high - low);
}

describe("the key baseline", () => {
  it.each([
    [{ ...PAIR, baseline: "slwo" }, /no variant "slwo".*Did you mean slow/s],
    [{ ...PAIR, baseline: ["slow"] }, /must be one name.*fast, slow/s],
    [{ baseline: true }, /only one point/],
    [{ sweep: { rate: [0.1, 0.2] }, baseline: 0.1 }, /can only be true/],
    [{ variants: [{ variant: "a" }, { variant: "a" }], baseline: "a" }, /2 variants are called/],
  ])("is refused in %j", (keys, message) => {
    expect(() => new Design({ ...MM1, ...keys })).toThrow(message);
  });

  it("is refused in a search", () => {
    const find = { vary: { rate: [0.1, 0.2] }, maximise: "rate" };
    expect(() => new Design({ ...MM1, ...PAIR, find }, { finding: true })).toThrow(/baseline=null/);
  });

  it("can be overridden, and goes when an override removes the variants", () => {
    const baselineWith = (overrides: Record<string, string>) => new Design({ ...MM1, ...PAIR }, { overrides }).baseline;
    expect(baselineWith({ baseline: "fast" })).toBe("fast");
    expect(baselineWith({ baseline: "null" })).toBeUndefined();
    expect(baselineWith({ variants: "null" })).toBeUndefined();
  });

  it("gives way to a parameter of that name, declared or not", () => {
    const own = { ...MM1, arrivals: { process: "poisson", rate: "baseline" } };
    const overrides = { baseline: "0.1,0.2,0.3" };
    for (const keys of [{ parameters: { baseline: 0.5, service: 1 } }, { sweep: { baseline: [0.5] } }]) {
      const design = new Design({ ...own, ...keys }, { overrides });
      expect([design.baseline, design.size]).toEqual([undefined, 3]);
      expect(design.instance(design.setting(2)).model.parameters.baseline).toBe(0.3);
    }
  });
});

describe("exact differences", () => {
  it("are taken at the same swept values, unless the baseline is unstable there", async () => {
    const result = await solved({ ...PAIR, sweep: { rate: [0.5, 0.8, 1.01] } });
    const { points } = result;
    for (const [at, rate] of [0.5, 0.8].entries()) {
      expect(differenceAt(points[at]).estimate).toBeCloseTo(meanDelay(rate, 0.98) - meanDelay(rate, 1), 9);
      expect(differenceAt(points[at], "throughput")).toMatchObject({ exact: 0, real: false });
      expect([points[3 + at].baseline, points[3 + at].differences]).toEqual([true, undefined]);
    }
    expect([points[2].stable, points[2].differences]).toEqual([true, undefined]);
    expect(result.warnings).toEqual([expect.stringMatching(/fast, rate=1.01: .*baseline is unstable/)]);
    expect(sweepTable(result)).toMatch(
      /from slow at the same rate\n.*\nfast +0.5 +delay.mean +-0.0784314 +-3.9% +yes, lower/,
    );
    const [headings, row] = [...pointsCsv(points)].map((line) => line.trim().split(","));
    expect(Number(row[headings.indexOf("delay.mean.difference")])).toBe(differenceAt(points[0]).estimate);
    expect(row[headings.indexOf("delay.mean.difference.real")]).toBe("1");
    expect(sweepTable(readSaved(JSON.stringify(result), "saved.json") as SweepResult)).toBe(sweepTable(result));
  });

  it("are from the first point with true, however many points there are", async () => {
    const { points } = await solved({ sweep: { rate: { from: 0.05, to: 0.6, step: 0.05 } }, baseline: true });
    for (const point of points.slice(1)) {
      const truth = meanDelay(point.parameters.rate as number, 1) - meanDelay(0.05, 1);
      expect(differenceAt(point).estimate).toBeCloseTo(truth, 9);
    }
  });

  it("are not taken between different units", async () => {
    const { points, warnings } = await solved({ variants: { s: {}, ms: { unit: "ms" } }, baseline: "s" });
    expect(points[1].differences).toBeUndefined();
    expect(warnings).toEqual([expect.stringContaining("unit differs")]);
  });
});

describe("simulated differences", () => {
  it("show a change that the two intervals alone would hide, and no change where there is none", async () => {
    const variants = { ...PAIR.variants, lifo: { "queue.discipline": "lifo" }, copy: {}, over: { service: 3 } };
    const derived = { cost: "10 * delay.mean + 1 / service" };
    const [fast, slow, lifo, copy, over] = (await simulated({ ...PAIR, variants, derived })).points;
    const change = meanDelay(0.4, 0.98) - meanDelay(0.4, 1);
    const truths = { "delay.mean": change, "delay.p99": change * Math.log(100), cost: 10 * change + 1 / 0.98 - 1 };
    for (const [name, truth] of Object.entries(truths)) {
      const { estimate, low, high, real } = differenceAt(fast, name);
      const [own, other] = [fast, slow].map(({ measures }) => measures[name].simulation as Difference);
      expectNear(differenceAt(fast, name), truth);
      expect([estimate, real]).toEqual([own.estimate - other.estimate, true]);
      expect(high - low).toBeLessThan((other.high - other.low) / 2);
    }
    expectNear(differenceAt(lifo), 0);
    expect([differenceAt(lifo).real, differenceAt(lifo, "delay.p99").real]).toEqual([false, true]);
    expect(differenceAt(copy)).toEqual({ estimate: 0, low: 0, high: 0, real: false });
    expect([over.stable, over.differences]).toEqual([false, undefined]);
  });

  it("allow for a limit that no run met", async () => {
    const variants = { open: {}, limited: { "queue.capacity": 30 } };
    const { points } = await simulated({ variants, baseline: true });
    const { estimate, low, high, real } = differenceAt(points[1]);
    expect(estimate).toBeCloseTo(0, 9);
    expect([low < -1e-4, high > 1e-4, real]).toEqual([true, true, false]);
  });

  it("are unreliable if an estimate is", async () => {
    const { points } = await simulated({ ...PAIR, run: { length: 50 } });
    expect(differenceAt(points[0])).toMatchObject({ reliable: false, real: false });
  });

  it("depend neither on the order of the jobs nor on a resume", async () => {
    const keys = { sweep: { service: { from: 1, to: 1.09, step: 0.01 } }, baseline: true, run: { budget: 2e4 } };
    const kept = new Map<string, Point>();
    const journal: Journal = {
      recall: (request) => kept.get(JSON.stringify(request)),
      keep: (request, point) => void kept.set(JSON.stringify(request), point),
    };
    const whole = await simulated(keys, { runner, journal });
    expect(whole.points.filter(({ differences }) => differences)).toHaveLength(9);
    for (const [key, { parameters }] of kept) if ([1.02, 1.09].includes(parameters.service as number)) kept.delete(key);
    expect(kept.size).toBe(8);
    expect(await simulated(keys, { runner: newestFirstRunner(3), journal })).toEqual(whole);
  });

  it("end when they are interrupted", async () => {
    const controller = new AbortController();
    let jobs = 0;
    const run: JobRunner["run"] = (job, signal) => {
      if (++jobs === 6) controller.abort();
      return runner.run(job, signal);
    };
    await expect(simulated(PAIR, { runner: { ...runner, run }, signal: controller.signal })).rejects.toMatchObject({
      result: { interrupted: true, points: [] },
    });
  });
});
