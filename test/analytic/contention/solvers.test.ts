import { describe, expect, it } from "vitest";
import { solveModel } from "../../../src/analytic/index.js";
import { total } from "../../../src/numerics/pmf/index.js";
import { binomialMass } from "../../../src/numerics/special/gamma.js";
import { expectClose } from "../../numerics/close.js";
import { someCases } from "../cases.js";
import { answers, channel, exact, poisson } from "./support.js";

const ORDERS = ["depth-first", "breadth-first"];
const SLOW = ["tree-gated-heavy", "tree-gated-breadth", "tree-frame-free-beyond-gated"];
const cases = someCases(
  "contention",
  ({ id, scenario, analytic, tolerance }) =>
    !SLOW.includes(id) && scenario.model === "contention" && analytic !== false && Boolean(tolerance),
);

describe("reference values", () => {
  it.each(cases)("$id", ({ scenario, expect: values, tolerance }) => {
    const names = Object.keys(values);
    for (const [index, value] of exact(scenario, names).entries()) expectClose(value, values[names[index]], tolerance);
  });

  it("gives the approximations of van den Broek with them", () => {
    const near = (found, name: string) => found[name].approximations.map(({ value }) => Number(value.toFixed(3)));
    const names = ["atGate.mean", "treeLength.mean", "wait.mean"];
    const gated = answers({ arrivals: poisson(0.75), access: { mechanism: "gated" } }, names);
    expect(names.flatMap((name) => near(gated, name))).toEqual([0.845, 1.226, 0.311]);
    const queued = answers({ arrivals: poisson(1), access: { mechanism: "static", s: 2 } }, ["treeWait.mean"]);
    expect(near(queued, "treeWait.mean")).toEqual([2.822, 2.882]);
  });
});

/** Every way in which a tree can go, by carrying the law of its list of nodes from slot to slot. */
function playOut(requests: number, order: string) {
  const splits = (n: number) =>
    Array.from({ length: 2 ** n }, (_, picks) => [...picks.toString(2)].filter((bit) => bit === "1").length).map(
      (left) => [left, n - left],
    );
  const sums = { length: 0, service: 0, both: 0, lateService: 0 };
  let states = new Map([[String(requests), { chance: 1, service: 0 }]]);
  for (let slot = 1; slot <= 70; slot++) {
    const next: typeof states = new Map();
    for (const [key, { chance, service }] of states) {
      const [front, ...rest] = key.split(",").map(Number);
      for (const sizes of splits(front)) {
        const share = 2 ** -front;
        const successes = sizes.filter((size) => size === 1).length;
        const nodes = sizes.filter((size) => size > 1);
        const list = String(order === "depth-first" ? [...nodes, ...rest] : [...rest, ...nodes]);
        const step = { chance: share * chance, service: share * (service + chance * successes * slot) };
        if (slot > 6) sums.lateService += step.chance * successes;
        if (list === "") {
          sums.length += step.chance * slot;
          sums.service += step.service;
          sums.both += step.service * slot;
        } else {
          const known = next.get(list) ?? { chance: 0, service: 0 };
          next.set(list, { chance: known.chance + step.chance, service: known.service + step.service });
        }
      }
    }
    states = next;
  }
  return [sums.length, sums.service / requests, sums.lateService / requests, sums.both - sums.length * sums.service];
}

describe("a single tree", () => {
  it.each(ORDERS)("agrees with playing out every split, %s", (order) => {
    const found = exact({ arrivals: { count: 6 }, tree: { branches: 2, order }, access: { mechanism: "single" } }, [
      "treeLength.mean",
      "service.mean",
      "P(service>6)",
      "treeCovariance",
    ]);
    for (const [index, value] of playOut(6, order).entries()) expectClose(found[index], value, 1e-11);
  });

  it("has no covariance if its root never holds two requests", () => {
    expect(exact({ arrivals: { count: 1 }, access: { mechanism: "single" } }, ["treeCovariance"])).toEqual([0]);
  });

  it.each(ORDERS)("leaves out only what a large root never reaches, %s", (order) => {
    const requests = order === "depth-first" ? 200 : 70;
    // A slot with n senders, and all that follows from it.
    const slots = [0, 0];
    for (let n = 2; n <= requests; n++) {
      const smaller = slots.reduce((sum, mean, k) => sum + 3 * binomialMass(k, n - k, 1 / 3) * mean, 0);
      slots[n] = (1 + smaller) / (1 - 3 ** (1 - n));
    }
    const single = { arrivals: { count: requests }, tree: { order }, access: { mechanism: "single" } };
    const { laws, measures } = solveModel(channel({ ...single, distributions: ["treeLength", "service"] }));
    expectClose(total(laws.treeLength.table.tails), slots[requests], 1e-11);
    expectClose(total(laws.service.table.tails), measures["service.mean"].exact.value, 1e-11);
    expect(exact(single, ["P(treeLength<30)"])).toEqual([0]);
  });

  it("keeps its relative accuracy far into the tail", () => {
    const [tail] = exact({ arrivals: { count: 2 }, access: { mechanism: "single" } }, ["P(treeLength>30)"]);
    expectClose(tail, 3 ** -30, 1e-10);
  });
});

describe("Poisson arrivals written as a modulated process, which the general methods solve", () => {
  const twoPhases = (mean: number) => ({
    process: "modulated",
    transitions: [
      [0.8, 0.2],
      [0.5, 0.5],
    ],
    counts: [poisson(mean).count, poisson(mean).count],
  });
  const onePhase = (mean: number) => ({ process: "modulated", transitions: [[1]], counts: [poisson(mean).count] });
  const measures = ["delay", "wait", "gateWait", "service", "atGate", "treeLength"]
    .flatMap((name) => [`${name}.mean`, `${name}.variance`, `P(${name}>3)`])
    .concat("utilisation", "treeRate", "system.mean");

  it.each([
    [0.9, { access: { mechanism: "static", s: 3 }, tree: { order: "breadth-first" } }],
    [1.1, { access: { mechanism: "dynamic", s: 2 }, tree: { branches: 5 } }],
    [0.4, { access: { mechanism: "static" }, frame: { length: 7, contention: [1, 2, 4, 5, 6], arrival: [2, 6] } }],
    [
      0.2,
      {
        access: { mechanism: "gated" },
        frame: { length: 2, distance: 1 },
        tree: { branches: 4, order: "breadth-first" },
      },
    ],
    [0.3, { access: { mechanism: "free" }, frame: { length: 3 } }],
  ])("change nothing at rate %d for %j", (mean, keys) => {
    const plain = exact({ ...keys, arrivals: poisson(mean) }, measures);
    for (const arrivals of [onePhase(mean), twoPhases(mean)])
      for (const [index, value] of exact({ ...keys, arrivals }, measures).entries())
        expectClose(value, plain[index], 1e-10);
  });
});

describe("periodic arrivals", () => {
  it("keep their phase relative to static arrival slots", () => {
    const inSlot = (counts: number[]) => ({
      arrivals: {
        process: "modulated",
        transitions: [
          [0, 1, 0],
          [0, 0, 1],
          [1, 0, 0],
        ],
        counts,
      },
      access: { mechanism: "static", s: 2 },
    });
    expect(exact(inSlot([1, 0, 0]), ["delay.mean"])).toEqual([3]);
    expect(exact(inSlot([0, 0, 1]), ["delay.mean"])).toEqual([1]);
  });
});

describe("free access", () => {
  const free = { arrivals: poisson(0.7), access: { mechanism: "free" } };

  it("has a law whose moments are those of the linear systems", () => {
    const { laws, measures } = solveModel(channel({ ...free, distributions: ["delay"], measures: ["delay.variance"] }));
    const { values, probabilities } = laws.delay.table;
    const moment = (order: number) => values.reduce((sum, value, i) => sum + value ** order * probabilities[i], 0);
    expectClose(moment(1), measures["delay.mean"].exact.value, 1e-8);
    expectClose(moment(2) - moment(1) ** 2, measures["delay.variance"].exact.value, 1e-6);
  });

  it("has moments within 1e-5 of capacity, where the mean length of a tree grows as 1 / (1 - load)", () => {
    const binary = (rate: number) => ({ ...free, arrivals: poisson(rate), tree: { branches: 2 } });
    const [capacity] = exact(binary(0.1), ["capacity"]);
    const [near, nearer] = [0.7203, 0.72035].map(
      (rate) => exact(binary(rate), ["treeLength.mean"])[0] * (capacity - rate),
    );
    expectClose(nearer, near, 1e-3);
  });

  it("sums a tiny tail from its own terms", () => {
    const names = ["P(delay>44)", "P(delay>45)", "P(delay=45)"];
    const [before, after, mass] = exact({ ...free, arrivals: poisson(0.3) }, names);
    expect(after).toBeLessThan(1e-11);
    expectClose(before - after, mass, 1e-9);
  });

  it("gives no value for a tail beyond its reach, but a bound where that is small", () => {
    const heavy = answers({ ...free, arrivals: poisson(1.15) }, ["P(delay>1000000)"]);
    expect(heavy["P(delay>1000000)"]).toMatchObject({ reason: expect.stringContaining("too costly") });
    const light = answers(free, ["P(delay>1000000)"])["P(delay>1000000)"];
    expect(light.exact).toBeUndefined();
    expect(light.approximations).toMatchObject([{ kind: "upper-bound" }]);
  });

  it("has the trees, but not the delay, of depth-first order under breadth-first", () => {
    const found = answers({ ...free, tree: { order: "breadth-first" } }, ["treeLength.variance"]);
    expect(found["treeLength.variance"].exact.value).toBe(exact(free, ["treeLength.variance"])[0]);
    expect(found["delay.mean"]).toMatchObject({ reason: expect.stringContaining("breadth-first") });
  });
});

it("refuses sessions, and the law of the number present, with the reason", () => {
  const access = { mechanism: "static", s: 2 };
  const sessions = { process: "sessions", types: [{ starts: { dist: "poisson", mean: 0.1 }, length: 3 }] };
  expect(answers({ arrivals: sessions, access }, [])["delay.mean"].reason).toContain("sessions");
  expect(answers({ arrivals: poisson(1), access }, ["system.p99"])["system.p99"].reason).toContain("only the mean");
});
