import { expect, test } from "vitest";
import { solveWith } from "../../../../src/analytic/index.js";
import { METHODS } from "../../../../src/analytic/registry.js";
import { zeroCapacity } from "../../../../src/analytic/slotted/conservation.js";
import { generalSolver } from "../../../../src/analytic/slotted/general/index.js";
import { activeSessions } from "../../../../src/analytic/slotted/sessions/active.js";
import { classWork } from "../../../../src/analytic/slotted/single-server/class-work.js";
import { expectClose } from "../../exact.js";
import { withAllMeasures } from "./measures.js";

const poisson = (mean: number) => ({ dist: "poisson", mean });
const geometric = (mean: number) => ({ dist: "geometric", shift: 1, mean });
const uniform = { dist: "integers", min: 1, max: 3 };
const bursts = { process: "on-off", sources: 3, burst: 2, rate: 0.6 };
const ownCounts = { classes: { high: { count: poisson(0.1) }, low: { count: { dist: "geometric", mean: 0.15 } } } };
const trains = { process: "sessions", types: [{ starts: { dist: "bernoulli", p: 0.15 }, length: uniform }] };
const availability = {
  transitions: [
    [0.9, 0.1],
    [0.3, 0.7],
  ],
  up: [1, 0.2],
};
const activation = { n: 3, t: 5, setup: geometric(2), shutdown: { dist: "integers", min: 0, max: 3 } };

const SCENARIOS: readonly object[] = [
  { arrivals: { count: { dist: "bernoulli", p: 0.3 } }, server: { time: geometric(2) } },
  { arrivals: ownCounts, server: { time: uniform } },
  { arrivals: ownCounts, queue: { discipline: "priority" }, server: { time: uniform } },
  { arrivals: ownCounts, server: { time: uniform, availability: 0.8 } },
  {
    arrivals: ownCounts,
    queue: { capacity: 4 },
    server: { time: { dist: "negative-binomial", shift: 1, mean: 3, cv: 2 / 3 } },
  },
  {
    arrivals: { count: poisson(0.3), classes: { high: 0.3, low: 0.7 } },
    queue: { discipline: "priority" },
    server: { time: 2 },
  },
  { arrivals: { count: poisson(0.3) }, queue: { discipline: "lifo", capacity: 5 }, server: { time: uniform } },
  { arrivals: ownCounts, server: { time: 2, activation } },
  { arrivals: ownCounts, queue: { capacity: 4 }, server: { time: 2, activation } },
  { arrivals: bursts, server: { count: 3, time: 3 } },
  { arrivals: bursts, server: { count: 3, time: geometric(3) } },
  { arrivals: bursts, server: { time: geometric(2), batch: { max: 3, threshold: 2, startProbability: 0.3 } } },
  { arrivals: bursts, queue: { capacity: 4 }, server: { time: "1 + n", batch: { max: 3, threshold: 2 } } },
  { arrivals: trains, server: { time: 1, availability: availability } },
];

test("the general solver agrees to 1e-8 with every other one, wherever both give a figure", () => {
  const others = METHODS.slotted.solvers.filter((solver) => solver !== generalSolver);
  const met = new Set<string>();
  for (const scenario of SCENARIOS) {
    const model = { ...withAllMeasures(scenario), distributions: [] };
    const general = solveWith(generalSolver, model).measures;
    expect(general["delay.mean"].exact).toBeDefined();
    for (const solver of others) {
      for (const [name, { exact }] of Object.entries(solveWith(solver, model).measures)) {
        const own = general[name].exact;
        if (!exact || !own) continue;
        met.add(solver.method);
        expectClose(
          [own.value],
          [exact.value],
          1e-8,
          [`${name} by ${solver.method} in ${JSON.stringify(scenario)}`],
          1e-14,
        );
      }
    }
  }
  // These three give only figures, or take only models, that the general solver does not.
  const queueSolvers = others.filter((solver) => ![activeSessions, zeroCapacity, classWork].includes(solver));
  expect(queueSolvers.map(({ method }) => method).filter((method) => !met.has(method))).toEqual([]);
});
