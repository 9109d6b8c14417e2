import fc from "fast-check";
import { expect } from "vitest";
import { slottedLoad } from "../../../../src/analytic/slotted/stability.js";
import type { Solver } from "../../../../src/analytic/solver.js";
import { checkScenario } from "../../../../src/scenario/index.js";
import type { SlottedModel } from "../../../../src/scenario/model/model.js";
import { someCases } from "../../cases.js";
import { answers } from "../../exact.js";

export type Scenario = Record<string, unknown>;

export const poisson = (mean: number | string) => ({ dist: "poisson", mean });
export const geometric = (mean: number | string, shift = 0) => ({ dist: "geometric", mean, shift });
export const twoStates = (leave: number, back: number) => [
  [1 - leave, leave],
  [back, 1 - back],
];
export const slotted = (scenario: Scenario): SlottedModel => checkScenario(scenario) as SlottedModel;

/** The exact values of one solver; NaN where it has none. */
export function exact(solver: Solver<SlottedModel>, scenario: Scenario, measures: string[]): number[] {
  return answers(scenario, measures, solver).map(({ exact }) => exact?.value ?? Number.NaN);
}

export function expectClose(values: number[], truths: number[], tolerance = 1e-8): void {
  for (const [i, truth] of truths.entries())
    expect(Math.abs(values[i] - truth), `entry ${i}: ${values[i]}, not ${truth}`).toBeLessThanOrEqual(
      tolerance * Math.abs(truth) + (truth === 0 ? 1e-12 : 0),
    );
}

export const casesLike = (pattern: RegExp) => someCases("correlated", ({ id }) => pattern.test(id));

const hundredths = (min: number, max: number) => fc.integer({ min, max }).map((n) => n / 100);
const load = hundredths(30, 80);

/** Sets the parameter `rate`, to which the arrivals must be proportional. */
function atLoad(scenario: Scenario, wanted: number): Scenario {
  const trial = slottedLoad(slotted({ ...scenario, parameters: { rate: 0.01 } }));
  return { ...scenario, parameters: { rate: (0.01 * wanted) / trial } };
}

const phased = fc.oneof(
  fc.constantFrom(poisson("rate"), geometric("rate")).map((count) => ({ count })),
  fc.tuple(hundredths(10, 100), hundredths(10, 100)).map(([leave, back]) => ({
    process: "modulated",
    transitions: twoStates(leave, back),
    counts: [geometric("rate"), poisson("rate / 4")],
  })),
  fc.constant({ process: "modulated", transitions: twoStates(1, 1), counts: [poisson("rate"), 0] }),
  fc.integer({ min: 3, max: 8 }).map((burst) => ({ process: "on-off", sources: 6, burst, rate: "rate" })),
  fc.constant({ process: "renewal", interarrival: geometric("1 / rate") }),
);

export const serverScenarios = fc
  .tuple(phased, fc.integer({ min: 1, max: 4 }), fc.constantFrom(1, 2, 3, geometric(1.5, 1), geometric(4, 1)), load)
  .map(([arrivals, count, time, wanted]) => atLoad({ arrivals, server: { count, time } }, wanted));

const sessionType = fc.record({
  starts: fc.constantFrom(poisson("rate"), geometric("rate"), { dist: "bernoulli", p: "rate / 2" }),
  length: fc.constantFrom(1, 3, geometric(2, 1), { dist: "integers", min: 2, max: 4 }),
  bandwidth: fc.constantFrom(1, 2, { dist: "pmf", values: [1, 3], probabilities: [0.75, 0.25] }),
});

const line = fc.oneof(
  hundredths(50, 100),
  fc.record({
    transitions: fc.tuple(hundredths(10, 100), hundredths(20, 100)).map(([leave, back]) => twoStates(leave, back)),
    up: fc.constantFrom([1, 0], [0.9, 0.3]),
  }),
  fc.constant({ transitions: twoStates(1, 1), up: [1, 0] }),
);

export const sessionScenarios = fc
  .tuple(
    fc.array(sessionType, { minLength: 1, maxLength: 2 }),
    line,
    fc.constantFrom(1, 1, geometric(1.5, 1), 2, { dist: "integers", min: 1, max: 3 }),
    load,
  )
  .map(([types, availability, time, wanted]) =>
    atLoad({ arrivals: { process: "sessions", types }, server: { time, availability } }, wanted),
  );
