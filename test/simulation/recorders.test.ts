import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { IntegerRecorder, LARGEST_EXACT } from "../../src/simulation/recorders/integer.js";
import { RealRecorder } from "../../src/simulation/recorders/real.js";

const integers = fc.oneof(fc.nat(600), fc.integer({ min: LARGEST_EXACT - 2, max: LARGEST_EXACT + 2 }), fc.nat(1e12));
const reals = fc.oneof(fc.constantFrom(0, 0.5, 1, 1024), fc.double({ min: 1e-9, max: 1e9, noNaN: true }));

describe.each([
  ["integers", IntegerRecorder, integers],
  ["real numbers", RealRecorder, reals],
])("a recorder of %s", (_, Recorder, arbitrary) => {
  it("gives the moments, bins and probes of what it took in", () => {
    const property = fc.property(fc.array(arbitrary, { minLength: 1 }), (values) => {
      const recorder = new Recorder({ histogram: true, thresholds: [0] });
      recorder.add(77, 0);
      recorder.addSpans(new Float64Array(values.length), Float64Array.from(values));
      for (const value of values) recorder.add(value, 1);
      const tally = recorder.tally();
      const weightOf = (test: (value: number) => boolean): number => 2 * values.filter(test).length;
      const mean = values.reduce((sum, value) => sum + value) / values.length;
      const squares = values.reduce((sum, value) => sum + 2 * (value - mean) ** 2, 0);
      expect(tally).toMatchObject({ weight: 2 * values.length, min: Math.min(...values), max: Math.max(...values) });
      expect(Math.abs(tally.mean - mean)).toBeLessThanOrEqual(1e-12 * mean);
      expect(Math.abs(tally.squares - squares)).toBeLessThanOrEqual(1e-9 * squares + (1e-14 * mean) ** 2);
      expect(tally.probes).toEqual([
        { threshold: 0, below: 0, at: weightOf((x) => x === 0), above: weightOf((x) => x > 0) },
      ]);
      expect(tally.weights.reduce((sum, weight) => sum + weight)).toBe(tally.weight);
      tally.highs.forEach((high, bin) => {
        const low = tally.lows[bin];
        expect(tally.weights[bin]).toBe(weightOf((x) => x === high || (x > low && x < high)));
        expect(high - low).toBeLessThanOrEqual(high / 1024);
      });
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it.each([3, 1e12 + 1])("sees no variance in a constant %d", (value) => {
    const recorder = new Recorder({ histogram: false, thresholds: [] });
    for (const weight of [0.1, 0.7, 1e6 / 3]) recorder.add(value, weight);
    expect(recorder.tally()).toMatchObject({ mean: value, squares: 0, min: value, max: value, highs: { length: 0 } });
  });
});

it("meets a real atom despite rounding, but tells large integers apart", () => {
  const real = new RealRecorder({ histogram: false, thresholds: [0.3] });
  const integerValued = new IntegerRecorder({ histogram: false, thresholds: [1e12] });
  real.add(0.1 + 0.2, 1);
  integerValued.add(1e12 + 1, 1);
  expect([real.tally().probes[0].at, integerValued.tally().probes[0].above]).toEqual([1, 1]);
});
