import { describe, expect, it } from "vitest";
import { checkScenario } from "../../src/scenario/index.js";
import { Interrupted, simulateAndTest, simulateStudy, solveStudy, Unstable } from "../../src/study/index.js";
import { inlineRunner } from "../../src/workers/inline.js";
import { newestFirstRunner } from "./support.js";

// Geo/Geo/1 at load 0.5: delay is geometric with mean 3, and P(system=0) = 0.5.
const geo = (extra = {}, p = 0.25) =>
  checkScenario({
    arrivals: { count: { dist: "bernoulli", p } },
    server: { time: { dist: "geometric", shift: 1, mean: 2 } },
    ...extra,
  });
const options = { runner: inlineRunner() };
const relativeWidth = ({ estimate, low, high }) => (high - low) / 2 / estimate;

/** A runner that lets `tamper` see, and change, each job's output. */
const tampering = (tamper) => ({
  ...options.runner,
  concurrency: 1,
  run: async (job, signal) => {
    const outcome = await options.runner.run(job, signal);
    return { ...outcome, output: (await tamper(job, outcome.output)) ?? outcome.output };
  },
});
const stagesOf = async (model) => {
  const stages = new Set();
  const runner = tampering((job) => void (job.type === "simulate" && stages.add(job.replications[0].stage)));
  return { result: await simulateStudy(model, { runner }), stages: [...stages] };
};

describe("the plan", () => {
  it("reaches the precision for delay.mean and for named measures", async () => {
    const result = await simulateStudy(geo({ measures: ["P(delay>5)"], run: { precision: 0.02 } }), options);
    expect(result.verdict).toBe("agrees");
    expect(result.run.replications).toBeGreaterThanOrEqual(32);
    expect(result.run.warmup).toBeGreaterThanOrEqual(0.099 * result.run.length);
    for (const name of ["delay.mean", "P(delay>5)"]) {
      expect(relativeWidth(result.measures[name].simulation)).toBeLessThanOrEqual(0.02);
    }
    expect(result.warnings).toEqual([]);
  });

  it("spends nothing on a measure that it never sees, and names it", async () => {
    const plain = await simulateStudy(geo({ run: { precision: 0.03 } }), options);
    const result = await simulateStudy(geo({ measures: ["P(delay>60)"], run: { precision: 0.03 } }), options);
    expect(result.run.length).toBe(plain.run.length);
    expect(result.warnings.join()).toContain("P(delay>60)");
    const { simulation, analytic, verdict } = result.measures["P(delay>60)"];
    expect(verdict).toBe("inconclusive");
    expect(simulation.high).toBeGreaterThan(analytic.value);
  });

  it("keeps to the budget, and warns that the run is short", async () => {
    const { result, stages } = await stagesOf(geo({ run: { budget: 2e5 } }, 0.49));
    expect(result.run.customers).toBeLessThan(stages.includes("confirmation") ? 1.2e6 : 2.4e5);
    expect(result.warnings.join()).toMatch(/effective sample size.*run\.budget/);
    expect(result.verdict).not.toBe("disagrees");
  });

  it("warns of a run that spans few services, and lets it reject no exact value", async () => {
    const model = checkScenario({
      model: "event",
      arrivals: { process: "poisson", rate: 1000 },
      queue: { capacity: 0 },
      server: { count: 1000, time: { dist: "lognormal", mean: 2, cv: 2 } },
      run: { length: 10, warmup: 3 },
    });
    const { measures, verdict, warnings } = await simulateStudy(model, options);
    expect(measures.loss.simulation.high).toBeLessThan(0.95 * measures.loss.analytic.value);
    expect(verdict).not.toBe("disagrees");
    expect(warnings.join()).toMatch(/about 10, so a run shorter than 400 .* run\.length/);
  });

  it("keeps to the budget where one service outlasts it", async () => {
    const server = { count: "unlimited", time: 1000 };
    const scenario = { model: "event", arrivals: { process: "poisson", rate: 1e6 }, server, run: { budget: 2e4 } };
    const { run, verdict, warnings } = await simulateStudy(checkScenario(scenario), options);
    expect(run.customers).toBeLessThan(2e5);
    expect(verdict).not.toBe("disagrees");
    expect(warnings.join()).toMatch(/longest time scale .* run\.budget/);
  });

  it("runs no pilot for a fixed length", async () => {
    const { result, stages } = await stagesOf(geo({ run: { length: 5000, warmup: 100, replications: 8 } }));
    expect(result.run).toMatchObject({ length: 5000, warmup: 100, replications: 8 });
    expect(stages.filter((stage) => stage.startsWith("pilot"))).toEqual([]);
  });

  it("does not reject an exact value on many replications too short to leave the empty state", async () => {
    const result = await simulateStudy(geo({ run: { length: 50, warmup: 0, replications: 500 } }, 0.49), options);
    expect(result.measures["delay.mean"].verdict).toBe("inconclusive");
    expect(result.verdict).not.toBe("disagrees");
    expect(result.warnings.join()).toContain("still filling");
  });

  it("merges in replication order, whatever order jobs end in", async () => {
    const model = geo({ run: { length: 1e6, replications: 4 } });
    const runner = newestFirstRunner(4);
    const shuffled = await simulateStudy(model, { runner });
    // One job that overtakes only the solver's would leave the replications in order.
    expect(runner.overtaken).toBeGreaterThan(1);
    expect(JSON.stringify(shuffled)).toBe(JSON.stringify(await simulateStudy(model, options)));
  });

  it("refuses an unstable system before any job", async () => {
    const runner = tampering(() => expect.unreachable());
    await expect(simulateStudy(geo({}, 0.5), { runner })).rejects.toThrow(Unstable);
  });

  it("reports what was finished when it is interrupted", async () => {
    const controller = new AbortController();
    const onProgress = ({ stage, done }) => stage === "simulating" && done >= 3 && controller.abort();
    const study = simulateStudy(geo({ run: { length: 2e6 } }), { ...options, signal: controller.signal, onProgress });
    const error = await study.catch((caught) => caught);
    expect(error).toBeInstanceOf(Interrupted);
    expect(error.result.run.replications).toBeGreaterThanOrEqual(3);
    expect(error.result.run.replications).toBeLessThan(32);
    expect(error.result.measures["delay.mean"].simulation.estimate).toBeCloseTo(3, 1);
  });
});

describe("verdicts", () => {
  it("agrees on a quantity that is constant on both sides", async () => {
    const model = checkScenario({
      arrivals: { count: { dist: "bernoulli", p: 0.7 } },
      server: { time: 1 },
      measures: ["delay.variance"],
    });
    const { measures, warnings } = await simulateStudy(model, options);
    for (const name of ["wait.mean", "delay.mean", "delay.variance", "delay.p99"]) {
      expect(measures[name].verdict, name).toBe("agrees");
    }
    expect(warnings).toEqual([]);
  });

  it("derives on both sides", async () => {
    const { measures } = await simulateStudy(geo({ derived: { idle: "1 - utilisation" } }), options);
    expect(measures.idle.analytic).toMatchObject({ value: expect.closeTo(0.5, 12), kind: "exact" });
    expect(measures.idle.verdict).toBe("agrees");
  });

  it("tests the caller's hypotheses", async () => {
    const hypotheses = [
      { measure: "delay.mean", low: 3, high: 3 },
      { measure: "wait.mean", low: 1.1, high: 1.2 },
    ];
    expect((await simulateAndTest(geo(), hypotheses, options)).rejected).toMatchObject([{ measure: "wait.mean" }]);
  });

  it.each([
    [0.75, "agrees"],
    [0.76, "disagrees"],
    [1, "disagrees"],
    [{ estimate: 0.77, low: 0.755, high: 0.785 }, "agrees"],
    [{ estimate: 0.8, low: 0.79, high: 0.81 }, "disagrees"],
    [{ estimate: 0.8, low: 0.5, high: 1.1 }, "inconclusive"],
  ])("compares the expected figure %j with the exact 0.75: %s", async (figure, verdict) => {
    const result = await solveStudy(geo({ expect: { "system.mean": figure } }), options);
    expect(result.measures["system.mean"].verdict).toBe(verdict);
    expect(result.verdict).toBe(verdict);
  });

  it("compares an expected figure with the simulation where nothing is solved", async () => {
    const runner = tampering((job, output) =>
      job.type === "solve"
        ? { ...output, measures: { ...output.measures, "delay.mean": { approximations: [], reason: "withheld" } } }
        : undefined,
    );
    const verdictOn = async (figure) =>
      (await simulateStudy(geo({ expect: { "delay.mean": figure } }), { runner })).measures["delay.mean"].verdict;
    expect([await verdictOn(3), await verdictOn(3.2)]).toEqual(["agrees", "disagrees"]);
  });
});

it("a slotted queue of capacity 0 loses everybody, and says why", async () => {
  const { measures, warnings } = await simulateStudy(geo({ queue: { capacity: 0 }, run: { length: 1000 } }), options);
  expect(measures.loss).toMatchObject({ simulation: { estimate: 1 }, analytic: { value: expect.closeTo(1, 12) } });
  expect(measures["delay.mean"]).toMatchObject({ simulation: null, analytic: null });
  expect(warnings[0]).toMatch(/^queue.capacity: 0 loses every customer/);
});
