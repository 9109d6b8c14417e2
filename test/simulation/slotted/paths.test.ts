import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { checkScenario } from "../../../src/scenario/index.js";
import type { SlottedModel } from "../../../src/scenario/model/model.js";
import { replicate } from "../../../src/simulation/index.js";
import type { Kernel } from "../../../src/simulation/kernel.js";
import { Streams } from "../../../src/simulation/random/streams.js";
import { Recorders } from "../../../src/simulation/recorders/recorders.js";
import { assembleSlotKernel } from "../../../src/simulation/slotted/assemble.js";
import { slottedFastKernel } from "../../../src/simulation/slotted/fast-path/index.js";
import { runSteadyState } from "../../../src/simulation/steady-state.js";
import type { Tallies } from "../../../src/simulation/tallies.js";
import { type SlottedScenario, slottedScenarios } from "../../generators/slotted.js";
import { ratioOf, sum, valuesOf } from "./observations.js";
import { stepThrough } from "./stepper.js";

const streams = (): Streams => new Streams({ seed: 1, stage: "test", index: 0 });

function modelOf(scenario: object, quantities: string[] = [], scalars: string[] = []): SlottedModel {
  const measures = [...quantities.map((name) => `${name}.p50`), ...scalars];
  return checkScenario({ ...scenario, measures }) as SlottedModel;
}

/** The quantities and the scalars that have a meaning in `scenario`. */
function measuresOf({ arrivals, server }: SlottedScenario): [string[], string[]] {
  const only = (condition: unknown, names: string): string[] => (condition ? names.split(" ") : []);
  const quantities = [
    ...only(true, "system queue serving wait delay system[busy] wait[empty] delay[accumulating] delay[busy]"),
    ...only(true, "emptyPeriod accumulatingPeriod busyPeriod cycle accumulated"),
    ...only(
      arrivals.classes,
      "wait[high] delay[high] delay[low] system[low] queue[high] serving[low] system[high,busy]",
    ),
    ...only(arrivals.classes && server.batch, "queueingWait[high] postponingWait[low]"),
    ...only(server.batch, "batchSize leftBehind idleQueue queueingWait postponingWait"),
    ...only(arrivals.types, "activeSessions sessionDelay sessionDelay[web] sessionDelay[train,length=3]"),
  ];
  const scalars = [
    "asleep",
    "answeredWithin(2)",
    ...only(arrivals.classes, "loss[low] throughput[high] utilisation[low] answeredWithin[low](1)"),
  ];
  return [quantities, [...scalars, ...only(server.batch, "batchRate fill")]];
}

/** Half of those with classes and without batches give the high class a shorter service time of its own. */
const anyScenario = fc.tuple(slottedScenarios(), fc.boolean()).map(([scenario, byClass]) => {
  const { arrivals, server } = scenario;
  if (!byClass || !arrivals.classes || server.batch || server.time === 1) return scenario;
  return { ...scenario, server: { ...server, time: { high: { dist: "integers", min: 1, max: 2 }, low: server.time } } };
});

/** Measures slots `from` + 1 to `to`, and gives the boundary by which all of that had finished. */
function measure(kernel: Kernel, from: number, to: number): number {
  kernel.advance(from);
  kernel.startMeasuring(from);
  kernel.advance(to);
  kernel.stopMeasuring(to);
  let now = to;
  while (kernel.unfinished > 0 && now < 10 * to) kernel.advance(++now);
  return now;
}

function run(scenario: object, quantities: string[] = []): Tallies {
  return replicate(modelOf(scenario, quantities), { seed: 1, stage: "test", index: 0, warmup: 50, length: 1500 });
}

describe("the slot kernel", () => {
  it("gives every measure as the literal slot rules do, for the same draws", () => {
    const property = fc.property(anyScenario, fc.integer({ min: 0, max: 30 }), (scenario, from) => {
      const model = modelOf(scenario, ...measuresOf(scenario));
      const recorders = new Recorders(model);
      const kernel = assembleSlotKernel(model, streams(), recorders, {});
      const to = from + 120;
      const end = measure(kernel, from, to);
      fc.pre(kernel.unfinished === 0);
      const path = { ...stepThrough(model, streams(), end + 150), model, from, to };
      const { quantities, scalars } = recorders.tallies();
      for (const measure of model.measures) {
        if (measure.type === "scalar" && measure.scalar.name !== "lineCorrelation") {
          const [numerator, denominator] = ratioOf(measure.scalar, path);
          // The shares of a batch's server are fractions, whose sum depends on their order in its last digits.
          const ratio = { type: "ratio", numerator: expect.closeTo(numerator, 9), denominator };
          expect(scalars[measure.scalar.key], measure.name).toEqual(ratio);
        } else if (measure.type === "quantile") {
          const { highs, weights } = quantities[measure.quantity.key];
          const values = [...highs].flatMap((value, bin) => new Array(weights[bin]).fill(value));
          const literal = valuesOf(measure.quantity, path).sort((a, b) => a - b);
          expect(values.join(), measure.name).toBe(literal.join());
        }
      }
      expect(kernel.customers).toBe(path.customers.filter(({ arrival }) => arrival <= end).length);
    });
    fc.assert(property, { seed: 2, numRuns: 100 });
  });

  it("gives the same tallies on its fast path", () => {
    const scenarios = slottedScenarios({ features: ["classes", "batch", "activation", "availability"] });
    const cases = scenarios.chain((scenario) => {
      const [quantities, scalars] = measuresOf(scenario);
      const some = (names: string[]) => fc.subarray(names, { maxLength: 2 });
      return fc.tuple(fc.constant(scenario), some(quantities), some(scalars), fc.constantFrom(0, 40));
    });
    const property = fc.property(cases, ([scenario, quantities, scalars, warmup]) => {
      const model = modelOf(scenario, quantities, scalars);
      const [general, fast] = [new Recorders(model), new Recorders(model)];
      const replication = { seed: 1, stage: "test", index: 0, warmup, length: 2000 };
      const scale = { integerValued: true, firstLength: 100 };
      const fastKernel = slottedFastKernel(model, streams(), fast, {}, warmup > 0 ? 1e6 : Infinity);
      fc.pre(fastKernel !== undefined);
      expect(runSteadyState(fastKernel, fast, replication, scale)).toEqual(
        runSteadyState(assembleSlotKernel(model, streams(), general, {}), general, replication, scale),
      );
    });
    fc.assert(property, { seed: 3, numRuns: 100 });
  });

  it("keeps Little's law exactly between two empty moments, and loses nobody unaccounted", () => {
    const property = fc.property(slottedScenarios(), (scenario) => {
      const model = modelOf(scenario, ["queue", "wait"]);
      const recorders = new Recorders(model);
      const kernel = assembleSlotKernel(model, streams(), recorders, {});
      kernel.startMeasuring(0);
      let now = 500;
      for (kernel.advance(now); kernel.present > 0 && now < 5000; ) kernel.advance(++now);
      fc.pre(kernel.present === 0);
      kernel.stopMeasuring(now);
      const { quantities, scalars } = recorders.tallies();
      const total = (key: string): number => Math.round(quantities[key].mean * quantities[key].weight);
      expect([total("system"), total("queue")]).toEqual([total("delay"), total("wait")]);
      const served = quantities.delay.weight;
      expect(scalars.throughput).toMatchObject({ numerator: served });
      expect(scalars.loss).toMatchObject({ numerator: kernel.customers - served, denominator: kernel.customers });
    });
    fc.assert(property, { seed: 4, numRuns: 60 });
  });
});

describe("the slot rules", () => {
  const plain = slottedScenarios({ disciplines: ["fifo"], features: ["capacity", "servers", "availability"] });

  it("give the same contents, and the same total wait, under every order", () => {
    const property = fc.property(slottedScenarios({ features: ["servers", "activation"] }), (scenario) => {
      const fifo = { ...scenario, queue: {} };
      expect(run(scenario).quantities.system).toEqual(run(fifo).quantities.system);
      const [waits, fifoWaits] = [scenario, fifo].map((one) => {
        const { customers } = stepThrough(modelOf(one), streams(), 200);
        return sum(customers.map(({ start = 200, arrival }) => start - arrival));
      });
      expect(waits).toBe(fifoWaits);
    });
    fc.assert(property, { seed: 5, numRuns: 20 });
  });

  it("let at most N later arrivals overtake a low customer", () => {
    const property = fc.property(slottedScenarios({ disciplines: ["reservation"], features: [] }), (scenario) => {
      const { customers } = stepThrough(modelOf(scenario), streams(), 200);
      for (const { arrival, start = Infinity } of customers.filter(({ classIndex }) => classIndex === 1)) {
        const overtakers = customers.filter((other) => other.arrival > arrival && (other.start ?? Infinity) < start);
        expect(overtakers.length).toBeLessThanOrEqual(scenario.queue.reservations as number);
      }
    });
    fc.assert(property, { seed: 6, numRuns: 20 });
  });

  it("keep the first customer of a cycle waiting at most t", () => {
    const property = fc.property(plain, fc.integer({ min: 0, max: 6 }), (scenario, t) => {
      const { quantities } = run({ ...scenario, server: { ...scenario.server, activation: { n: 3, t } } }, [
        "accumulatingPeriod",
      ]);
      expect(quantities.accumulatingPeriod.max).toBeLessThanOrEqual(t);
    });
    fc.assert(property, { seed: 7, numRuns: 20 });
  });

  it("make batches of one the plain queue, and a timeout of 0 a threshold of 1", () => {
    const property = fc.property(plain, (scenario) => {
      // The fast path and the general kernel take the levels of their controls at different moments.
      const batched = (batch: object): Tallies =>
        run({ ...scenario, server: { ...scenario.server, batch }, run: { controls: false } });
      expect(batched({ max: 1 }).quantities).toMatchObject(run(scenario).quantities);
      expect(batched({ max: 4, timeout: 0 })).toEqual(batched({ max: 4, threshold: 1 }));
    });
    fc.assert(property, { seed: 8, numRuns: 20 });
  });

  it("put a customer in a size-biased batch", () => {
    const server = { time: "n", count: 1000, batch: { max: 6, threshold: 3, startProbability: "0.2 * n" } };
    const model = modelOf({ arrivals: { count: { dist: "poisson", mean: 1 } }, server }, ["batchSize"]);
    const { quantities } = replicate(model, { seed: 1, stage: "test", index: 0, warmup: 0, length: 20000 });
    const { mean, squares, weight } = quantities.batchSize;
    expect(quantities.delay.mean - quantities.wait.mean).toBeCloseTo(mean + squares / weight / mean, 2);
  });
});
