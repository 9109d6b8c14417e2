/** An infinite measure gets no number, and one without a valid interval gets no verdict in its favour. */
import { describe, expect, it } from "vitest";
import { stability } from "../../src/analytic/stability.js";
import { checkScenario, Design } from "../../src/scenario/index.js";
import { runFind } from "../../src/study/find/index.js";
import { simulateStudy, solveStudy } from "../../src/study/index.js";
import { HeavyTails } from "../../src/study/tails/heavy-tails.js";
import { limitedRunner } from "./support.js";

const pareto = (shape) => ({ dist: "pareto", shape, mean: 1 });
const exponential = (mean = 1) => ({ dist: "exponential", mean });
const queue = (time, keys = {}, server = {}, rate = 0.5) => ({
  model: "event",
  arrivals: { process: "poisson", rate },
  queue: keys,
  server: { time, ...server },
});
const twoClasses = (high, low, keys) => ({
  ...queue({ high, low }, { discipline: "priority", ...keys }),
  arrivals: { process: "poisson", rate: 0.5, classes: { high: 0.5, low: 0.5 } },
});
const srpt = { discipline: "shortest", preempt: "resume" };
const stack = { discipline: "lifo", preempt: "resume" };
const repairs = (repair) => ({ failures: { after: exponential(10), repair } });

function kindOf(scenario, name) {
  const model = checkScenario({ ...scenario, measures: [name] });
  const measure = model.measures.find((one) => one.name === name);
  const found = new HeavyTails(model, stability(model).load).divergence(measure);
  return found ? (found.infinite ? "infinite" : "no interval") : "sound";
}

describe("the moments that a heavy tail leaves", () => {
  // biome-ignore format: a table, one case a row
  it.each([
    ["fifo", queue(pareto(2)), { "wait.mean": "infinite", "system.mean": "infinite", "wait.p99": "sound", throughput: "sound", utilisation: "no interval" }],
    ["a given time", { ...queue({ dist: "pareto", shape: 0.8, min: 1 }, {}, { count: "unlimited" }), observe: { time: 5 } }, { "system.mean": "sound" }],
    ["fifo, four moments short", queue(pareto(4)), { "wait.mean": "no interval", "wait.variance": "no interval", utilisation: "sound" }],
    ["fifo, three moments short", queue(pareto(3)), { "wait.mean": "no interval", "wait.variance": "infinite" }],
    ["fifo, with four moments", queue(pareto(4.1)), { "delay.mean": "sound" }],
    ["two spare servers", queue(pareto(1.6), {}, { count: 2 }), { "wait.mean": "no interval", "wait.variance": "infinite" }],
    ["two spare servers and a heavier tail", queue(pareto(1.4), {}, { count: 2 }), { "wait.mean": "infinite" }],
    ["one spare server of two", queue(pareto(1.6), {}, { count: 2 }, 1.5), { "wait.mean": "infinite" }],
    ["a fast server that the other cannot replace", queue(pareto(1.6), {}, { count: 2, speed: [3, 0.2] }), { "wait.mean": "infinite" }],
    ["unlimited servers", queue(pareto(1.5), {}, { count: "unlimited" }), { "delay.mean": "no interval", "delay.variance": "infinite", "wait.mean": "sound" }],
    ["finite room", queue(pareto(1.5), { capacity: 3 }), { "wait.mean": "no interval", "wait.variance": "infinite", "system.variance": "no interval" }],
    ["patience", queue(pareto(1.5), { patience: exponential() }), { "wait.variance": "sound", "delay.variance": "infinite" }],
    ["sharing", queue(pareto(2.5), { discipline: "sharing" }), { "delay.mean": "sound", "system.variance": "sound", "work.variance": "infinite" }],
    ["SRPT", queue(pareto(1.4), srpt), { "wait.mean": "no interval", "wait.variance": "infinite", "slowdown.mean": "sound" }],
    ["pre-emptive lifo", queue(pareto(1.5), stack), { "delay.mean": "no interval", "wait.mean": "sound" }],
    ["a lower class in service", twoClasses(exponential(), pareto(1.5), {}), { "wait[high].mean": "infinite", "utilisation[high]": "sound" }],
    ["a lower class that is pre-empted", twoClasses(exponential(), pareto(1.5), { preempt: "resume" }), { "delay[high].variance": "sound", "wait[low].mean": "infinite", "wait.mean": "infinite" }],
    ["work that is drawn again", twoClasses(exponential(), pareto(1.5), { preempt: "resample" }), { "delay[low].variance": "sound" }],
    ["restarts, with a tail index of 1.6", twoClasses(0.1, exponential(2.5), { preempt: "restart" }), { "delay[low].mean": "infinite", "delay[high].mean": "sound" }],
    ["restarts of bounded work", twoClasses(0.1, 1, { preempt: "restart" }), { "delay[low].variance": "sound" }],
    ["repairs, even under SRPT", queue(1, srpt, repairs(pareto(1.5))), { "wait.mean": "infinite", down: "no interval" }],
    ["set-up", queue(1, {}, { activation: { n: 1, setup: pareto(2) } }), { "wait.mean": "infinite" }],
    ["gaps", { ...queue(0.5), arrivals: { process: "renewal", interarrival: pareto(1.5) } }, { "wait.mean": "sound", "interarrival.variance": "infinite" }],
    ["retrials", queue(1, { capacity: 0, retry: { probability: 0.5, after: pareto(1.5) } }), { "totalDelay.variance": "infinite", "delay.variance": "sound" }],
  ])("under %s", (_, scenario, kinds) => {
    expect(Object.fromEntries(Object.keys(kinds).map((name) => [name, kindOf(scenario, name)]))).toEqual(kinds);
  });

  it.each([
    ["fifo", queue(exponential()), "infinite"],
    ["round robin", queue(exponential(), { discipline: "round-robin", quantum: 0.1 }), "infinite"],
    ["shortest", queue(exponential(), { discipline: "shortest" }), "infinite"],
    ["SRPT and failures", queue(exponential(), srpt, repairs(1)), "infinite"],
    ["fifo with a gamma of shape 1.5", queue({ dist: "gamma", shape: 1.5, scale: 0.5 }), "no interval"],
    ["fifo with a least work", queue({ ...exponential(), shift: 0.1 }), "sound"],
    ["SRPT", queue(exponential(), srpt), "sound"],
    ["sharing", queue(exponential(), { discipline: "sharing" }), "sound"],
    ["pre-emptive lifo", queue(exponential(), stack), "sound"],
    ["unlimited servers", queue(exponential(), {}, { count: "unlimited" }), "sound"],
    ["no waiting places", queue(exponential(), { capacity: 0 }), "sound"],
  ])("the mean slowdown under %s", (_, scenario, kind) => {
    expect(kindOf(scenario, "slowdown.mean")).toBe(kind);
  });
});

describe("a result", () => {
  const options = { runner: limitedRunner(1e6) };
  const simulate = (scenario) => simulateStudy(checkScenario({ ...scenario, distributions: [] }), options);
  const solve = async (scenario) => solveStudy(checkScenario(scenario), options);
  const find = (scenario) => runFind(new Design({ ...scenario, distributions: [] }, { finding: true }), options);

  it("has no figure for an infinite measure or for one derived from it, but has its quantiles", async () => {
    const scenario = { ...queue(pareto(1.8), {}, {}, 0.2), derived: { cost: "2 * wait.mean" } };
    const { measures, run } = await simulate({ ...scenario, expect: { "system.mean": 3 } });
    const nothing = { simulation: null, analytic: null, approximations: [] };
    expect(measures["wait.mean"]).toMatchObject({
      ...nothing,
      infinite: true,
      reason: expect.stringMatching(/is infinite/),
    });
    expect(measures.cost).toMatchObject(nothing);
    expect(measures["system.mean"].verdict).toBe("disagrees");
    expect(measures["delay.p99"].simulation.estimate).toBeGreaterThan(1);
    expect(measures.throughput.verdict).toBe("agrees");
    expect(run.customers).toBeLessThan(3e6);
  });

  it("keeps the exact value of a measure that has no valid interval", async () => {
    const { measures } = await simulate(queue(pareto(3)));
    // The work has the second moment 4/3.
    expect(measures["wait.mean"].analytic.value).toBeCloseTo(2 / 3, 9);
    expect(measures["wait.mean"]).toMatchObject({ verdict: "inconclusive", simulation: { reliable: false } });
  });

  it("of a search counts an infinite measure as missing its target", async () => {
    const { best, points } = await find({
      ...queue(pareto("shape")),
      parameters: { shape: 3 },
      find: { vary: { shape: [1.5, 2, 2.5] }, minimise: "shape", subjectTo: ["wait.mean < 100"] },
    });
    expect(best.parameters.shape).toBe(2.5);
    expect(points.filter(({ feasible }) => feasible === null)).toEqual([]);
  });

  it("is refused for work or gaps with an infinite mean", async () => {
    const endless = { dist: "pareto", shape: 1, min: 1 };
    await expect(solve(queue(endless, { capacity: 2 }))).rejects.toThrow(/infinite mean/);
    const arrivals = { process: "renewal", interarrival: endless };
    await expect(solve({ ...queue(1), arrivals })).rejects.toThrow(/infinite mean/);
  });
});
