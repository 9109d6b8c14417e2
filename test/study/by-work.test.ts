/** The selectors by work, against closed forms and against classes that each have one size. */
import { describe, expect, it } from "vitest";
import { stability } from "../../src/analytic/stability.js";
import { checkScenario } from "../../src/scenario/index.js";
import { simulateStudy } from "../../src/study/index.js";
import { HeavyTails } from "../../src/study/tails/heavy-tails.js";
import { inlineRunner } from "../../src/workers/inline.js";
import { answers, expectExact, exponential, poisson } from "../analytic/event/support.js";

const queue = (keys = {}, time: unknown = exponential(1), server = {}, rate = 0.5) => ({
  model: "event",
  arrivals: poisson(rate),
  queue: keys,
  server: { time, ...server },
});
const sharing = { discipline: "sharing" };
const srpt = { discipline: "shortest", preempt: "resume" };
const twoSizes = { dist: "pmf", values: [1, 2], probabilities: [0.5, 0.5] };
const twoClasses = { ...poisson(0.4), classes: { a: 0.5, b: 0.5 } };
const simulated = async (scenario: object, measures: string[]) => {
  const model = checkScenario({ ...scenario, measures, distributions: [], run: { length: 10, controls: false } });
  return (await simulateStudy(model, { runner: inlineRunner() })).measures;
};

describe("the exact figures by size", () => {
  it("adds the selected work to the wait under fifo", () => {
    // P(wait > t) is exp(-t / 2) / 2, and work above 2 is 2 plus an exponential, so that delay is 2 plus that of M/M/1.
    expectExact(queue(), {
      "delay[work=2].mean": 3,
      "P(delay[work=2]>5)": Math.exp(-1.5) / 2,
      "delay[work>2].mean": 4,
      "delay[work>2].variance": 4,
      "P(delay[work>2]>5)": Math.exp(-1.5),
      "delay[work<=2].mean": 2 - 2 / Math.expm1(2),
      "wait[work>2].mean": 1,
      "slowdown[work=4].mean": 1.25,
      "delay[work>300].mean": 302,
    });
  });

  it("stretches the work under sharing, in the scenario's unit and at the server's speed", () => {
    const scenario = { ...queue(sharing, { dist: "uniform", min: 0, max: "2s" }, { speed: 2 }), unit: "ms" };
    expectExact(
      { ...scenario, arrivals: poisson("1.5/s"), parameters: { x: "0.5s" } },
      { "delay[work=x].mean": 1000, "delay[work>1s].mean": 3000, "slowdown[work<=x].mean": 2, "wait[work>x].mean": 0 },
    );
  });

  it("serves equal sizes in order of arrival", () => {
    // The loads are 0.2 and 0.4, and the mean residual work is 0.5, or 0.2 with every size capped at 1 (Cobham 1954).
    expectExact(queue({ discipline: "shortest" }, twoSizes, {}, 0.4), {
      "wait[work=1].mean": 0.5 / 0.8,
      "wait[work<2].mean": 0.5 / 0.8,
      "wait[work>=2].mean": 0.5 / (0.8 * 0.4),
      "wait[work=1.5].mean": 0.5 / 0.8 ** 2,
    });
    expectExact(queue(srpt, twoSizes, {}, 0.4), {
      "delay[work<=1].mean": 0.2 / 0.8 + 1,
      "delay[work>1].mean": 0.5 / (0.8 * 0.4) + 1 / 0.8 + 1,
    });
  });

  it("weighs the classes by their mass or their density at the size", () => {
    const time = { a: { dist: "uniform", min: 0, max: 1 }, b: { dist: "uniform", min: 0, max: 3 } };
    const scenario = { ...queue({ discipline: "priority" }, time), arrivals: twoClasses };
    const [a, b] = [1 / 3 / 0.9, 1 / 3 / (0.9 * 0.6)];
    expectExact(scenario, {
      "delay[a,work>0.5].mean": a + 0.75,
      "wait[work=0.5].mean": (3 * a + b) / 4,
      "wait[work>0.5].mean": (3 * a + 5 * b) / 8,
      "wait[work=2].mean": b,
    });
    expect(answers(scenario, ["wait[work=4].mean"])[0].reason).toMatch(/class .* is unknown/);
  });

  it("never passes off a figure of all customers as that of a selection", () => {
    for (const scenario of [
      queue(srpt, exponential(1), { count: 2 }),
      queue({ discipline: "lifo", preempt: "resample" }),
    ])
      expect(answers(scenario, ["delay[work>2].mean"])[0]).toEqual({ approximations: [], reason: expect.any(String) });
  });

  it("keeps a moment finite where the selector cuts off the tail that it rests on", () => {
    const isInfinite = (scenario: object, name: string) => {
      const model = checkScenario({ ...scenario, measures: [name] });
      const measure = model.measures.find((one) => one.name === name);
      return new HeavyTails(model, stability(model).load).divergence(measure)?.infinite;
    };
    const pareto = { dist: "pareto", shape: 1.5, mean: 1 };
    expect(isInfinite(queue(), "slowdown[work<=1].mean")).toBe(true);
    expect(isInfinite(queue(), "slowdown[work>1].mean")).toBeUndefined();
    expect(isInfinite(queue({}, pareto), "delay[work<=2].mean")).toBe(true);
    expect(isInfinite(queue(srpt, pareto), "delay[work<=2].variance")).toBeUndefined();
    expect(isInfinite(queue(srpt, pareto), "delay[work>2].variance")).toBe(true);
  });
});

describe("the simulated figures by size", () => {
  it.each([[srpt], [sharing], [{ discipline: "round-robin", quantum: 0.02 }], [{ patience: 0.1 }]])(
    "counts the same customers as a class of that size under %j",
    async (keys) => {
      const time = { a: 0.1, b: { dist: "constant", value: 0.1, shift: 0.2 } };
      const scenario = { ...queue(keys, time, { count: 2, speed: 3 }), arrivals: { ...twoClasses, rate: 20 } };
      const same = {
        "delay[work=0.3].mean": "delay[b].mean",
        "delay[b,work>=0.1].mean": "delay[b].mean",
        "wait[work<0.3].mean": "wait[a].mean",
        "slowdown[work>0.1].mean": "slowdown[b].mean",
        "P(delay[work<=0.1]>0.04)": "P(delay[a]>0.04)",
      };
      const measures = await simulated(scenario, Object.entries(same).flat());
      expect(measures["delay[b].mean"].simulation?.estimate).toBeGreaterThan(0.1);
      for (const [bySize, byClass] of Object.entries(same))
        expect(measures[bySize].simulation?.estimate).toBe(measures[byClass].simulation?.estimate);
    },
  );

  it("gives the exact value and a reason for a size of probability 0", async () => {
    const measures = await simulated(queue(sharing), ["delay[work=2].mean"]);
    const { simulation, analytic, reason } = measures["delay[work=2].mean"];
    expect(simulation).toBeNull();
    expect(analytic?.value).toBeCloseTo(4, 9);
    expect(reason).toMatch(/probability 0/);
  });
});

describe("a selector by work without a meaning", () => {
  const network = { model: "network", arrivals: poisson(0.5), stations: { cpu: { server: { time: 1 } } } };
  const slotted = { model: "slotted", arrivals: { count: { dist: "poisson", mean: 0.2 } }, server: { time: 2 } };
  it.each([
    ["delay[work>2].mean", queue({}, twoSizes), /selects nobody.*never above 2/],
    ["delay[work<=1].mean", queue({}, { dist: "uniform", min: 1, max: 2 }), /selects nobody/],
    ["slowdown[work=0].mean", queue(), /no slowdown/],
    ["system[work>1].mean", queue(), /Only wait, delay and slowdown/],
    ["delay[busy,work>1].mean", queue(), /not with a phase/],
    ["delay[work>1].mean", queue({}, 2, { batch: { max: 3 } }), /served singly/],
    ["delay[work>1].mean", slotted, /needs model: event/],
    ["delay[work>0].mean", network, /belongs to a station/],
  ])("is refused: %s", (name, scenario, message) => {
    expect(() => checkScenario({ ...scenario, measures: [name] })).toThrow(message);
  });
});
