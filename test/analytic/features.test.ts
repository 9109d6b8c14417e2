/** A method accounts for a feature or declines the model: it never gives the figure of the model without it. */
import { describe, expect, it } from "vitest";
import { solveModel, solveWith } from "../../src/analytic/index.js";
import { METHODS } from "../../src/analytic/registry.js";
import { stability } from "../../src/analytic/stability.js";
import { WorkLimit } from "../../src/numerics/work-limit.js";
import { checkScenario } from "../../src/scenario/index.js";
import { accepts } from "../../src/scenario/model/features.js";
import { exact, namedOnly } from "./exact.js";

const exponential = (mean) => ({ dist: "exponential", mean });
const poisson = (rate) => ({ process: "poisson", rate });
const classes = { a: 0.5, b: 0.5 };
const slots = { count: { dist: "poisson", mean: 0.2 } };
const trains = { process: "sessions", types: [{ starts: { dist: "bernoulli", p: 0.1 }, length: 2 }] };
const lattice = { interarrival: { dist: "integers", min: 1, max: 9 } };
const erlangGaps = { interarrival: { dist: "erlang", phases: 2, mean: 3 } };
const finite = { process: "finite", sources: 4, idle: exponential(8) };
const ofKind = (model, scenarios) => scenarios.map((scenario) => ({ model, ...scenario }));

const SLOTTED = [
  { arrivals: slots, server: { time: 2 } },
  { arrivals: slots, queue: { capacity: 4 }, server: { time: 2 } },
  { arrivals: slots, server: { time: 4, batch: { max: 2 } } },
  { arrivals: trains, server: { time: 1 } },
];

const EVENT = ofKind("event", [
  { arrivals: poisson(0.3), server: { time: exponential(1) } },
  { arrivals: poisson(0.3), server: { time: 1 } },
  { arrivals: poisson(0.3), queue: { capacity: 4 }, server: { time: 1 } },
  { arrivals: poisson(0.3), queue: { patience: 4 }, server: { time: exponential(1) } },
  { arrivals: poisson(0.3), server: { time: exponential(1), batch: { max: 2 } } },
  { arrivals: lattice, server: { time: 2 } },
  { arrivals: { process: "periodic", sources: 3, period: 10 }, server: { time: 1 } },
]);

describe("a feature that no method names", () => {
  const matrix = [
    [0.5, 0.5],
    [0.2, 0.8],
  ];
  /** Between them, they give every solver and every approximation a model that it has a figure for. */
  const MODELS = [
    ...SLOTTED,
    { arrivals: slots, queue: { capacity: 0 }, server: { time: 2 } },
    { arrivals: slots, queue: { discipline: "random" }, server: { time: 2 } },
    { arrivals: slots, server: { count: 2, time: 2 } },
    { arrivals: { ...slots, classes: { a: 0.5, b: 0.5 } }, server: { time: { a: 1, b: 2 } } },
    { arrivals: slots, server: { time: 2, activation: { n: 3 } } },
    { arrivals: trains, server: { time: 1 }, measures: ["activeSessions.mean"] },
    ...EVENT,
    ...ofKind("event", [
      { arrivals: poisson(0.3), server: { count: "unlimited", time: 1 } },
      { arrivals: poisson(0.3), queue: { discipline: "lifo" }, server: { time: 1 } },
      { arrivals: { ...poisson(0.1), batch: 2 }, queue: { discipline: "sharing" }, server: { time: exponential(1) } },
      { arrivals: poisson(0.3), server: { time: 2, batch: { max: 2, timeout: 1 } } },
      { arrivals: poisson(0.3), queue: { discipline: "lifo", preempt: "restart" }, server: { time: 1 } },
      { arrivals: poisson(0.3), queue: { discipline: "shortest" }, server: { time: exponential(1) } },
      ...[{ discipline: "priority" }, { discipline: "sharing", weights: { a: 2 } }].map((queue) => ({
        arrivals: { ...poisson(0.3), classes },
        queue,
        server: { time: exponential(1) },
      })),
      { arrivals: poisson(0.3), server: { time: 1, activation: { work: 2 } } },
      { arrivals: { interarrival: 2 }, server: { time: 1 } },
      { arrivals: erlangGaps, server: { time: 1 } },
      { arrivals: erlangGaps, server: { time: 1 }, measures: ["interarrival.autocorrelation(1)"] },
      { arrivals: lattice, server: { time: 2 }, observe: { customer: 3 } },
      { arrivals: finite, queue: { capacity: 0 }, server: { time: 1 } },
      { arrivals: finite, server: { time: 1, batch: { max: 4 } }, measures: ["atGate.mean"] },
      { chain: { transitions: matrix } },
      { chain: { transitions: matrix }, observe: { time: 2 } },
    ]),
    ...[poisson(0.3), finite].map((arrivals) => ({
      arrivals,
      stations: { a: { server: { time: exponential(1) }, next: "b" }, b: { server: { time: exponential(1) } } },
    })),
    ...ofKind("contention", [
      { arrivals: { count: 3 }, access: { mechanism: "single" } },
      { arrivals: slots, access: { mechanism: "gated" }, tree: { branches: 3 } },
      { arrivals: slots, access: { mechanism: "free" } },
      { arrivals: { count: { dist: "poisson", mean: 0.85 } }, access: { mechanism: "gated" } },
      { arrivals: slots, access: { mechanism: "static", s: 2 }, measures: ["treeWait.mean"] },
    ]),
  ].map((scenario) => ({ ...checkScenario(scenario), distributions: [] }));

  /** Copies of a checked model, each with something that a later release might add. */
  function extended(model) {
    const changed = (section, keys) =>
      section in model ? [{ ...model, [section]: { ...model[section], ...keys } }] : [];
    return [
      { ...model, weather: { interval: 1 } },
      ...changed("queue", { discipline: "fair" }),
      ...changed("queue", { colour: "resume" }),
      ...changed("server", { moods: { after: 1, repair: 1 } }),
      ...changed("server", { time: { dist: "cauchy", shape: 2, mean: 1 } }),
      ...changed("server", { activation: { n: 1, whim: 5 } }),
      ...changed("arrivals", { process: "hawkes" }),
      ...changed("access", { mechanism: "windowed" }),
      ...(model.stations ? [{ ...model, stations: model.stations.map((one) => ({ ...one, colour: "red" })) }] : []),
    ];
  }

  const valuesIn = ({ measures }) => Object.values(measures).filter(({ exact }) => exact);
  const all = (list) => Object.entries(METHODS).flatMap(([kind, methods]) => methods[list].map((one) => [kind, one]));

  it.each(all("solvers").map(([kind, solver]) => [kind, solver.method, solver]))(
    "gets no value from the %s solver by %s",
    (kind, _, solver) => {
      const solves = (model) => valuesIn(solveWith(solver, model, new WorkLimit(3e8))).length > 0;
      const model = MODELS.find((candidate) => candidate.kind === kind && solves(candidate));
      expect(model).toBeDefined();
      expect(extended(model).filter(solves)).toEqual([]);
    },
  );

  it("gets no approximation and no load, and is named as the reason", () => {
    for (const [kind, method] of all("approximators"))
      expect(MODELS.some((model) => model.kind === kind && accepts(method, model))).toBe(true);
    const feature = /weather|discipline: fair|colour|moods|dist: cauchy|activation.whim|hawkes|windowed/;
    for (const model of MODELS.flatMap(extended)) {
      const reason = expect.stringMatching(feature);
      expect(stability(model)).toEqual({ load: null, stable: true, reason });
      for (const answer of Object.values(solveModel(model).measures))
        expect(answer).toEqual({ approximations: [], reason });
    }
  });
});

describe("a feature that changes a figure", () => {
  /** The keys to add, and a measure that they change. */
  const OF_BOTH = [
    [{ server: { count: 2 } }, "wait.mean"],
    [{ server: { activation: { n: 3 } } }, "wait.mean"],
    [{ server: { activation: { t: 3 } } }, "wait.mean"],
    [{ server: { batch: { max: 3, threshold: 3 } } }, "wait.mean"],
    [{ queue: { capacity: 1 } }, "wait.mean"],
    [{ queue: { discipline: "lifo" } }, "wait.variance"],
    [{ arrivals: { classes }, queue: { discipline: "priority" } }, "wait.variance"],
  ];
  const OF_SLOTTED = [[{ server: { availability: 0.9 } }, "delay.mean"]];
  const OF_EVENT = [
    [{ arrivals: { batch: 2 } }, "delay.mean"],
    [{ queue: { join: 0.5 } }, "system.mean"],
    [{ queue: { workLimit: 0.5 } }, "system.mean"],
    [{ queue: { patience: exponential(1) } }, "system.mean"],
    [{ server: { speed: 2 } }, "delay.mean"],
    [{ server: { clock: 0.7 } }, "delay.mean"],
    [{ observe: { time: 0.5 } }, "system.mean"],
    [{ observe: { customer: 1 } }, "wait.mean"],
  ];

  const withKeys = (base, keys) => ({
    ...base,
    ...Object.fromEntries(Object.entries(keys).map(([name, added]) => [name, { ...base[name], ...added }])),
  });

  function answersOfEachSolver(scenario, measure) {
    const model = namedOnly({ ...scenario, measures: [measure] });
    return METHODS[model.kind].solvers.map((solver) => solveWith(solver, model, new WorkLimit(2e7)).measures[measure]);
  }

  /** Each solver gives a reason, or else a value that the feature has changed and that the other solvers share. */
  function expectHeeded(bases, keys, measure) {
    let compared = 0;
    for (const base of bases) {
      const context = JSON.stringify(base);
      const [without] = exact(base, [measure]);
      const answers = answersOfEachSolver(withKeys(base, keys), measure);
      const values = answers.flatMap((answer) => answer.exact?.value ?? []);
      expect(
        answers.filter((answer) => !answer.exact && !answer.reason),
        context,
      ).toEqual([]);
      for (const value of values) {
        expect(value, context).not.toBeCloseTo(without, 7);
        expect(value, context).toBeCloseTo(values[0], 6);
      }
      compared += values.length;
    }
    expect(compared).toBeGreaterThan(0);
  }

  it.each([...OF_BOTH, ...OF_SLOTTED])("is heeded or declined by each slotted solver: %j", (keys, measure) => {
    expectHeeded(SLOTTED, keys, measure);
  });

  it.each([...OF_BOTH, ...OF_EVENT])("is heeded or declined by each event solver: %j", (keys, measure) => {
    // The reader refuses a workload limit at a batch server. A clock is solved only at unlimited servers.
    const bases = EVENT.filter(({ server }) => !(server.batch && keys.queue?.workLimit));
    const unlimited = withKeys(EVENT[0], { server: { count: "unlimited" } });
    expectHeeded(keys.server?.clock ? [...bases, unlimited] : bases, keys, measure);
  });

  it.each(["loss", "throughput"])("is heeded or declined in the %s where services collide", (measure) => {
    const bases = [2, "unlimited"].map((count) => withKeys(EVENT[0], { server: { count } }));
    expectHeeded(bases, { server: { collisions: true } }, measure);
  });

  it("is declined in the delay of groups whose services may collide", () => {
    const base = {
      model: "event",
      arrivals: { ...poisson(0.1), batch: { dist: "integers", min: 1, max: 2 } },
      queue: { capacity: 2 },
      server: { count: 2, time: exponential(1) },
    };
    const solvers = (scenario) =>
      answersOfEachSolver(scenario, "batchDelay.mean").filter((answer) => answer.exact).length;
    expect([solvers(base), solvers(withKeys(base, { server: { collisions: true } }))]).toEqual([1, 0]);
  });
});

it.each(["slotted", "event"])("a trace in the %s model is not solved", (model) => {
  const scenario = { model, arrivals: { process: "trace", times: [1, 4, 6] }, server: { time: 1 } };
  expect(solveModel(namedOnly({ ...scenario, measures: ["loss"] })).measures.loss).toEqual({
    approximations: [],
    reason: expect.stringContaining("replayed"),
  });
});
