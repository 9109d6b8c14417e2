/** `runSteadyState` advances in short steps. Here the fast paths go through many whole blocks at once. */
import { expect, it } from "vitest";
import { checkScenario } from "../../src/scenario/index.js";
import { assembleContentionKernel } from "../../src/simulation/contention/assemble.js";
import { contentionFastKernel } from "../../src/simulation/contention/fast-path/index.js";
import { assembleEventKernel } from "../../src/simulation/event/assemble.js";
import { ReplicationContext } from "../../src/simulation/event/context.js";
import { eventFastKernel } from "../../src/simulation/event/fast-path.js";
import { Streams } from "../../src/simulation/random/streams.js";
import { Recorders } from "../../src/simulation/recorders/recorders.js";
import { assembleSlotKernel } from "../../src/simulation/slotted/assemble.js";
import { slottedFastKernel } from "../../src/simulation/slotted/fast-path/index.js";

const KERNELS = {
  slotted: [(...parts) => slottedFastKernel(...parts, {}, 1e9), (...parts) => assembleSlotKernel(...parts, {})],
  contention: [contentionFastKernel, assembleContentionKernel],
  event: [
    (...parts) => eventFastKernel(new ReplicationContext(...parts)),
    (...parts) => assembleEventKernel(new ReplicationContext(...parts)),
  ],
};

const poisson = (mean) => ({ dist: "poisson", mean });
const exponential = (mean) => ({ dist: "exponential", mean });
const bursts = { dist: "pmf", values: [0, 1, 5000], probabilities: [0.8999, 0.1, 0.0001] };
const classes = { high: 0.4, low: 0.6 };
const types = [{ starts: poisson(0.1), length: { dist: "geometric", shift: 1, mean: 4 }, bandwidth: 2 }];
const events = (count, capacity, load) => ({
  model: "event",
  arrivals: { interarrival: exponential(1) },
  queue: capacity === undefined ? {} : { capacity },
  server: { count, time: exponential(load * count) },
});

it.each([
  ["a busy queue", { arrivals: { count: poisson(0.98) }, server: { time: 1 } }],
  ["a queue that is mostly empty", { arrivals: { count: poisson(0.08) }, server: { time: 3 } }],
  ["bursts longer than a block", { arrivals: { count: bursts }, server: { time: 1 } }],
  ["priority", { arrivals: { count: bursts, classes }, queue: { discipline: "priority" }, server: { time: 1 } }],
  [
    "reservations",
    {
      arrivals: { count: poisson(0.97), classes },
      queue: { discipline: "reservation", reservations: 3 },
      server: { time: 1 },
    },
  ],
  ["sessions", { arrivals: { process: "sessions", types }, server: { time: 1, availability: 0.9 } }],
  ["static access", { model: "contention", arrivals: { count: poisson(1.2) }, access: { mechanism: "static", s: 2 } }],
  ["ten servers", events(10, undefined, 0.95)],
  ["a loss system", events(2000, 0, 1)],
  ["a capacity larger than a block", events(3, 3000, 1.3)],
])("gives the tallies of the general kernel for %s", (_, scenario) => {
  const model = checkScenario(scenario);
  const [fast, general] = KERNELS[model.kind].map((make) => {
    const recorders = new Recorders(model);
    const kernel = make(model, new Streams({ seed: 1, stage: "test", index: 0 }), recorders);
    kernel.advance(5000);
    kernel.startMeasuring(5000);
    kernel.advance(45000);
    kernel.stopMeasuring(45000);
    const { customers, present } = kernel;
    while (kernel.unfinished > 0) kernel.advance(kernel.upcoming);
    const { quantities, scalars } = recorders.tallies();
    const moments = Object.entries(quantities).flatMap(([key, { weight, mean, squares, max }]) =>
      Object.entries({ weight, mean, squares, max }).map(([name, value]) => [`${key}.${name}`, value]),
    );
    const ratios = Object.entries(scalars).map(([key, { numerator, denominator }]) => [key, numerator / denominator]);
    return { customers, present, ...Object.fromEntries([...moments, ...ratios]) };
  });
  expect(general.customers).toBeGreaterThan(3000);
  // Sums of real times are taken in another order.
  const close = Object.entries(general).map(([key, value]) => [key, expect.closeTo(value, 8 - Math.log10(1 + value))]);
  expect(fast).toEqual(Object.fromEntries(close));
});
