/** What a study shows while it is under way, and what it gives when its time runs out. */
import { setMaxListeners } from "node:events";
import { afterEach, describe, expect, it, vi } from "vitest";
import { solveCheapPart, solveIfSmall, solveModel } from "../../src/analytic/index.js";
import { progressDisplay } from "../../src/cli/progress.js";
import { solve } from "../../src/index.js";
import type { Job, JobRunner } from "../../src/jobs.js";
import { sweepTable } from "../../src/report/sweep.js";
import { resultTable } from "../../src/report/table.js";
import type { Progress } from "../../src/result.js";
import { Design } from "../../src/scenario/design/design.js";
import { checkScenario } from "../../src/scenario/index.js";
import { runFind } from "../../src/study/find/index.js";
import { type StudyOptions, simulateStudy, solveStudy } from "../../src/study/index.js";
import { runSweep } from "../../src/study/sweep/index.js";
import { withTimeLimit } from "../../src/study/unfinished/stopping.js";
import { perform } from "../../src/workers/perform.js";
import { withPool } from "../../src/workers/pool.js";
import { Thread } from "../../src/workers/thread.js";

// Geo/Geo/1 at load 0.5, whose mean delay is 3.
const GEO = {
  parameters: { p: 0.25 },
  arrivals: { count: { dist: "bernoulli", p: "p" } },
  server: { time: { dist: "geometric", shift: 1, mean: 2 } },
};
const LARGE = { arrivals: { count: { dist: "poisson", mean: 1e6 } }, queue: { capacity: 1e12 }, server: { time: 1 } };
const geo = (extra = {}) => checkScenario({ ...GEO, ...extra });
const stageOf = (job: Job) => (job.type === "simulate" ? job.replications[0].stage : job.type);
const untilAborted = (signal?: AbortSignal) =>
  new Promise<never>((_, reject) => signal?.addEventListener("abort", () => reject(signal.reason)));

/** The jobs that `hangs` picks never end. The time runs out once all the others have, so no real clock is read. */
async function cutShort<T>(hangs: (job: Job) => boolean, work: (options: StudyOptions) => Promise<T>): Promise<T> {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  let busy = 0;
  const runner: JobRunner = {
    concurrency: 16,
    close: async () => {},
    cheapAnswers: async (model) => solveCheapPart(model, () => false),
    async run(job, signal) {
      if (signal) setMaxListeners(0, signal);
      if (hangs(job)) return untilAborted(signal);
      busy++;
      return perform(job).finally(() => busy--);
    },
  };
  const outcome = withTimeLimit(60, performance.now(), undefined, (signal) => work({ runner, signal }));
  do await new Promise(setImmediate);
  while (busy > 0);
  await vi.advanceTimersByTimeAsync(61_000);
  return outcome;
}

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

describe("a run that is cut short", () => {
  // Each replication of this length is a job of its own.
  const long = { run: { length: 1.2e6, replications: 5 } };
  const hangsAt = (index: number) => (job: Job) => job.type === "simulate" && job.replications[0].index === index;

  it("leaves out the replications that finished out of turn, and does not trust a few", async () => {
    const result = await cutShort(hangsAt(3), (options) => simulateStudy(geo(long), options));
    expect(result).toMatchObject({ cutShort: true, complete: false, run: { replications: 3 } });
    expect(result.interrupted).toBeUndefined();
    expect(result.measures["delay.mean"]).toMatchObject({
      simulation: { estimate: expect.closeTo(3, 1), reliable: false },
      verdict: "inconclusive",
    });
    expect(resultTable(result)).toContain("Cut short");
  });

  it("falls back on the latest pilot", async () => {
    const seen = { pilot: 0 };
    const hangs = (job: Job) => {
      if (job.type === "simulate" && stageOf(job).startsWith("pilot")) seen.pilot = job.replications[0].length;
      return stageOf(job) === "main";
    };
    const model = geo({ parameters: { p: 0.45 } });
    const { run, measures, warnings } = await cutShort(hangs, (options) => simulateStudy(model, options));
    expect(run).toMatchObject({ length: seen.pilot, replications: 32 });
    expect(measures["delay.mean"].simulation?.reliable).toBe(false);
    expect(warnings.join()).not.toContain("run.budget");
  });

  it("does not contradict a value without its confirmation run", async () => {
    const model = geo({ run: { length: 1e4 }, expect: { "delay.mean": 4 } });
    const hangs = (job: Job) => ["solve", "confirmation"].includes(stageOf(job));
    const { measures } = await cutShort(hangs, ({ runner, signal }) =>
      simulateStudy(model, { runner: { ...runner, cheapAnswers: undefined }, signal }),
    );
    expect(measures["delay.mean"].verdict).toBe("inconclusive");
    expect(measures["delay.mean"].simulation?.reliable).toBeUndefined();
  });

  it("does not trust a model that may have two modes before that is tested", async () => {
    const model = checkScenario({
      model: "event",
      arrivals: { process: "poisson", rate: 0.5 },
      queue: { capacity: 20 },
      server: { time: { dist: "exponential", mean: 1 }, speed: "1 / (1 + 0.05 * system)" },
      run: { length: 200 },
    });
    const hangs = (job: Job) => stageOf(job).startsWith("congested");
    const { measures } = await cutShort(hangs, (options) => simulateStudy(model, options));
    expect(measures["delay.mean"].reason).toContain("two modes");
  });

  it("has the cheap exact values of a solver that has not ended", async () => {
    const { measures } = await cutShort(
      () => true,
      (options) => solveStudy(geo(), options),
    );
    expect(measures["delay.mean"].analytic?.value).toBeCloseTo(3, 9);
    expect(measures["delay.p99"]).toMatchObject({ analytic: null, reason: expect.stringContaining("cut short") });
  });

  it("gives the points of a sweep that were under way, but keeps only finished ones for --resume", async () => {
    const design = new Design({ ...GEO, run: { length: 1e3 }, sweep: { p: [0.1, 0.25] } }, {});
    const journal = { recall: () => undefined, keep: vi.fn() };
    const reports: Progress[] = [];
    const hangs = (job: Job) => job.type === "simulate" && job.model.parameters.p === 0.25;
    const result = await cutShort(hangs, (options) =>
      runSweep(design, simulateStudy, { ...options, journal, onProgress: (progress) => reports.push(progress) }),
    );
    expect(result.points.map((point) => point.cutShort)).toEqual([undefined, true]);
    expect(journal.keep).toHaveBeenCalledOnce();
    expect(reports.at(-1)?.points?.map(({ measures }) => measures["delay.mean"].analytic?.value)).toEqual([
      expect.closeTo(3, 9),
    ]);
    expect(sweepTable(result)).toContain("cut short the runs of p=0.25.");
  });

  it("keeps the answer of a search whose check was not finished", async () => {
    const find = { vary: { p: [0.1, 0.25, 0.4] }, maximise: "p", subjectTo: ["delay.mean <= 4"] };
    const design = new Design({ ...GEO, find }, { finding: true });
    const result = await cutShort(
      (job) => job.type === "simulate",
      (options) => runFind(design, options),
    );
    expect(result).toMatchObject({ cutShort: true, best: { parameters: { p: 0.25 }, feasible: true, run: null } });
  });

  it.each([0, -1, Number.NaN, "30s"])("refuses the limit %s", async (maxTime) => {
    await expect(solve(GEO, { maxTime: maxTime as number })).rejects.toThrow(/maxTime.*seconds above 0/);
  });
});

describe("the figures that are ready", () => {
  it("are the estimates, while the solver is at work", async () => {
    const reports: Progress[] = [];
    await cutShort(
      (job) => job.type === "solve",
      (options) => simulateStudy(geo({ run: { length: 1e4 } }), { ...options, onProgress: (it) => reports.push(it) }),
    );
    const [first, second] = reports.flatMap(({ result }) => result?.measures["delay.mean"] ?? []);
    expect(first).toMatchObject({ simulation: { estimate: expect.closeTo(3, 0) }, analytic: null });
    expect(second).toMatchObject({ simulation: first.simulation, analytic: { value: expect.closeTo(3, 9) } });
  });

  it("go to a pipe once, and not in a quick run", async () => {
    const result = await solve(GEO);
    vi.useFakeTimers();
    const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
    const display = progressDisplay();
    display.update({ stage: "pilot", done: 3, total: 32, result });
    vi.advanceTimersByTime(1900);
    expect(write).not.toHaveBeenCalled();
    vi.advanceTimersByTime(10_000);
    display.close();
    expect(write.mock.calls.flat()).toEqual([
      expect.stringMatching(/^exact: delay.mean = 3, /),
      "progress: pilot, 3 of 32, after 5 s\n",
      "progress: pilot, 3 of 32, after 10 s\n",
    ]);
  });

  it("do not wait for a slow solver on one worker", async () => {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    const run = vi.spyOn(Thread.prototype, "run").mockReturnValue(new Promise(() => {}));
    const model = checkScenario(LARGE);
    await withPool(1, async (pool) => {
      pool.run({ type: "solve", model }).catch(() => {});
      pool.run({ type: "simulate", model, replications: [] }).catch(() => {});
      await vi.waitFor(() => expect(run).toHaveBeenCalledTimes(2), 60_000);
    });
    expect(run.mock.calls.map(([job]) => job.type)).toEqual(["solve", "simulate"]);
  });
});

describe("a small solve", () => {
  it("starts no thread, and has the figures of any other", async () => {
    vi.spyOn(performance, "now").mockReturnValue(0);
    const run = vi.spyOn(Thread.prototype, "run");
    expect((await solve(GEO)).measures["delay.mean"].analytic?.value).toBeCloseTo(3, 9);
    expect(run).not.toHaveBeenCalled();
    expect(solveIfSmall(geo(), {}, () => false)).toEqual(solveModel(geo()));
  });

  it("is given up before a large step, or when it is late", () => {
    expect(solveIfSmall(checkScenario(LARGE), {}, () => false)).toBeUndefined();
    expect(solveIfSmall(geo({ parameters: { p: 0.49 } }), {}, () => true)).toBeUndefined();
  });
});
