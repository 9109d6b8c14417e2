import fc from "fast-check";
import { expect, it } from "vitest";
import { checkScenario } from "../../../src/scenario/index.js";
import { assemble } from "../../../src/simulation/event/assemble.js";
import { expressKernel } from "../../../src/simulation/event/express.js";
import { Supply } from "../../../src/simulation/event/supply.js";
import { Streams } from "../../../src/simulation/random/streams.js";
import { Recorders } from "../../../src/simulation/recorders/recorders.js";
import { runSteady } from "../../../src/simulation/steady.js";

const times = (mean) =>
  fc.constantFrom(
    mean,
    { dist: "exponential", mean },
    { dist: "pmf", values: [0, 2 * mean], probabilities: [0.5, 0.5] },
  );
const scenarios = fc
  .record({ count: fc.constantFrom(1, 2, 7, 150, "unlimited"), load: fc.constantFrom(0.3, 0.9, 1.2) })
  .chain(({ count, load }) =>
    fc.record({
      model: fc.constant("event"),
      arrivals: fc.record({ interarrival: times(0.1) }),
      queue: load > 1 ? fc.record({ capacity: fc.constantFrom(0, 3, 200) }) : fc.constant({}),
      server: fc.record({ count: fc.constant(count), time: times(0.1 * load * (Number(count) || 90)) }),
      measures: fc.constant(["queue.variance", "serving.mean", "P(wait>0)", "answeredWithin(0.2)"]),
    }),
  );

it("takes the same path as the kernel of parts", () => {
  const property = fc.property(scenarios, fc.nat(), (scenario, seed) => {
    const model = checkScenario(scenario);
    const [express, parts] = [expressKernel, assemble].map((make) => {
      const run = { seed, stage: "test", index: 0 };
      const supply = new Supply(model, new Streams(run), new Recorders(model));
      const size = { warmup: 20 * supply.ticks, length: 500 * supply.ticks };
      return runSteady(make(supply), supply.recorders, { ...run, ...size }, { whole: false, firstLength: size.length });
    });
    expect(express.trend).toEqual(parts.trend);
    expect(express.unfinished).toBe(0);
    expect(Object.keys(express.quantities).sort()).toEqual(Object.keys(parts.quantities).sort());
    for (const [key, { weight, mean, squares, probes }] of Object.entries(parts.quantities)) {
      const close = (value) => expect.closeTo(value, 6 - Math.log10(1 + value));
      expect(express.quantities[key]).toMatchObject({
        weight: close(weight),
        mean: close(mean),
        squares: close(squares),
        probes,
      });
    }
    for (const [key, { numerator, denominator }] of Object.entries(parts.scalars)) {
      expect(express.scalars[key].numerator / express.scalars[key].denominator).toBeCloseTo(numerator / denominator, 9);
    }
  });
  fc.assert(property, { seed: 9, numRuns: 80 });
});
