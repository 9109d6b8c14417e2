import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { solveModel, solveWith } from "../../../../src/analytic/index.js";
import { type Dbmap, dbmapOf } from "../../../../src/analytic/slotted/arrivals/dbmap.js";
import { generalSolver } from "../../../../src/analytic/slotted/general/index.js";
import { remainingChain } from "../../../../src/analytic/slotted/multiserver/geometric-chain.js";
import { multiserver } from "../../../../src/analytic/slotted/multiserver/index.js";
import { total } from "../../../../src/numerics/pmf/index.js";
import { gammaBelow } from "../../../../src/numerics/special/gamma.js";
import { stationaryLevels } from "../../../../src/numerics/structured/mg1-type.js";
import { WorkLimit } from "../../../../src/numerics/work-limit.js";
import { casesLike, exact, expectClose, geometric, poisson, serverScenarios, slotted, twoStates } from "./families.js";

const bursts = { process: "modulated", transitions: twoStates(0.3, 0.2), counts: [geometric(1), 0] };
const plain = { arrivals: bursts, server: { count: 4, time: 8 } };

describe("several servers", () => {
  it.each(casesLike(/^multiserver-(?!capacity)/))("solves $id", ({ scenario, expect: truths }) => {
    const names = Object.keys(truths).filter((name) => name !== "utilisation");
    expectClose(
      exact(multiserver, scenario, names),
      names.map((name) => truths[name]),
    );
  });

  it("agrees with the general solver", () => {
    const names = ["system.variance", "serving.variance", "delay.variance", "P(system=0)", "P(delay>6)"];
    const agree = (scenario: Record<string, unknown>): void =>
      expectClose(exact(multiserver, scenario, names), exact(generalSolver, scenario, names));
    fc.assert(fc.property(serverScenarios, agree), { seed: 1, numRuns: 20 });
  });

  it.each([10, geometric(10, 1)])("obeys Little's law with 64 servers and 16 sources at load 0.97", (time) => {
    const arrivals = { process: "on-off", sources: 16, burst: 3, rate: 6.208 };
    const { measures, laws } = solveWith(multiserver, slotted({ arrivals, server: { count: 64, time } }));
    expectClose([6.208 * total(laws.delay.table?.tails ?? [])], [measures["system.mean"].exact?.value ?? 0]);
  });

  it.each([3, geometric(3, 1)])("finds Poisson's law at 4,096 half-idle servers, on a small work limit", (time) => {
    const scenario = { arrivals: { count: poisson(700) }, server: { count: 4096, time }, measures: ["P(system>2400)"] };
    const { measures } = solveWith(multiserver, slotted(scenario), new WorkLimit(1e9));
    expectClose([measures["P(system>2400)"].exact?.value ?? 0], [gammaBelow(2401, 2100)]);
  });

  it("finds the same levels by the power method as by elimination", () => {
    const limit = new WorkLimit();
    const counts = [poisson(160), poisson(70)];
    const model = slotted({ ...plain, arrivals: { process: "modulated", transitions: twoStates(0.3, 0.2), counts } });
    const arrivals = dbmapOf(model.arrivals, limit, 1e-36) as Dbmap;
    const chain = remainingChain({ servers: 400, time: 3, arrivals, floor: 1e-24, cutOff: 1e-36, limit });
    const [stepped, eliminated] = [
      { ...chain.boundary, movesFrom: () => expect.unreachable() },
      { ...chain.boundary, powerMethod: undefined },
    ].map((boundary) => stationaryLevels({ ...chain, boundary }, 1e-36, limit).head);
    const some = [100, 301, 500, 799, 1000];
    expectClose(
      some.map((at) => stepped[at]),
      some.map((at) => eliminated[at]),
      1e-11,
    );
  });

  it("solves bursts that last 100,000 slots", () => {
    // Two arrive in each slot of a burst, so the queue left after a service is a walk of steps +1 and -1.
    const [leave, back] = [3e-5, 1e-5];
    const arrivals = { process: "modulated", transitions: twoStates(back, leave), counts: [0, 2] };
    const [far, further] = exact(multiserver, { arrivals, server: { time: 1 } }, ["P(system>10)", "P(system>100010)"]);
    expectClose([further / far], [((1 - leave) / (1 - back)) ** 1e5]);
  });

  it("resolves a tail of 1e-100", () => {
    // One server and geometric counts: the content is geometric, with the mean count as its ratio.
    const scenario = { arrivals: { count: geometric(0.5) }, server: { time: 1 } };
    expectClose(exact(multiserver, scenario, ["P(system>331)"]), [2 ** -332]);
  });

  it("sees pairs at two servers as single customers at one", () => {
    const pairs = { dist: "pmf", values: [0, 2], probabilities: [0.7, 0.3] };
    const names = ["wait.variance", "P(wait>40)"];
    expectClose(
      exact(multiserver, { arrivals: { count: pairs }, server: { count: 2, time: 3 } }, names),
      exact(multiserver, { arrivals: { count: { dist: "bernoulli", p: 0.3 } }, server: { time: 3 } }, names),
    );
  });

  it("gives contents and the mean wait under any order, and classes that the order ignores", () => {
    const names = ["P(queue>3)", "wait.mean", "P(wait>3)", "delay[a].mean", "P(wait[a]>3)"];
    const under = (discipline: string): number[] =>
      exact(
        multiserver,
        { ...plain, arrivals: { ...bursts, classes: { a: 0.3, b: 0.7 } }, queue: { discipline } },
        names,
      );
    const [queue, mean, tail] = exact(multiserver, plain, names.slice(0, 3));
    expect(under("fifo")).toEqual([queue, mean, tail, mean + 8, tail]);
    expect(under("lifo")).toEqual([queue, mean, Number.NaN, mean + 8, Number.NaN]);
    expect(under("priority")).toEqual([queue, mean, Number.NaN, Number.NaN, Number.NaN]);
  });

  it.each([
    { queue: { capacity: 5 } },
    { server: { count: 4, time: 8, availability: 0.9 } },
    { server: { count: 4, time: 8, activation: { n: 3 } } },
    { server: { count: 4, time: geometric(8, 2) } },
  ])("refuses %j", (feature) => {
    expect(exact(multiserver, { ...plain, arrivals: { count: poisson(0.1) }, ...feature }, ["system.mean"])).toEqual([
      Number.NaN,
    ]);
  });
});

describe("approximations for several servers", () => {
  it("has dominant poles that meet the exact tails", () => {
    const measures = ["P(system>100)", "P(queue>100)", "P(wait>200)", "P(delay>200)"];
    const answers = solveModel(slotted({ ...plain, server: { count: 3, time: 5 }, measures })).measures;
    expectClose(
      measures.map((name) => answers[name].approximations[0].value),
      measures.map((name) => answers[name].exact?.value ?? 0),
      1e-2,
    );
  });

  it("estimates a loss by the overflow of an unlimited buffer", () => {
    const { loss } = solveModel(slotted({ ...plain, queue: { capacity: 10 } })).measures;
    expect(loss.approximations[0].value).toBeCloseTo(0.22, 2);
  });
});
