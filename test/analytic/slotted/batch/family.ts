/** Random batch servers, and a short way to their exact figures. */
import fc from "fast-check";
import { batchServer } from "../../../../src/analytic/slotted/batch/solver.js";
import { slottedLoad } from "../../../../src/analytic/slotted/stability.js";
import { checkScenario } from "../../../../src/scenario/index.js";
import type { SlottedModel } from "../../../../src/scenario/model/model.js";
import { exact as exactBy } from "../../exact.js";

export interface Scenario {
  readonly arrivals: object;
  readonly queue?: object;
  readonly server: { readonly time: unknown; readonly batch?: object; readonly count?: number };
}

export const poisson = (mean: number): object => ({ count: { dist: "poisson", mean } });

export function modelOf(scenario: Scenario, measures: readonly string[] = []): SlottedModel {
  return checkScenario({ ...scenario, measures, distributions: [] }) as SlottedModel;
}

/** The figures of the batch solver alone, in the order asked. */
export const exact = (scenario: Scenario, measures: readonly string[]) => exactBy(scenario, measures, batchServer);

const share = (min: number, max: number): fc.Arbitrary<number> => fc.integer({ min, max }).map((n) => n / 100);

const ARRIVALS: ((rate: number) => object)[] = [
  poisson,
  (rate) => ({ count: { dist: "binomial", trials: Math.ceil(2 * rate), mean: rate } }),
  (rate) => {
    const group = Math.ceil(3 * rate) + 2;
    const probabilities = [1 - rate / 2 - rate / (2 * group), rate / 2, rate / (2 * group)];
    return rate < 1 ? { count: { dist: "pmf", values: [0, 1, group], probabilities } } : poisson(rate);
  },
  (rate) => ({
    process: "modulated",
    transitions: [
      [0.8, 0.2],
      [0.4, 0.6],
    ],
    counts: [0.25, 2.5].map((factor) => ({ dist: "binomial", trials: Math.ceil(3 * rate), mean: factor * rate })),
  }),
  (rate) => ({ process: "on-off", sources: Math.ceil(2 * rate) + 1, burst: 3, rate }),
];

const TIMES: unknown[] = [
  1,
  3,
  "1 + n",
  "6 - min(n, 4)",
  { dist: "integers", min: 1, max: "2 + n" },
  { dist: "pmf", values: [1, 9], probabilities: [0.8, 0.2] },
  { dist: "geometric", shift: 1, mean: "1.2 + 0.1 * n" },
  { dist: "geometric", shift: 3, mean: 3.5 },
  { dist: "group-test", policy: "group-subgroup", prevalence: 0.1 },
];

/** One server with unlimited capacity, at loads from 0.1 to 0.8. */
export const batchServers: fc.Arbitrary<Scenario> = fc
  .record({
    max: fc.constantFrom(1, 2, 3, 4, 5, 7),
    threshold: fc.constantFrom(0, 0.1, 0.5, 0.7, 1, 1),
    startProbability: fc.constantFrom<unknown>(0, 0, 0.15, "0.1 * n"),
    timeout: fc.constantFrom(undefined, undefined, 1, 2, 5, 9),
    time: fc.constantFrom(...TIMES),
    arrivals: fc.constantFrom(...ARRIVALS),
    load: fc.noBias(share(10, 80)),
  })
  .map(({ max, threshold, timeout, startProbability, time, arrivals, load }) => {
    const batch = { max, threshold: Math.ceil(threshold * max), startProbability, ...(timeout && { timeout }) };
    const server = { time, batch };
    return { arrivals: arrivals(load / slottedLoad(modelOf({ arrivals: poisson(1), server }))), server };
  });

/** The same, half of them with a few waiting places. */
export const batchServersWithCapacity: fc.Arbitrary<Scenario> = fc
  .tuple(batchServers, fc.constantFrom(undefined, undefined, undefined, 0, 2, 7))
  .map(([scenario, spare]) => {
    if (spare === undefined) return scenario;
    const { threshold } = scenario.server.batch as { threshold: number };
    return { ...scenario, queue: { capacity: Math.max(1, threshold + spare) } };
  });
