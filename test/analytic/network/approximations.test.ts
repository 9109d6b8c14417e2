/** The approximations of networks, where they are exact or their figures are published, and the bounds. */
import { describe, expect, it } from "vitest";
import { asymptoticBounds } from "../../../src/analytic/network/approximations/bounds.js";
import { bardSchweitzer } from "../../../src/analytic/network/approximations/closed.js";
import { openDecomposition } from "../../../src/analytic/network/approximations/open.js";
import { WorkLimit } from "../../../src/numerics/work-limit.js";
import { accepts } from "../../../src/scenario/model/features.js";
import type { NetworkModel } from "../../../src/scenario/model/model.js";
import { exponential, poisson } from "../event/support.js";
import { answers, expectClose, namedOnly } from "../exact.js";

/** For each measure, the finite values of one kind that the method lists. */
function listed(method, scenario, measures: string[], kind = "approximation"): number[] {
  const model = namedOnly<NetworkModel>({ ...scenario, measures });
  const of = accepts(method, model) ? method.approximate(model, undefined, new WorkLimit()) : undefined;
  return measures.flatMap((name) =>
    (of?.(model.measures.find((measure) => measure.name === name)) ?? [])
      .filter((one) => one.kind === kind && Number.isFinite(one.value))
      .map(({ value }) => value),
  );
}

function expectListed(method, scenario, truth: Record<string, number>, relative = 1e-9, kind?: string): void {
  const names = Object.keys(truth);
  expectClose(listed(method, scenario, names, kind), Object.values(truth), relative, names);
}

const station = (time, rest = {}) => ({ server: { time }, ...rest });
const erlang = (phases: number, mean: number) => ({ dist: "erlang", phases, mean });

describe("QNA", () => {
  it("is exact for a Jackson network with several servers, paths and replicas", () => {
    const stations = {
      a: { server: { count: 2, time: exponential(0.5) }, next: { b: 0.5 } },
      b: station(exponential(0.5), { next: "a" }),
      c: station(exponential(0.5), { replicas: 3 }),
      d: { server: { count: "unlimited", time: 7 } },
    };
    const arrivals = { ...poisson(1), path: ["a", { to: "c", times: 3 }, { to: "d", probability: 0.5 }] };
    const truth = { "wait[a].mean": 1 / 6, "system[c].mean": 3, "delay.mean": 4 / 3 + 1 + 3 + 3.5 };
    expectListed(openDecomposition, { arrivals, stations }, truth);
  });

  it("is exact for M/G/1 with feedback, and under priority", () => {
    // Takács (1963): the whole work has mean 2 and second moment 6.
    const feedback = { arrivals: poisson(0.25), stations: { a: station(1, { next: { a: 0.5 } }) } };
    expectListed(openDecomposition, feedback, { "delay.mean": 2 + (0.25 * 6) / (2 * 0.5) });
    const arrivals = { classes: { high: poisson(0.2), low: poisson(0.2) } };
    const stations = { a: station({ high: 1, low: 2 }, { queue: { discipline: "priority" } }) };
    const truth = { "wait[a,high].mean": 0.5 / 0.8, "system[low].mean": 0.2 * (2 + 0.5 / (0.8 * 0.4)) };
    expectListed(openDecomposition, { arrivals, stations }, truth);
  });

  it("carries variability along a line, whether `next` or a path makes it", () => {
    // By Whitt's equations 39 and 44, the second station has arrivals of variability 0.36 + 0.64 × 4.
    const [first, second] = [{ dist: "hyperexponential", mean: 0.8, cv: 2 }, erlang(2, 0.5)];
    const truth = { "wait[b].mean": (0.5 * (2.92 + 0.5)) / 2 };
    const stations = { a: station(first), b: station(second) };
    expectListed(openDecomposition, { arrivals: { ...poisson(1), path: ["a", "b"] }, stations }, truth);
    const line = { ...stations, a: station(first, { next: "b" }) };
    expectListed(openDecomposition, { arrivals: poisson(1), stations: line }, truth);
    const longer = { z: { server: { count: "unlimited", time: 1 }, next: "a" }, ...stations };
    expectListed(openDecomposition, { arrivals: { ...poisson(1), path: ["z", "b"] }, stations: longer }, truth);
  });

  it("is within 5% of the E4/M/1 queue that round robin makes", () => {
    let root = 0;
    for (let step = 0; step < 500; step++) root = (3.2 / (3.2 + 1 - root)) ** 4;
    const stations = { a: station(exponential(1), { replicas: 4, balance: "round-robin" }) };
    expectListed(openDecomposition, { arrivals: poisson(3.2), stations }, { "wait[a].mean": root / (1 - root) }, 0.05);
  });

  it("declines what it does not account for", () => {
    const b = station(exponential(1));
    const changes = [
      { calls: "b" },
      { queue: { capacity: 2 } },
      { replicas: 3, balance: "fewest" },
      { replicas: 30, balance: "fewest", sample: 2 },
      { next: { among: ["b", "c"], balance: "round-robin" } },
    ];
    for (const change of changes) {
      const scenario = { arrivals: poisson(0.1), stations: { a: station(1, change), b, c: b } };
      expect(listed(openDecomposition, scenario, ["delay.mean"])).toEqual([]);
    }
  });
});

describe("the mean field", () => {
  const sampled = (load: number, sample: number, count = 1) => ({
    arrivals: poisson(500 * count * load),
    stations: { a: { replicas: 500, balance: "fewest", sample, server: { count, time: exponential(1) } } },
  });

  it("gives the delays of the supermarket model", () => {
    for (const [load, sample] of [
      [0.5, 2],
      [0.99, 2],
      [0.99, 5],
    ]) {
      let delay = 0;
      for (let k = 1; k < 30; k++) delay += load ** ((sample ** k - sample) / (sample - 1));
      expectListed(openDecomposition, sampled(load, sample), { "delay.mean": delay });
    }
  });

  it("gives the rest point of its differential equations at several servers", () => {
    const shares = Array.from({ length: 20 }, (_, k) => Number(k === 0));
    for (let step = 0; step < 2e4; step++)
      for (let k = 1; k < 19; k++)
        shares[k] +=
          0.05 * (2.4 * (shares[k - 1] ** 2 - shares[k] ** 2) - Math.min(k, 3) * (shares[k] - shares[k + 1]));
    const present = shares.slice(1).reduce((sum, share) => sum + share);
    expectListed(openDecomposition, sampled(0.8, 2, 3), { "system[a].mean": 500 * present });
    expectListed(openDecomposition, sampled(0.2, 2, 1000), { "delay.mean": 1 });
  });
});

describe("Nelson and Tantawi", () => {
  const shard = station(exponential(1));
  const fanOut = (rate: number, replicas: number) => ({
    arrivals: { ...poisson(rate), path: { parallel: "shard" } },
    stations: { shard: { ...shard, replicas } },
  });

  it("is exact for two branches, and in light traffic", () => {
    // Flatto and Hahn (1984).
    const truth = { "delay.mean": (12 - 0.8) / 8 / 0.2 };
    expectListed(openDecomposition, fanOut(0.8, 2), { ...truth, "delay[shard].mean": 5 });
    const arrivals = { ...poisson(0.8), path: { parallel: ["a", "b"] } };
    expectListed(openDecomposition, { arrivals, stations: { a: shard, b: shard } }, truth);
    expectListed(openDecomposition, fanOut(1e-12, 4), { "delay.mean": 25 / 12 });
  });

  it("declines branches that differ", () => {
    const arrivals = { ...poisson(0.1), path: { parallel: ["a", "b"] } };
    for (const b of [station(exponential(2)), station(1), { ...shard, replicas: 2 }, { ...shard, next: "a" }])
      expect(listed(openDecomposition, { arrivals, stations: { a: shard, b } }, ["delay.mean"])).toEqual([]);
  });
});

const finite = (sources: number, idle = 0) => ({ process: "finite", sources, idle });

/** The exact throughput of a line of exponential stations, each a mean time and a count of servers (Buzen 1973). */
function throughputOf(sources: number, line: readonly (readonly [number, number])[]): number {
  const constants = Array.from({ length: sources + 1 }, (_, n) => Number(n === 0));
  for (const [time, count] of line)
    for (let n = sources; n > 0; n--)
      for (let k = 1, weight = 1; k <= n; k++) {
        weight *= time / Math.min(k, count);
        constants[n] += weight * constants[n - k];
      }
  return constants[sources - 1] / constants[sources];
}

function closedLine(sources: number, idle: number, line: readonly (readonly [number, number])[]) {
  const stations = Object.fromEntries(
    line.map(([time, count], i) => [`s${i}`, { server: { count, time: exponential(time) } }]),
  );
  return { arrivals: { ...finite(sources, idle), path: Object.keys(stations) }, stations };
}

describe("a closed network", () => {
  it("is solved exactly by Bard-Schweitzer if it is balanced, also at 1,000 stations", () => {
    const scenario = closedLine(500, 0, Array(1000).fill([2, 1]));
    expectListed(bardSchweitzer, scenario, { throughput: 500 / (2 * 1499), "system[s7].mean": 0.5 });
  });

  it("is solved exactly for two chains that are alike, and for one customer", () => {
    const stations = { a: station(exponential(1), { next: "b" }), b: station(exponential(1), { next: "a" }) };
    const arrivals = { classes: { x: finite(3), y: finite(2) } };
    expectListed(bardSchweitzer, { arrivals, stations }, { "throughput[a,x]": 3 / 6, "utilisation[b]": 5 / 6 });
    expectListed(
      bardSchweitzer,
      { arrivals: finite(1, 3), stations: { a: station(erlang(3, 2)) } },
      { throughput: 0.2 },
    );
  });

  it.each([2, 5, 15, 40, 150])("with %i customers lies between its bounds, and near Bard-Schweitzer", (sources) => {
    const line = [
      [1, 1],
      [3, 4],
      [0.5, 1],
      [12, 10],
    ] as const;
    const [scenario, throughput] = [closedLine(sources, 10, line), throughputOf(sources, [...line, [10, Infinity]])];
    expectListed(bardSchweitzer, scenario, { throughput }, 0.05);
    const truth = { throughput, "delay.mean": sources / throughput - 10, "utilisation[s3]": 1.2 * throughput };
    for (const [name, value] of Object.entries(truth)) {
      expect(listed(asymptoticBounds, scenario, [name], "lower-bound")[0]).toBeLessThanOrEqual(value);
      expect(listed(asymptoticBounds, scenario, [name], "upper-bound")[0]).toBeGreaterThanOrEqual(value);
    }
  });

  it("reaches its lower bound where one thread serialises the calls, which leaves no bound on its utilisation", () => {
    const scenario = { arrivals: finite(5), stations: { app: station(1, { calls: "db" }), db: station(3) } };
    expectListed(asymptoticBounds, scenario, { throughput: 1 / 4 }, 1e-12, "lower-bound");
    expect(listed(asymptoticBounds, scenario, ["utilisation[app]"], "upper-bound")).toEqual([]);
  });

  it("has no lower bound on a class that others can starve, and none at all where customers are refused", () => {
    const arrivals = { classes: { high: finite(2), low: finite(1) } };
    const stations = { a: station(1, { queue: { discipline: "priority" }, next: "b" }), b: station(0.5) };
    const [{ approximations }] = answers({ arrivals, stations }, ["throughput[low]"]);
    expect(approximations).toEqual([{ value: 1 / 1.5, kind: "upper-bound", method: "asymptotic bounds" }]);
    const refusing = { arrivals: finite(5, 1), stations: { a: station(1, { queue: { capacity: 1 } }) } };
    expect(listed(asymptoticBounds, refusing, ["throughput", "delay.mean"], "lower-bound")).toEqual([]);
  });
});
