import { describe, expect, it } from "vitest";
import { activationCycles } from "../../../src/analytic/event/activation/index.js";
import { periodicPath } from "../../../src/analytic/event/deterministic/index.js";
import { pollaczekKhinchine } from "../../../src/analytic/event/mg1/pollaczek-khinchine.js";
import { checkScenario } from "../../../src/scenario/index.js";
import { simulateStudy } from "../../../src/study/index.js";
import { inlineRunner } from "../../../src/workers/inline.js";
import { answers, exact, expectClose, expectConsistent, expectExact } from "../exact.js";

const exponential = (mean) => ({ dist: "exponential", mean });
const mg1 = (time, activation, rest = {}) => ({
  model: "event",
  arrivals: { process: "poisson", rate: 0.2 },
  server: { time, activation },
  ...rest,
});
const regular = (interarrival, server, rest = {}) => ({ model: "event", arrivals: { interarrival }, server, ...rest });
const simulated = (scenario, measures) =>
  simulateStudy(checkScenario({ ...scenario, measures, distributions: [], run: { budget: 6e4 } }), {
    runner: inlineRunner(),
  });

describe("the D-policy", () => {
  it("gathers e customers on average, if their work is uniform up to the threshold", () => {
    expectExact(mg1({ dist: "uniform", min: 0, max: 6 }, { work: 6 }), {
      "accumulated.mean": Math.E,
      "P(accumulated>3)": 1 / 6,
      "busyPeriod.mean": (3 * Math.E) / 0.4,
    });
  });

  it("is the N-policy for constant work, though 0.7 + 0.7 + 0.7 falls short of 2.1", () => {
    const measures = ["wait.mean", "wait.variance", "delay.variance", "busyPeriod.variance", "P(idlePeriod>9)"];
    const truth = exact(mg1(0.7, { n: 3 }), measures, pollaczekKhinchine);
    expectClose(exact(mg1(0.7, { work: 2.1 }), measures), truth, 1e-9, measures);
  });

  it("has no exact mean wait in another order, nor for a class with work of its own", () => {
    const [lifo] = answers(mg1(exponential(3), { work: 6 }, { queue: { discipline: "lifo" } }), ["wait.mean"]);
    const arrivals = { process: "poisson", rate: 0.2, classes: { a: 0.5, b: 0.5 } };
    const others = answers(mg1({ a: 1, b: 5 }, { work: 6 }, { arrivals }), ["wait[a].mean", "wait[work>2].mean"]);
    for (const answer of [lifo, ...others]) expect(answer.exact).toBeUndefined();
  });

  it("agrees with the simulation at a station of a network, by each trigger", async () => {
    const server = { time: exponential(4), speed: 2, activation: { n: 4, t: 15, work: 10, setup: 1 } };
    const stations = { a: { server: { time: exponential(1) }, next: "b" }, b: { server } };
    const measures = ["n", "work", "t"].flatMap((trigger) =>
      ["delay", "idlePeriod", "busyPeriod", "cycle"].map((name) => `${name}[b,trigger=${trigger}].mean`),
    );
    const result = await simulated({ arrivals: { process: "poisson", rate: 0.2 }, stations }, measures);
    for (const name of measures) expect(result.measures[name].analytic?.kind, name).toBe("exact");
    expectConsistent(result);
  });

  it.each([
    [mg1(exponential(1), { work: 5 }, { queue: { capacity: 9 } }), /work of the 9 who can wait/],
    [mg1(1, { work: 5 }, { queue: { workLimit: 3 } }), /above queue.workLimit/],
    [{ ...mg1(), server: { time: 1, batch: { max: 2 }, activation: { work: 5 } } }, /batch server/],
    [{ arrivals: { count: 1 }, server: { time: 1, activation: { work: 5 } } }, /needs model: event/],
    [mg1(1, { work: 5 }, { measures: ["wait[trigger=n].mean"] }), /has no finite n/],
  ])("refuses what has no meaning: %#", (scenario, message) => {
    expect(() => checkScenario(scenario)).toThrow(message);
  });
});

describe("figures by trigger", () => {
  it("are those of Pollaczek and Khinchine when all triggers are taken together", () => {
    const scenario = mg1({ dist: "lognormal", mean: 3, cv: 1.5 }, { n: 4, t: 11, setup: exponential(2) });
    const measures = ["wait.mean", "work.mean", "busyPeriod.variance", "accumulated.variance", "asleep"];
    expectClose(exact(scenario, measures, activationCycles), exact(scenario, measures, pollaczekKhinchine), 1e-9);
  });

  it("count a tie for n, in slots", () => {
    // The second customer comes 1 or 2 slots after the first with probabilities 1/2 and 1/4.
    const arrivals = { count: { dist: "bernoulli", mean: 0.5 } };
    expectExact(
      { arrivals, server: { time: 1, activation: { n: 2, t: 2 } } },
      {
        "accumulatingPeriod[trigger=n].mean": 4 / 3,
        "P(wait[empty,trigger=n]=2)": 1 / 3,
        "wait[empty,trigger=t].mean": 2,
        "busyPeriod[trigger=n].mean": 4,
        "cycle[trigger=t].mean": 6,
      },
    );
  });

  it("agree with the simulation in slots, where n can be reached during the shutdown", async () => {
    const activation = { n: 3, t: 3, setup: 1, shutdown: { dist: "integers", min: 0, max: 12 } };
    const measures = ["n", "t"].flatMap((trigger) => [
      `wait[accumulating,trigger=${trigger}].mean`,
      `delay[trigger=${trigger}].mean`,
      `cycle[trigger=${trigger}].mean`,
    ]);
    const arrivals = { count: { dist: "poisson", mean: 0.3 } };
    const result = await simulated({ arrivals, server: { time: 2, activation } }, measures);
    for (const name of measures) expect(result.measures[name].analytic?.kind, name).toBe("exact");
    expectConsistent(result);
  });
});

describe("a queue in which nothing is random", () => {
  it.each([1, 0.1, 1 / 7])("switches off between an end and an arrival that tie, at scale %d", (unit) => {
    // The eleventh customer comes just as the tenth leaves, and the end goes first.
    expectExact(
      regular(5 * unit, { time: 4 * unit, activation: { n: 3 } }),
      {
        "busyPeriod.mean": 40 * unit,
        "emptyPeriod.mean": 0,
        "wait.variance": 8.25 * unit ** 2,
        "P(system=3)": (4 + 3 + 2 + 1) / 50,
      },
      periodicPath,
    );
  });

  it("gives the law of the work, which falls between the groups", () => {
    const scenario = regular(10, { time: 2 }, { arrivals: { interarrival: 10, batch: 4 } });
    expectExact(scenario, { "work.mean": 3.2, "P(work>5)": 0.3, "P(work=0)": 0.2, "batchDelay.mean": 8 });
  });

  it("keeps the wait of its start at a load of 1", () => {
    expectExact(regular(1, { time: 1, activation: { work: 5 } }), { "wait.mean": 4, "system.mean": 5 });
  });

  it("gives a reason if the times have no common step", () => {
    const [answer] = answers(regular(Math.SQRT2, { time: Math.LN2, activation: { n: 3 } }), ["wait.mean"]);
    expect(answer.reason).toMatch(/common step/);
  });

  it("agrees with the simulation on classes, reneging, a full queue and a timer", async () => {
    const scenario = {
      model: "event",
      arrivals: { classes: { a: { interarrival: 0.6, batch: 3 }, b: { interarrival: 0.9, batch: 2 } } },
      queue: { discipline: "priority", capacity: 4, patience: 0.4 },
      server: { count: 2, time: { a: 0.1, b: 0.3 }, activation: { n: 4, t: 0.2, setup: 0.1 } },
    };
    const measures = ["loss[b]", "abandonment", "wait[b].mean", "work.mean", "idlePeriod.mean", "cycle.mean"];
    const result = await simulated(scenario, measures);
    for (const name of measures) expect(result.measures[name].analytic?.kind, name).toBe("exact");
    expectConsistent(result);
  });
});
