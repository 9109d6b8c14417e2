import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { checkScenario } from "../../../src/scenario/index.js";
import { assembleContentionKernel } from "../../../src/simulation/contention/assemble.js";
import { contentionFastKernel } from "../../../src/simulation/contention/fast-path/index.js";
import { channelSteps } from "../../../src/simulation/contention/steps.js";
import { horizon, replicate, steps } from "../../../src/simulation/index.js";
import { Streams } from "../../../src/simulation/random/streams.js";
import { Recorders } from "../../../src/simulation/recorders/recorders.js";
import { runSteadyState } from "../../../src/simulation/steady-state.js";

const poisson = (mean) => ({ count: { dist: "poisson", mean } });
const contention = (scenario) => checkScenario({ model: "contention", ...scenario });
const streamsOf = (seed) => new Streams({ seed, stage: "test", index: 0 });
const valuesOf = ({ highs, weights }) => [...highs].flatMap((value, i) => new Array(weights[i]).fill(value));

function kernelOf(model, streams) {
  const recorders = new Recorders(model);
  const kernel = assembleContentionKernel(model, streams, recorders);
  kernel.advance(0);
  kernel.startMeasuring(0);
  return { kernel, recorders };
}

describe("seven requests under static access with s = 2", () => {
  const counts = [1, 2, 2, 0, 2, 0];
  const example = (order, picks) => {
    const model = contention({
      arrivals: {
        process: "modulated",
        transitions: counts
          .map((_, state) => counts.map((_, next) => Number(next === Math.min(state + 1, 5))))
          .with(5, [1e-12, 0, 0, 0, 0, 1 - 1e-12]),
        counts,
      },
      tree: { order },
      access: { mechanism: "static", s: 2 },
      distributions: ["delay", "wait", "service", "treeLength", "treeWait", "treeDelay", "work"],
    });
    const streams = streamsOf(1);
    const variates = streams.variates.bind(streams);
    streams.variates = (source, spec) =>
      source.startsWith("mini-slots") ? { next: () => picks.shift() } : variates(source, spec);
    const { kernel, recorders } = kernelOf(model, streams);
    const { rows } = channelSteps(kernel, 9, true);
    return { column: (index) => rows.map((row) => row[index]), quantities: recorders.tallies().quantities };
  };

  it("goes slot by slot as van den Broek's rules say", () => {
    const { column, quantities } = example("depth-first", [0, 0, 1, 2, 2, 1, 1, 0, 2, 0, 0, 2, 1, 0, 1]);
    expect(column(1).join(" ")).toBe("0 1 3 5 4 6 4 4 2");
    expect(column(2).join(" ")).toBe("root idle idle root resolution resolution root resolution resolution");
    expect(column(3).slice(3)).toEqual([
      "#1 #2 / #3 / #4 #5",
      "- / #1 #2 / -",
      "#1 / - / #2",
      "#6 #7 / - / -",
      "- / #5 / #4",
      "#6 / #7 / -",
    ]);
    expect(column(4)[3]).toBe("collision / success / collision");
    expect(valuesOf(quantities.delay)).toEqual([2, 4, 4, 4, 5, 5, 5]);
    expect(valuesOf(quantities.wait)).toEqual([0, 0, 1, 1, 2, 2, 2]);
    expect(valuesOf(quantities.service)).toEqual([1, 2, 2, 3, 3, 4, 4]);
    expect(valuesOf(quantities.treeLength)).toEqual([1, 3]);
    expect(valuesOf(quantities.treeWait)).toEqual([0, 1]);
    expect(valuesOf(quantities.treeDelay)).toEqual([2, 4]);
    expect(valuesOf(quantities.work)).toEqual([0, 0, 1]);
  });

  it("serves the second node before the first one's child when breadth-first", () => {
    const { column } = example("breadth-first", [0, 0, 1, 2, 2, 1, 1, 2, 1, 0, 0, 0, 2, 0, 1]);
    expect([column(3)[5], column(3)[7]]).toEqual(["- / #5 / #4", "#1 / - / #2"]);
  });
});

describe("any channel", () => {
  const access = fc.oneof(
    fc.record({ access: fc.record({ mechanism: fc.constantFrom("gated", "free") }) }),
    fc.record({
      access: fc.record({ mechanism: fc.constantFrom("static", "dynamic"), s: fc.integer({ min: 1, max: 5 }) }),
    }),
    fc.constant({ access: { mechanism: "static" }, frame: { length: 4, contention: [1, 2, 3], arrival: [2] } }),
    fc.record({
      access: fc.record({ mechanism: fc.constantFrom("gated", "free") }),
      frame: fc.record({ length: fc.constant(2), distance: fc.constantFrom(1, 2) }),
    }),
  );
  const scenarios = fc
    .record({
      rest: access,
      arrivals: fc.constantFrom(poisson(0.3), poisson(0.02), { process: "on-off", sources: 4, burst: 3, rate: 0.2 }),
      tree: fc.record({ branches: fc.constantFrom(2, 3, 5), order: fc.constantFrom("depth-first", "breadth-first") }),
    })
    .map(({ rest, ...scenario }) => ({ ...scenario, ...rest }));

  it("keeps Little's law path by path", () => {
    const property = fc.property(scenarios, fc.nat(), (scenario, seed) => {
      const { kernel, recorders } = kernelOf(contention(scenario), streamsOf(seed));
      let now = 2000;
      for (kernel.advance(now); kernel.present > 0; ) kernel.advance(++now);
      const { system, delay } = recorders.tallies().quantities;
      expect(delay.weight).toBe(kernel.customers);
      expect(system.mean * system.weight).toBeCloseTo(delay.mean * delay.weight, 6);
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  it("gives the same tallies on its fast path", () => {
    const bursts = { count: { dist: "pmf", values: [0, 1, 3000], probabilities: [0.8997, 0.1, 0.0003] } };
    const arrivals = fc.constantFrom(undefined, undefined, poisson(0.65), bursts);
    const property = fc.property(scenarios, arrivals, fc.nat(), (scenario, other, seed) => {
      const model = contention({
        ...scenario,
        arrivals: other ?? scenario.arrivals,
        distributions: ["system", "wait", "delay"],
      });
      const [fast, general] = [contentionFastKernel, assembleContentionKernel].map((make) => {
        const recorders = new Recorders(model);
        const kernel = make(model, streamsOf(seed), recorders);
        fc.pre(kernel !== undefined);
        const replication = { seed, stage: "test", index: 0, warmup: seed % 50, length: 4000 };
        const { customers, effort, ...tallies } = runSteadyState(kernel, recorders, replication, {
          integerValued: true,
          firstLength: 1e5,
        });
        return tallies;
      });
      expect(fast).toEqual(general);
    });
    fc.assert(property, { seed: 3, numRuns: 40 });
  });

  it("lets every request succeed exactly once, and none before it has arrived", () => {
    const property = fc.property(scenarios, fc.nat(), (scenario, seed) => {
      const present = new Set();
      for (const [, system, , sent, , arrivals] of steps(contention(scenario), seed, 300).rows) {
        expect(present.size).toBe(Number(system));
        for (const alone of sent.split(" / ").filter((names) => /^#\d+$/.test(names))) {
          expect(present.delete(alone)).toBe(true);
        }
        for (const name of arrivals.match(/#\d+/g) ?? []) present.add(name);
      }
    });
    fc.assert(property, { seed: 2, numRuns: 60 });
  });

  it("gives a tree's length the same law in both orders", () => {
    const property = fc.property(scenarios, (scenario) => {
      const lengths = ["depth-first", "breadth-first"].map((order, seed) => {
        const tree = { ...scenario.tree, order };
        const model = contention({ ...scenario, arrivals: poisson(0.3), tree, distributions: ["treeLength"] });
        const run = { seed, stage: "test", index: 0, warmup: 100, length: 40000 };
        return valuesOf(replicate(model, run).quantities.treeLength);
      });
      // The two-sample Kolmogorov-Smirnov bound at level 1e-4.
      const bound = 2.23 * Math.sqrt(1 / lengths[0].length + 1 / lengths[1].length);
      for (let k = 1; k < 12; k++) {
        const [first, second] = lengths.map((all) => all.filter((length) => length > k).length / all.length);
        expect(Math.abs(first - second)).toBeLessThan(bound);
      }
    });
    fc.assert(property, { seed: 3, numRuns: 12 });
  });
});

describe("ternary capacities (van den Broek 2001, Table 14.1, times 3)", () => {
  it.each([
    [{ mechanism: "gated" }, Math.log(3)],
    [{ mechanism: "free" }, 1.2048],
    [{ mechanism: "static", s: 1 }, 1.2036],
    [{ mechanism: "static", s: 2 }, 1.2396],
    [{ mechanism: "static", s: 3 }, 1.224],
    [{ mechanism: "static", s: 4 }, 1.2051],
    [{ mechanism: "dynamic", s: 2 }, 1.2396],
  ])("%j stays bounded just below %f and grows just above", (access, capacity) => {
    const backlog = (share) => {
      const model = contention({ arrivals: poisson(share * capacity), access });
      const { trend } = replicate(model, { seed: 1, stage: "test", index: 0, warmup: 0, length: 1e6 });
      const late = trend.slice(150);
      return { least: Math.min(...late), mean: late.reduce((sum, present) => sum + present) / late.length };
    };
    // An excess of 2% leaves some 20,000 requests behind by the end; a stable channel keeps emptying.
    const below = backlog(0.98);
    expect(below.least).toBeLessThan(20);
    expect(below.mean).toBeLessThan(1000);
    expect(backlog(1.02).least).toBeGreaterThan(4000);
  });
});

it("simulates nothing for a fractional s", () => {
  expect(horizon(contention({ arrivals: poisson(0.5), access: { mechanism: "static", s: 1.8 } })).type).toBe("none");
});
