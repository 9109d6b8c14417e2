import fc from "fast-check";
import { expect, it } from "vitest";
import { checkScenario } from "../../../src/scenario/index.js";
import { assembleEventKernel } from "../../../src/simulation/event/assemble.js";
import { ReplicationContext } from "../../../src/simulation/event/context.js";
import { eventFastKernel } from "../../../src/simulation/event/fast-path.js";
import { Streams } from "../../../src/simulation/random/streams.js";
import { Recorders } from "../../../src/simulation/recorders/recorders.js";
import { runSteadyState } from "../../../src/simulation/steady-state.js";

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

it("takes the same path as the general kernel", () => {
  const property = fc.property(scenarios, fc.nat(), (scenario, seed) => {
    const model = checkScenario(scenario);
    const [fast, general] = [eventFastKernel, assembleEventKernel].map((make) => {
      const run = { seed, stage: "test", index: 0 };
      const context = new ReplicationContext(model, new Streams(run), new Recorders(model));
      const size = { warmup: 20 * context.ticks, length: 500 * context.ticks };
      return runSteadyState(
        make(context),
        context.recorders,
        { ...run, ...size },
        { integerValued: false, firstLength: size.length },
      );
    });
    expect(fast.trend).toEqual(general.trend);
    expect(fast.unfinished).toBe(0);
    expect(Object.keys(fast.quantities).sort()).toEqual(Object.keys(general.quantities).sort());
    for (const [key, { weight, mean, squares, probes }] of Object.entries(general.quantities)) {
      const close = (value) => expect.closeTo(value, 6 - Math.log10(1 + value));
      expect(fast.quantities[key]).toMatchObject({
        weight: close(weight),
        mean: close(mean),
        squares: close(squares),
        probes,
      });
    }
    for (const [key, { numerator, denominator }] of Object.entries(general.scalars)) {
      expect(fast.scalars[key].numerator / fast.scalars[key].denominator).toBeCloseTo(numerator / denominator, 9);
    }
  });
  fc.assert(property, { seed: 9, numRuns: 80 });
});
