/** An estimate that cannot be trusted says so. One that can is left alone. */
import { describe, expect, it } from "vitest";
import { distribution } from "../../src/distributions/index.js";
import { normalTail } from "../../src/numerics/special/normal.js";
import { checkScenario } from "../../src/scenario/index.js";
import { excessUnseenShare, TailGrid } from "../../src/statistics/unseen-moments.js";
import { simulateStudy } from "../../src/study/index.js";
import { limitedRunner } from "./support.js";

const simulate = (scenario) =>
  simulateStudy(checkScenario({ distributions: [], ...scenario }), { runner: limitedRunner(2e8) });
const event = (rate, keys) => ({ model: "event", arrivals: { process: "poisson", rate }, ...keys });
const exponential = (mean) => ({ dist: "exponential", mean });
const unreliable = ({ measures }) =>
  Object.keys(measures).filter((name) => measures[name].simulation?.reliable === false);
const covers = ({ simulation }, truth) => simulation.low <= truth && truth <= simulation.high;
const run = { precision: 0.2, budget: 1e6 };

describe("a run that is too short", () => {
  it("agrees on nothing, however many replications make its intervals narrow", async () => {
    const fixed = { length: 60, warmup: 0, replications: 200 };
    const result = await simulate(event(5, { server: { count: 6, time: exponential(1) }, run: fixed }));
    expect(unreliable(result)).toEqual(Object.keys(result.measures));
    expect(result.measures.throughput).toMatchObject({ verdict: "inconclusive", analytic: { value: 5 } });
    expect(result).toMatchObject({ verdict: "inconclusive", complete: false });
  });

  it("passes its doubt on to a derived measure", async () => {
    const scenario = event(0.95, { server: { time: exponential(1) }, derived: { twice: "2 * delay.mean" } });
    expect(unreliable(await simulate({ ...scenario, run: { length: 500 } }))).toContain("twice");
  });
});

it("a periodic path is not taken for one that is still filling", async () => {
  const transitions = [0, 1, 2].map((from) => [0, 1, 2].map((to) => Number(to === (from + 1) % 3)));
  const result = await simulate({
    arrivals: { process: "modulated", transitions, counts: [3, 0, 0] },
    server: { time: 1 },
  });
  expect([unreliable(result), result.complete]).toEqual([[], true]);
  expect(result.measures["delay.mean"].simulation.estimate).toBeCloseTo(2, 3);
});

it("periodic sources at a load of 1 leave no idle time", async () => {
  const arrivals = { process: "periodic", sources: 5, period: 1 };
  const { measures } = await simulate({
    model: "event",
    arrivals,
    server: { time: 0.2 },
    measures: ["asleep", "P(wait>0)"],
    run,
  });
  expect(measures.asleep.simulation.estimate).toBe(0);
  // In each period exactly one of the five customers finds the server just free.
  expect(measures["P(wait>0)"].simulation.estimate).toBeCloseTo(0.8, 4);
});

describe("a result is complete", () => {
  it("only if the mean delay and every named measure agrees", async () => {
    const mm1 = event(0.5, { server: { time: exponential(1) }, run });
    expect(await simulate(mm1)).toMatchObject({ verdict: "agrees", complete: true });
    expect(await simulate({ ...mm1, measures: ["P(wait>100)"] })).toMatchObject({ verdict: "agrees", complete: false });
    const unsolved = { ...mm1, server: { count: 2, time: { dist: "uniform", min: 0, max: 2 } } };
    expect(await simulate(unsolved)).toMatchObject({ verdict: "agrees", complete: false });
  });
});

describe("finite sources with a fixed idle time", () => {
  it.each([
    ["", {}],
    [" of a schedule", { schedule: { step: 1e4, repeat: true, values: { unused: [1, 2] } } }],
  ])("do not stay in step from the start%s", async (_, keys) => {
    const { measures } = await simulate({
      ...keys,
      model: "event",
      arrivals: { process: "finite", sources: 30, idle: 1000 },
      server: { time: exponential(1) },
      run: { length: 2e5, replications: 32, confidence: 0.999 },
    });
    // The wait depends only on the mean idle time. By mean value analysis, it is the number present with one source fewer.
    let wait = 0;
    for (let sources = 1; sources < 30; sources++) wait = (sources * (1 + wait)) / (1001 + wait);
    expect(covers(measures["wait.mean"], wait)).toBe(true);
    expect(measures["wait.mean"].simulation.high).toBeLessThan(2 * wait);
  });

  it("nor do closed customers who spend that time at a station", async () => {
    const { measures } = await simulate({
      arrivals: { process: "finite", sources: 10 },
      stations: {
        think: { server: { count: "unlimited", time: 300 }, next: "cpu" },
        cpu: { server: { time: exponential(1) }, next: "think" },
      },
      run: { length: 3e4, replications: 32, confidence: 0.999 },
    });
    let wait = 0;
    for (let sources = 1; sources < 10; sources++) wait = (sources * (1 + wait)) / (301 + wait);
    expect(covers(measures["wait[cpu].mean"], wait)).toBe(true);
    expect(measures["wait[cpu].mean"].simulation.high).toBeLessThan(2 * wait);
  });
});

describe("a system with two modes", () => {
  const slowed = "max(0.2, min(1, 31 - system), min(1, system - 200))";
  it.each([
    ["a speed that falls", event(0.5, { server: { time: { dist: "gamma", mean: 1, cv: 0.8 }, speed: slowed } }), 200],
    [
      "a rate that rises",
      event("0.5 + max(0, min(1, system - 40, 300 - system))", { server: { time: exponential(1) } }),
      300,
    ],
    [
      "a storm of retrials",
      event(0.4, {
        queue: { capacity: 39, retry: { probability: 0.95, after: exponential(5) } },
        server: { time: exponential(1), speed: "max(0.2, min(1, 35 - system))" },
      }),
      40,
    ],
    [
      "batches that are slow when large",
      event(0.3, { queue: { capacity: 60 }, server: { time: "1 + n^3 / 400", batch: { max: 60 } } }),
      110,
    ],
    [
      "batches that are slow only at middling sizes",
      event(1, {
        queue: { capacity: 300 },
        server: { batch: { max: 300 }, time: { dist: "by-size", sizes: [15, 120, 300], of: [2, 60, 3] } },
      }),
      90,
    ],
    [
      "slow batches in slots",
      {
        arrivals: { count: { dist: "poisson", mean: 0.5 } },
        queue: { capacity: 100 },
        server: { batch: { max: 100 }, time: { dist: "by-size", sizes: [15, 100], of: [2, 120] } },
      },
      90,
    ],
    [
      "a constant patience",
      event(1, {
        queue: { patience: 300 },
        server: { time: exponential(1), speed: "max(0.75, min(1.4, 101 - system))" },
      }),
      300,
    ],
    [
      "periodic sources",
      {
        model: "event",
        arrivals: { process: "periodic", sources: 5, period: 10 },
        server: { time: exponential(1), speed: slowed },
      },
      200,
    ],
  ])("is noticed with %s", async (_, scenario, level) => {
    const result = await simulate({ ...scenario, run });
    const { measure, empty, congested } = result.run.modes;
    expect([measure, empty < 4]).toEqual(["system.mean", true]);
    expect(congested / level).toBeCloseTo(1, 1);
    expect(unreliable(result)).toEqual(Object.keys(result.measures));
    expect(["inconclusive", "unchecked"]).toContain(result.verdict);
    expect(result.warnings[0]).toMatch(/two modes/);
  });

  const pairs = (capacity, time, max = 4) => ({
    arrivals: { count: { dist: "pmf", values: [0, 2], probabilities: [0.98, 0.02] } },
    queue: { capacity },
    server: { time, batch: { max, threshold: 4 } },
    run,
  });

  it("sees the customer whom full batches leave behind once a pair has been split", async () => {
    const { measures, run } = await simulate(pairs(9, 4));
    // Half wait for the next pair, which takes 50 slots. With one left over, half wait 50 slots more.
    expect(measures["wait.mean"].analytic.value).toBeCloseTo(50, 1);
    expect(measures["wait.mean"]).toMatchObject({ verdict: "inconclusive", simulation: { reliable: false } });
    expect(run.modes.remainder).toBe(true);
  });

  const sessions = (length, bandwidth) => ({
    process: "sessions",
    types: [{ starts: { dist: "bernoulli", p: 0.02 }, length, bandwidth }],
  });
  // biome-ignore format: a matrix
  const twoSlots = { process: "modulated", transitions: [[0.98, 0.02, 0], [0, 0, 1], [1, 0, 0]], counts: [0, 1, 1] };

  it.each([
    ["a session's slot", { ...pairs(9, 4), arrivals: sessions(1, 2), measures: ["sessionDelay.mean"] }],
    ["the two slots of a session", { ...pairs(10, 4), arrivals: sessions(2, 1) }],
    ["two states of a chain", { ...pairs(10, { dist: "geometric", mean: 2, shift: 1 }), arrivals: twoSlots }],
  ])("sees that a refusal can split the pair of %s", async (_, scenario) => {
    const { measures, run } = await simulate(scenario);
    expect(run.modes).toBeDefined();
    expect(measures["wait.mean"]).toMatchObject({ verdict: "inconclusive", simulation: { reliable: false } });
  });

  it.each([
    [
      "among many in service",
      { queue: { capacity: 41 }, server: { count: 12, time: 60, batch: { max: 4, threshold: 4 } } },
    ],
    [
      "at a later station",
      {
        model: "network",
        stations: {
          first: { server: { time: 0.1 }, next: "second" },
          second: { queue: { capacity: 41 }, server: { time: 1, batch: { max: 4, threshold: 4 } } },
        },
      },
    ],
  ])("sees a remainder %s", async (_, keys) => {
    const arrivals = { process: "poisson", rate: 0.2, batch: 2 };
    expect((await simulate({ model: "event", arrivals, run, ...keys })).run.modes.remainder).toBe(true);
  });

  it.each([
    ["no pair can be split", pairs(8, 4)],
    ["the queue cannot fill", pairs(9, 2)],
    ["no train is ever refused", { ...pairs(undefined, 4), arrivals: sessions(1, 2) }],
    ["a larger batch takes the remainder", pairs(9, 4, 6)],
  ])("finds no remainder where %s", async (_, scenario) => {
    const wait = (await simulate(scenario)).measures["wait.mean"];
    expect(wait.analytic.value).toBeCloseTo(25, 1);
    expect(wait.verdict).toBe("agrees");
  });

  it("no longer contradicts the exact value at an overloaded gate", async () => {
    const result = await simulate({
      model: "event",
      arrivals: { process: "finite", sources: 100, idle: exponential(0.2), excluding: "nobody" },
      server: { batch: { max: 100 }, time: { dist: "erlang", phases: "n", mean: "n / 100" } },
      measures: ["atGate.variance"],
      run,
    });
    const variance = result.measures["atGate.variance"];
    expect(variance.analytic.value).toBeCloseTo(0.6201, 4);
    expect(variance).toMatchObject({ verdict: "inconclusive", simulation: { reliable: false } });
  });

  it.each([
    ["a speed that grows", event(2, { server: { time: exponential(1), speed: "sqrt(system)" } })],
    ["balking", event(2, { queue: { join: "1 / (1 + system)" }, server: { time: exponential(1) } })],
    [
      "endless retrials",
      event(0.5, {
        queue: { capacity: 0, retry: { probability: 1, after: exponential(2) } },
        server: { time: exponential(1) },
      }),
    ],
    [
      "a slowdown that the run often meets",
      event(0.5, { server: { time: exponential(1), speed: "max(0.4, min(1, 4 - system), min(1, system - 6))" } }),
    ],
  ])("is not suspected with %s", async (_, scenario) => {
    const result = await simulate({ ...scenario, run: { precision: 0.2 } });
    expect([unreliable(result), result.complete]).toEqual([[], true]);
  });
});

describe("a heavy tail", () => {
  const lognormal = { dist: "lognormal", mean: 1, cv: 5 };

  it("hides the share of a moment that the closed form gives", () => {
    // Beyond the lognormal's quantile at z lies the share P(Z > z - k sigma) of its k-th moment. The grid weighs the
    // values by the chance of missing them, which spreads that edge a little.
    const [z, sigma] = [4.5, Math.sqrt(Math.log(26))];
    const share = new TailGrid(distribution(lognormal)).unseenShare({ plain: 2 }, 3 / normalTail(z));
    expect(share / normalTail(z - 2 * sigma)).toBeGreaterThan(0.75);
    expect(share / normalTail(z - 2 * sigma)).toBeLessThan(1);
  });

  it.each([exponential(3), { dist: "constant", value: 2 }, { dist: "poisson", mean: 0.01 }])(
    "is negligible in %j",
    (law) => {
      expect(excessUnseenShare(new TailGrid(distribution(law)), { plain: 3 }, 1e7)).toBeLessThan(1e-3);
    },
  );

  it("makes a variance unreliable, but not the mean where nobody waits", async () => {
    const result = await simulate(
      event(0.1, { server: { count: 50, time: lognormal }, measures: ["delay.variance"], run }),
    );
    expect(unreliable(result)).toEqual(["delay.variance"]);
    expect(result.measures["delay.variance"].reason).toMatch(/server.time/);
    expect(result.measures["delay.mean"].simulation.estimate).toBeCloseTo(1, 1);
  });

  it.each([
    [
      "server.time",
      event(0.5, { server: { time: { dist: "pmf", values: [1, 3e4], probabilities: [1 - 1e-9, 1e-9] } } }),
    ],
    [
      "arrivals.count",
      {
        arrivals: { count: { dist: "pmf", values: [0, 1, 2e4], probabilities: [0.5 - 1e-9, 0.5, 1e-9] } },
        server: { time: 1 },
      },
    ],
  ])("in %s makes the mean wait unreliable, though no run draws it", async (key, scenario) => {
    const result = await simulate({ ...scenario, run });
    const wait = result.measures["wait.mean"];
    expect(wait.analytic.value).toBeGreaterThan(1.5 * wait.simulation.estimate);
    expect(wait).toMatchObject({
      verdict: "inconclusive",
      simulation: { reliable: false },
      reason: expect.stringContaining(key),
    });
    expect(result.measures.throughput.verdict).toBe("agrees");
  });

  it.each([{ capacity: 100 }, { patience: 1e4 }])(
    "matters behind %j too, since one long service fills the queue",
    async (queue) => {
      const time = { dist: "hyperexponential", means: [1, 4e4], probabilities: [1 - 1e-8, 1e-8] };
      const { measures } = await simulate(
        event(0.5, { queue, server: { time }, run: { precision: 0.05, budget: 2e6 } }),
      );
      expect(measures["wait.mean"].simulation.high - measures["wait.mean"].simulation.estimate).toBeGreaterThan(0.03);
      expect(measures["wait.mean"].simulation.reliable).toBe(queue.patience ? false : undefined);
    },
  );

  it("widens the interval by the part that goes unseen", async () => {
    // One service in 1e9 lasts 6,000, which adds 3.6% to the second moment and so to the mean wait of M/D/1, 0.5.
    const time = { dist: "pmf", values: [1, 6e3], probabilities: [1 - 1e-9, 1e-9] };
    const { measures } = await simulate(event(0.5, { server: { time }, run: { budget: 2e6 } }));
    expect(measures["wait.mean"].simulation.reliable).toBeUndefined();
    expect(measures["wait.mean"].simulation.high - measures["wait.mean"].simulation.estimate).toBeGreaterThan(0.017);
    expect(covers(measures["wait.mean"], 0.5)).toBe(true);
  });
});

describe("the budget", () => {
  it.each([
    ["a slot", { arrivals: { count: { dist: "poisson", mean: 5e7 } }, queue: { capacity: 10 }, server: { time: 1 } }],
    [
      "a group",
      {
        ...event(1, { queue: { capacity: 10 }, server: { time: 1 } }),
        arrivals: { process: "poisson", rate: 1, batch: 3e7 },
      },
    ],
    ["an observation", event(1e4, { server: { count: "unlimited", time: 1 }, observe: { time: 1e4 } })],
    [
      "a period",
      { model: "event", arrivals: { process: "periodic", sources: 1e6, period: 1 }, server: { time: 1e-7 } },
    ],
    [
      "the switching before one arrival",
      {
        model: "event",
        arrivals: {
          process: "modulated",
          switching: [
            [0, 1e9],
            [1e9, 0],
          ],
          rates: [0.2, 0.8],
        },
        server: { time: 1 },
      },
    ],
    [
      "a flood within one observation",
      event("0.5 + 1e8 * min(system, 1)", { queue: { capacity: 3 }, server: { time: 1 }, observe: { time: 10 } }),
    ],
    [
      "a population that never rests",
      { arrivals: { process: "finite", sources: 1e6, idle: 0 }, stations: { one: { server: { time: 1 } } } },
    ],
    ["the warm-up", event(0.5, { server: { time: 1 }, run: { warmup: 1e9 } })],
  ])("refuses a run at once if %s exceeds it", async (_, scenario) => {
    await expect(simulate({ ...scenario, run: { ...scenario.run, budget: 2e6 } })).rejects.toThrow(
      /run.budget: is (2,000,000|too small)/,
    );
  });

  it.each([
    [
      "services that outlast the run",
      event(1e3, { queue: { patience: 1 }, server: { count: "unlimited", time: exponential(1e4) } }),
    ],
    [
      "a rate that the empty system hides",
      event("1 + 1e6 * min(1, system)", { queue: { capacity: 5 }, server: { time: 1 } }),
    ],
    [
      "a flood of retrials",
      event(0.5, { queue: { capacity: 0, retry: { probability: 1, after: exponential(1e-6) } }, server: { time: 1 } }),
    ],
  ])("binds with %s", async (_, scenario) => {
    let effort = 0;
    const inline = limitedRunner(0);
    const counting = async (job) => {
      const outcome = await inline.run(job);
      if (job.type === "simulate") for (const tallies of outcome.output) effort += tallies.effort;
      return outcome;
    };
    const model = checkScenario({ ...scenario, distributions: [], run: { budget: 2e5 } });
    const result = await simulateStudy(model, { runner: { ...inline, run: counting } });
    expect(effort).toBeLessThan(4e5);
    expect(result.complete).toBe(false);
  });
});
