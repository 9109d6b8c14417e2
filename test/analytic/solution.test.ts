/** What carries over from a solution for FIFO to the other disciplines and to single classes. */
import { describe, expect, it } from "vitest";
import { constantLaw } from "../../src/analytic/shared/laws.js";
import { type NamedResults, solutionOf } from "../../src/analytic/shared/solution.js";
import { rounded } from "../../src/analytic/shared/values.js";
import type { Solver } from "../../src/analytic/solver.js";
import { SIZE_BLIND } from "../../src/scenario/model/disciplines.js";
import type { EventModel, SlottedModel } from "../../src/scenario/model/model.js";
import { answers } from "./exact.js";

const RESULTS: NamedResults = {
  laws: { wait: () => constantLaw(2), system: () => constantLaw(3) },
  scalars: { loss: () => 0.25 },
  little: { gives: "counts", throughput: () => rounded(0.5) },
};

/** The value of each measure, by a solver that knows `results` of every model. */
function values(scenario: object, measures: string[], results = RESULTS): (number | undefined)[] {
  const solver: Solver<EventModel | SlottedModel> = {
    method: "given",
    accepts: ["poisson", "independent", "per-class", "classes", SIZE_BLIND, "capacity", "patience", "retries"],
    solve: (model) => solutionOf(model, 1, results),
  };
  return answers(scenario, measures, solver).map(({ exact }) => exact?.value);
}

const classes = { a: 0.5, b: 0.5 };
const event = (queue: object, shares: object = classes) => ({
  model: "event",
  arrivals: { process: "poisson", rate: 0.5, classes: shares },
  queue,
  server: { time: 1 },
});
const TIMES = ["wait.mean", "wait[b].mean", "P(wait>1)", "P(wait[b]>1)", "answeredWithin(5)"];
const none = undefined;

describe("results for FIFO", () => {
  it.each([
    ["fifo", [2, 2, 1, 1, 1]],
    ["lifo", [2, 2, none, none, none]],
    ["random", [2, 2, none, none, none]],
    ["priority", [2, none, none, none, none]],
  ])("keep the counts under %s, and of the times only what holds", (discipline, times) => {
    expect(values(event({ discipline }), TIMES)).toEqual(times);
    expect(values(event({ discipline }), ["P(system=3)", "queue.mean", "loss[b]"])).toEqual([1, 1, 0.25]);
  });

  it("hold in full under priority with one class, and where nobody waits", () => {
    expect(values(event({ discipline: "priority" }, { b: 1 }), TIMES)).toEqual([2, 2, 1, 1, 1]);
    expect(values(event({ discipline: "priority" }), TIMES, { ...RESULTS, nobodyWaits: true })).toEqual([
      2, 2, 1, 1, 1,
    ]);
  });

  it("give no mean wait in another order if customers renege", () => {
    expect(values(event({ discipline: "lifo", patience: 3 }), ["wait.mean", "system.mean"])).toEqual([none, 3]);
  });

  it("give answeredWithin only with the share served, and never with retrials", () => {
    const withShare = { ...RESULTS, served: () => rounded(0.75) };
    const retry = { probability: 0.5, after: 1 };
    expect(values(event({ capacity: 2 }), ["answeredWithin(5)"])).toEqual([none]);
    expect(values(event({ capacity: 2 }), ["answeredWithin(5)"], withShare)).toEqual([0.75]);
    expect(values(event({ capacity: 2, retry }), ["answeredWithin(5)"], withShare)).toEqual([none]);
  });

  it("give nothing for a phase of the cycle, or for a class that has its own arrivals", () => {
    const count = { dist: "poisson", mean: 0.2 };
    const slotted = { arrivals: { classes: { a: { count }, b: { count } } }, server: { time: 1 } };
    const measures = ["wait.mean", "wait[busy].mean", "wait[b].mean", "loss[b]"];
    expect(values(slotted, measures)).toEqual([2, none, none, none]);
  });
});
