/** A solver accounts for a feature or refuses the model: it never gives the figure of the model without it. */
import { expect, it } from "vitest";
import { solveModel, solveWith } from "../../src/analytic/index.js";
import { METHODS } from "../../src/analytic/registry.js";
import type { Solver } from "../../src/analytic/solver.js";
import { WorkLimit } from "../../src/numerics/work-limit.js";
import type { Model } from "../../src/scenario/model/model.js";
import { exponential, poisson } from "./event/support.js";
import { namedOnly } from "./exact.js";

type Scenario = Record<string, object | string>;
/** The keys to add, and a measure that they change. */
type Feature = readonly [keys: Record<string, object>, measure: string];

const classes = { a: 0.5, b: 0.5 };
const slots = { count: { dist: "poisson", mean: 0.2 } };
const trains = { process: "sessions", types: [{ starts: { dist: "bernoulli", p: 0.1 }, length: 2 }] };

const SLOTTED: Scenario[] = [
  { arrivals: slots, server: { time: 2 } },
  { arrivals: slots, queue: { capacity: 4 }, server: { time: 2 } },
  { arrivals: slots, server: { time: 4, batch: { max: 2 } } },
  { arrivals: trains, server: { time: 1 } },
];

const EVENT: Scenario[] = [
  { arrivals: poisson(0.3), server: { time: exponential(1) } },
  { arrivals: poisson(0.3), server: { time: 1 } },
  { arrivals: poisson(0.3), queue: { capacity: 4 }, server: { time: 1 } },
  { arrivals: poisson(0.3), queue: { patience: 4 }, server: { time: exponential(1) } },
  { arrivals: poisson(0.3), server: { time: 1, batch: { max: 2 } } },
  { arrivals: { interarrival: { dist: "integers", min: 1, max: 9 } }, server: { time: 2 } },
  { arrivals: { process: "periodic", sources: 3, period: 10 }, server: { time: 1 } },
].map((scenario) => ({ model: "event", ...scenario }));

const OF_BOTH: Feature[] = [
  [{ server: { count: 2 } }, "wait.mean"],
  [{ server: { activation: { n: 3 } } }, "wait.mean"],
  [{ server: { activation: { t: 3 } } }, "wait.mean"],
  [{ server: { batch: { max: 3, threshold: 3 } } }, "wait.mean"],
  [{ queue: { capacity: 1 } }, "wait.mean"],
  [{ queue: { discipline: "lifo" } }, "wait.variance"],
  [{ arrivals: { classes }, queue: { discipline: "priority" } }, "wait.variance"],
];

const OF_SLOTTED: Feature[] = [[{ server: { availability: 0.9 } }, "delay.mean"]];

const OF_EVENT: Feature[] = [
  [{ arrivals: { batch: 2 } }, "delay.mean"],
  [{ queue: { join: 0.5 } }, "system.mean"],
  [{ queue: { workLimit: 0.5 } }, "system.mean"],
  [{ queue: { patience: exponential(1) } }, "system.mean"],
  [{ server: { speed: 2 } }, "delay.mean"],
  [{ server: { clock: 0.7 } }, "delay.mean"],
  [{ observe: { time: 0.5 } }, "system.mean"],
  [{ observe: { customer: 1 } }, "wait.mean"],
];

function figures(scenario: Scenario, measure: string): Map<string, number> {
  const model = namedOnly({ ...scenario, measures: [measure] });
  const solvers = METHODS[model.kind].solvers as Solver<Model>[];
  return new Map(
    solvers.flatMap((solver) => {
      const { exact } = solveWith(solver, model, new WorkLimit(2e7)).measures[measure];
      return exact ? [[solver.method, exact.value] as const] : [];
    }),
  );
}

function expectHeeded(base: Scenario, [keys, measure]: Feature): void {
  const sections = Object.entries(keys).map(([name, added]) => [name, { ...(base[name] as object), ...added }]);
  const [without] = figures(base, measure).values();
  for (const [method, value] of figures({ ...base, ...Object.fromEntries(sections) }, measure))
    expect(value, `${method} in ${JSON.stringify(base)}`).not.toBeCloseTo(without, 7);
}

it.each([...OF_BOTH, ...OF_SLOTTED])("no slotted solver ignores %j", (...feature) => {
  for (const base of SLOTTED) expectHeeded(base, feature);
});

it.each([...OF_BOTH, ...OF_EVENT])("no event solver ignores %j", (...feature) => {
  const isRefused = (base: Scenario) => "batch" in (base.server as object) && "workLimit" in (feature[0].queue ?? {});
  for (const base of EVENT) if (!isRefused(base)) expectHeeded(base, feature);
});

it.each([2, "unlimited"])("no solver ignores collisions at %s servers", (count) => {
  const base = { model: "event", arrivals: poisson(0.3), server: { count, time: exponential(1) } };
  for (const measure of ["loss", "throughput"]) expectHeeded(base, [{ server: { collisions: true } }, measure]);
});

it("no solver counts groups that collided in batchDelay", () => {
  const base = {
    model: "event",
    arrivals: { ...poisson(0.1), batch: { dist: "integers", min: 1, max: 2 } },
    queue: { capacity: 2 },
    server: { count: 2, time: exponential(1) },
  };
  expect(figures(base, "batchDelay.mean").size).toBe(1);
  expectHeeded(base, [{ server: { collisions: true } }, "batchDelay.mean"]);
});

it.each(["slotted", "event"])("a trace in the %s model is not solved", (model) => {
  const scenario = { model, arrivals: { process: "trace", times: [1, 4, 6] }, server: { time: 1 } };
  expect(solveModel(namedOnly({ ...scenario, measures: ["loss"] })).measures.loss).toEqual({
    approximations: [],
    reason: expect.stringContaining("replayed"),
  });
});
