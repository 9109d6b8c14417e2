import { describe, expect, it } from "vitest";
import { trafficEquations } from "../../../src/analytic/network/conservation.js";
import { type Traffic, trafficOf } from "../../../src/analytic/network/traffic/index.js";
import { SparseElimination } from "../../../src/analytic/network/traffic/sparse-elimination.js";
import type { NetworkModel } from "../../../src/scenario/model/model.js";
import { answers, expectClose, namedOnly } from "../exact.js";

const server = { time: 1e-12 };
const trafficFor = (arrivals: object, stations: object): Traffic =>
  trafficOf(namedOnly<NetworkModel>({ arrivals: { process: "poisson", rate: 1, ...arrivals }, stations }));
const ratesOf = ({ rates }: Traffic): number[] => rates.flatMap((byClass) => [...byClass]);

describe("the traffic equations", () => {
  it("keep the digits of a tiny chance of getting out", () => {
    const traffic = trafficFor(
      {},
      { a: { server, next: "b" }, b: { server, next: { a: 1 - 1e-9, c: 1e-9 } }, c: { server } },
    );
    expectClose(ratesOf(traffic), [1e9, 1e9, 1], 1e-14);
  });

  it("give no throughput to an open class that a closed one with priority may starve", () => {
    const throughputAt = (idle: number) => {
      const high = { process: "finite", sources: 2, idle, path: ["a", "b"] };
      const arrivals = { classes: { high, low: { process: "poisson", rate: 0.5, path: "a" } } };
      const stations = { a: { queue: { discipline: "priority" }, server: { time: 1 } }, b: { server: { time: 0.2 } } };
      return answers({ arrivals, stations }, ["throughput[low]"], trafficEquations)[0];
    };
    // Without a rest, one of the two always waits at the first station.
    expect(throughputAt(0)).toEqual({ approximations: [], reason: expect.stringContaining("no steady state") });
    expect(throughputAt(10).exact?.value).toBe(0.5);
  });

  it("follow a change of class through a repeated step by the law of `times`", () => {
    const stations = { a: { server, becomes: { fresh: { used: 0.5 } } }, b: { server } };
    const path = (times: unknown) => ({ classes: { fresh: 1 }, path: [{ to: "a", times }, "b"] });
    expectClose(ratesOf(trafficFor(path(2), stations)), [1.5, 0.5, 0.25, 0.75], 1e-14);
    const spread = { dist: "pmf", values: [0, 4], probabilities: [0.5, 0.5] };
    expectClose(ratesOf(trafficFor(path(spread), stations)), [15 / 16, 17 / 16, 17 / 32, 15 / 32], 1e-14);
  });

  it("leave the class of a caller and of a forking customer as it was", () => {
    const traffic = trafficFor(
      { classes: { fresh: 1 }, path: [{ parallel: "b" }, "a"] },
      { a: { server, calls: ["b"], next: "c" }, b: { server, replicas: 3, becomes: { fresh: "used" } }, c: { server } },
    );
    expect(ratesOf(traffic)).toEqual([1, 0, 4, 0, 1, 0]);
    expect(traffic.flows).toContainEqual({ kind: "call", from: 0, to: 1, rate: 1 });
  });

  it("sum recursive calls, and name those that multiply without end", () => {
    const calling = (probability: number) =>
      trafficFor(
        {},
        {
          a: { server, next: "b" },
          b: { server: { ...server, count: "unlimited" }, calls: [{ to: "b", probability, times: 2 }] },
        },
      );
    expectClose(ratesOf(calling(0.4)), [1, 5], 1e-14);
    expect(calling(0.5).endless).toEqual({ cause: "calls", class: 0, stations: [1] });
  });

  it("name the stations that an open customer cannot leave", () => {
    const traffic = trafficFor(
      {},
      { a: { server, next: { b: 0.1 } }, b: { server, next: "c" }, c: { server, next: "b" } },
    );
    expect(traffic.endless).toEqual({ cause: "no-exit", class: 0, stations: [1, 2] });
    expect(ratesOf(traffic)).toEqual([1, Infinity, Infinity]);
  });

  it("eliminate a mesh, in part sparsely and in part densely, from either side", () => {
    const [side, size] = [20, 400];
    const rowOf = (i: number) =>
      new Map([1, size - 1, side, size - side].map((step, k) => [(i + step) % size, 0.09 * (k + 1)]));
    const rows = Array.from({ length: size }, (_, i) => rowOf(i));
    const eliminated = new SparseElimination(
      rows.map((row) => new Map(row)),
      new Float64Array(size).fill(0.1),
    );
    const given = Float64Array.from(rows, (_, i) => 1 + (i % 7));
    const [visits, rewards] = [eliminated.visits(given.slice()), eliminated.accumulate(given.slice())];
    const [inflows, totals] = [[...given], [...given]];
    for (const [from, row] of rows.entries())
      for (const [to, chance] of row) {
        inflows[to] += visits[from] * chance;
        totals[from] += chance * rewards[to];
      }
    expectClose([...visits, ...rewards], [...inflows, ...totals], 1e-13);
  });
});
