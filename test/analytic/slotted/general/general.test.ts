import { describe, expect, test } from "vitest";
import { solveWith } from "../../../../src/analytic/index.js";
import { chainParts, modelChain } from "../../../../src/analytic/slotted/general/chain.js";
import { solveByElimination } from "../../../../src/analytic/slotted/general/elimination.js";
import { generalSolver } from "../../../../src/analytic/slotted/general/index.js";
import { solveByIteration } from "../../../../src/analytic/slotted/general/iteration.js";
import { solveByReduction } from "../../../../src/analytic/slotted/general/ramaswami.js";
import { OPERATION_LIMIT, WorkLimit } from "../../../../src/numerics/work-limit.js";
import { checkScenario } from "../../../../src/scenario/index.js";
import type { SlottedModel } from "../../../../src/scenario/model/model.js";
import { exact, expectClose, expectExact } from "../../exact.js";

const bernoulli = (p: number) => ({ count: { dist: "bernoulli", p } });
const geometric = (mean: number) => ({ dist: "geometric", shift: 1, mean });
const every = (slots: number) => ({ process: "renewal", interarrival: slots });
const modelOf = (scenario: object) => checkScenario(scenario) as SlottedModel;

const check = (scenario: object, truth: Record<string, number>, relative = 1e-9) =>
  expectExact(scenario, truth, generalSolver, relative);

describe("against closed forms", () => {
  test("nobody waits longer than a full queue takes to be served", () => {
    const scenario = {
      arrivals: { count: { dist: "poisson", mean: 1 } },
      queue: { capacity: 3 },
      server: { count: 2, time: 3 },
    };
    const [longest, ...beyond] = exact(scenario, ["P(wait=5)", "P(wait>5)", "P(delay>8)"], generalSolver);
    expect(longest).toBeGreaterThan(0.01);
    expect(beyond).toEqual([0, 0]);
  });

  test("Geo/Geo/1 at load 0.99 has a geometric delay, far into its tail", () => {
    const decay = 0.5 / (1 - 0.495);
    check(
      { arrivals: bernoulli(0.495), server: { time: geometric(2) } },
      { "delay.mean": 1 / (1 - decay), "P(delay>1500)": decay ** 1500 },
      1e-8,
    );
  });

  test.each([
    [0.2, 60],
    [0.499, 3000],
    [0.9, 3000],
  ])("Geo/Geo/1 with arrivals %s and capacity %s loses what its birth-death chain says", (p, capacity) => {
    // The chain of `system`, from the top down. With a full queue nobody is accepted.
    const weights = [1, 0.5 / (p * 0.5)];
    while (weights.length <= capacity) weights.push((weights[weights.length - 1] * (1 - p)) / p);
    const empty = (weights[capacity] * 0.5 * (1 - p)) / p;
    const loss = 1 / weights.reduce((sum, weight) => sum + weight, empty);
    check({ arrivals: bernoulli(p), queue: { capacity: capacity }, server: { time: geometric(2) } }, { loss });
  });

  test("a server that is up half the time makes one slot of service geometric", () => {
    check(
      { arrivals: bernoulli(0.25), server: { time: 1, availability: 0.5 } },
      { "delay.mean": 3, "P(delay>40)": (2 / 3) ** 40 },
    );
  });

  test("interarrival times of 0 bring customers together", () => {
    // Geometric gaps from 0 give a geometric count in every slot, with mean m and E[A(A-1)] = 2m².
    const arrivals = { process: "renewal", interarrival: { dist: "geometric", mean: 2 } };
    check({ arrivals, server: { time: 1 } }, { "wait.mean": 0.5 / (1 - 0.5), throughput: 0.5 });
  });

  test("a thousand on-off sources need few phases", () => {
    const arrivals = { process: "on-off", sources: 1000, burst: 4, rate: 0.5 };
    const single = exact({ arrivals, server: { time: 1 } }, ["P(system=0)"], generalSolver);
    expectClose(single, [0.5], 1e-10);
  });
});

describe("chains that are periodic or reducible", () => {
  test.each([
    [[0, 1], 1],
    [[1, 0], 2],
  ])("arrivals in step with a server that is up as %j always take %s", (up, delay) => {
    const availability = {
      transitions: [
        [0, 1],
        [1, 0],
      ],
      up: [up[1], up[0]],
    };
    check({ arrivals: every(4), server: { time: 1, availability } }, { "delay.mean": delay, [`P(delay=${delay})`]: 1 });
  });

  test("a queue that never empties", () => {
    const scenario = { arrivals: { count: 2 }, queue: { capacity: 5 }, server: { time: 3 } };
    check(scenario, { loss: 5 / 6, utilisation: 1, "P(wait=14)": 1, "queue.mean": 14 / 3 });
  });

  test("a deterministic cycle under the N-policy with set-up and shutdown", () => {
    // The third customer comes 20 slots after the first; 2 slots later the three are served in turn.
    const server = { time: 1, activation: { n: 3, setup: 2, shutdown: 4 } };
    check(
      { arrivals: every(10), server },
      {
        "cycle.mean": 30,
        asleep: 21 / 30,
        "P(wait=22)": 1 / 3,
        "P(wait=13)": 1 / 3,
        "P(wait=4)": 1 / 3,
        "accumulated.mean": 3,
      },
    );
  });
});

test("reduction, elimination and iteration find the same law", () => {
  const model = modelOf({
    arrivals: { process: "on-off", sources: 2, burst: 3, rate: 0.5 },
    queue: { capacity: 7 },
    server: {
      count: 2,
      time: { dist: "integers", min: 1, max: 3 },
      availability: 0.7,
      activation: { n: 3, t: 2, setup: 1 },
    },
  });
  const limit = new WorkLimit();
  const queue = modelChain(chainParts(model, 1e-30, limit), limit);
  const [truth, ...others] = [
    solveByElimination(queue.chain, limit),
    solveByReduction(queue.chain, 1e-30, false, limit),
    solveByIteration(queue, limit),
  ].map(({ levels }) => levels.flatMap((level) => [...level]));
  for (const other of others) expectClose(other, truth, 1e-9, [], 1e-25);
});

describe("what is out of reach", () => {
  test("a chain that cannot fit is refused at once, with its size", () => {
    const model = modelOf({ arrivals: bernoulli(0.5), queue: { capacity: 99 }, server: { count: 20, time: 20 } });
    const limit = new WorkLimit();
    expect(solveWith(generalSolver, model, limit).measures["delay.mean"].reason).toMatch(/about 1.4e13 states/);
    expect(OPERATION_LIMIT - limit.remaining).toBeLessThan(1e6);
  });

  test("another discipline has the mean wait of FIFO, but not its law", () => {
    const scenario = {
      arrivals: bernoulli(0.25),
      queue: { discipline: "lifo" },
      server: { time: 1, availability: 0.5 },
    };
    const { measures } = solveWith(generalSolver, modelOf(scenario));
    expect(measures["delay.mean"].exact?.value).toBeCloseTo(3, 10);
    expect(measures["delay.p99"]).toMatchObject({ reason: expect.stringContaining("under lifo") });
  });
});

test("ignores an activation that comes before the batch is full", () => {
  const queue = (server: object) => ({
    arrivals: { count: { dist: "bernoulli", p: 0.3 } },
    server: { time: 2, ...server },
  });
  const names = ["system.mean", "system.variance", "batchRate"];
  const batch = { max: 3, threshold: 3 };
  expectClose(
    exact(queue({ batch, activation: { n: 2 } }), names, generalSolver),
    exact(queue({ batch }), names),
    1e-9,
  );
});
