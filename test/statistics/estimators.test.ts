import seedrandom from "seedrandom";
import { mean, sampleStandardDeviation, variance } from "simple-statistics";
import { describe, expect, it } from "vitest";
import { derivedEstimator } from "../../src/statistics/derived.js";
import { confidenceInterval } from "../../src/statistics/estimator.js";
import {
  effectiveSize,
  momentEstimator,
  probabilityEstimator,
  rateEstimator,
} from "../../src/statistics/estimators.js";
import { confirmationTest, screeningTest } from "../../src/statistics/hypothesis-test.js";
import { quantileEstimator } from "../../src/statistics/quantile.js";
import { tailCurve } from "../../src/statistics/tail-curve.js";
import { drifts, mserCut } from "../../src/statistics/warmup.js";

const T_31 = 2.0395134463964;
const size = { effectiveSize: 10000, perReplication: 1e6 };
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const sample = (values) => ({
  weight: values.length,
  mean: mean(values),
  squares: variance(values) * values.length,
  min: Math.min(...values),
  max: Math.max(...values),
});
const histogram = (values) => {
  const distinct = Float64Array.from(new Set(values)).sort();
  return { lows: distinct, highs: distinct, weights: distinct.map((v) => values.filter((x) => x === v).length) };
};
const geometric = (random) => Math.floor(Math.log(1 - random()) / Math.log(0.8));
const around = (centre, spread) =>
  rateEstimator(
    times(32, (i) => ({ numerator: centre + (i % 2 ? spread : -spread), denominator: 1 })),
    size,
  );

describe("pooling", () => {
  const random = seedrandom("pooling");

  it("gives Student's interval for replications of equal weight", () => {
    const runs = times(32, () => times(50, random));
    const means = runs.map(mean);
    const { low, high } = confidenceInterval(momentEstimator("mean", runs.map(sample), size, 1), 0.95);
    expect((low + high) / 2).toBeCloseTo(mean(means), 12);
    expect((high - low) / 2).toBeCloseTo((T_31 * sampleStandardDeviation(means)) / Math.sqrt(32), 10);
  });

  it("weighs replications by what they saw, without cancellation far from 0", () => {
    const runs = times(8, (i) => times(5 + 20 * i, () => 1e9 + i + random()));
    const estimator = momentEstimator("variance", runs.map(sample), size, 1);
    expect(estimator.value).toBeCloseTo(variance(runs.flat().map((x) => x - 1e9)), 5);
  });

  it("finds that repeating each observation adds nothing to the effective size", () => {
    const runs = times(200, () => times(40, random));
    const repeated = runs.map((run) => run.flatMap((x) => [x, x, x]));
    expect(effectiveSize(repeated.map(sample))).toBeCloseTo(effectiveSize(runs.map(sample)), 6);
    expect(effectiveSize(runs.map(sample)) / 8000).toBeCloseTo(1, 0);
  });

  it("gives no estimate from a single replication that saw the quantity", () => {
    const ratios = times(32, (i) => ({ numerator: i ? 0 : 1, denominator: i ? 0 : 3 }));
    expect(probabilityEstimator(ratios, size)).toBeUndefined();
  });
});

describe("what a run never saw", () => {
  it("gives an event never seen the interval from 0 to t²/N", () => {
    const estimator = probabilityEstimator(
      times(32, () => ({ numerator: 0, denominator: 1e6 })),
      size,
    );
    expect(confidenceInterval(estimator, 0.95).low).toBe(0);
    expect(confidenceInterval(estimator, 0.95).high).toBeCloseTo(T_31 ** 2 / 10000, 12);
    expect(estimator.sparse).toBe(true);
  });

  it("treats an event that always happened alike", () => {
    const estimator = probabilityEstimator(
      times(32, () => ({ numerator: 1e6, denominator: 1e6 })),
      size,
    );
    expect(screeningTest(estimator, { low: 1 - 1e-8, high: 1 - 1e-8 }, 1)).toBeUndefined();
    expect(screeningTest(estimator, { low: 0.99, high: 0.99 }, 1)).toBe("above");
  });

  it("lets a wait that was always 0 have a tiny mean, but not a large one", () => {
    const estimator = momentEstimator(
      "mean",
      times(32, () => sample([0, 0])),
      size,
      1,
    );
    expect(screeningTest(estimator, { low: 1e-9, high: 1e-9 }, 1)).toBeUndefined();
    expect(screeningTest(estimator, { low: 0.1, high: 0.1 }, 1)).toBe("below");
  });
});

describe("quantiles", () => {
  const estimate = (runs, level) => {
    const all = runs.flat();
    const seen = { low: Math.min(...all), high: Math.max(...all) };
    const curve = tailCurve(runs.map(histogram));
    return quantileEstimator(level, { curve, seen, replications: runs.length, effectiveSize: all.length });
  };

  it("takes the smallest value whose distribution function reaches the level", () => {
    const runs = times(4, () => times(100, (i) => i + 1));
    expect([0.5, 0.9, 0.99, 0.995].map((level) => estimate(runs, level).value)).toEqual([50, 90, 99, 100]);
  });

  it("covers the true quantile of a geometric law", () => {
    const random = seedrandom("quantiles");
    // P(X > k) = 0.8^(k+1) first falls to 0.01 at k = 20.
    const covered = times(200, () => {
      const runs = times(32, () => times(200, () => geometric(random)));
      const { low, high } = confidenceInterval(estimate(runs, 0.99), 0.95);
      return low <= 20 && 20 <= high && high - low < 8;
    });
    expect(covered.filter(Boolean).length).toBeGreaterThanOrEqual(186);
  });

  it("rules out no large value for a quantile beyond all that was seen", () => {
    const random = seedrandom("far");
    const estimator = estimate(
      times(32, () => times(100, () => geometric(random))),
      0.999999,
    );
    expect(screeningTest(estimator, { low: 1e6, high: 1e6 }, 1)).toBeUndefined();
    expect(screeningTest(estimator, { low: 3, high: 3 }, 1)).toBe("above");
    expect(confidenceInterval(estimator, 0.95).high).toBeGreaterThanOrEqual(61);
  });
});

describe("derived measures", () => {
  it("lets correlated noise cancel", () => {
    const { low, high } = confidenceInterval(
      derivedEstimator([around(10, 1), around(7, 1)], 32, ([a, b]) => a - b),
      0.95,
    );
    expect([low, high].map((end) => Number(end.toFixed(9)))).toEqual([3, 3]);
  });

  it("takes in a step or a corner within the interval of an input, and no other", () => {
    const rough = (centre, of) =>
      confidenceInterval(
        derivedEstimator([around(centre, 1)], 32, ([x]) => of(x), false),
        0.95,
      );
    const half = T_31 / Math.sqrt(31);
    expect(rough(3.9, Math.ceil)).toEqual({ low: 4, high: 5 });
    expect(rough(3.5, Math.ceil)).toEqual({ low: 4, high: 4 });
    expect(rough(4.9, (x) => Math.max(0, x - 5))).toEqual({ low: 0, high: expect.closeTo(half - 0.1, 6) });
    expect(rough(7, (x) => Math.max(0, x - 5)).high).toBeCloseTo(2 + half, 6);
  });

  it("carries the margin for unseen events through the function", () => {
    const never = probabilityEstimator(
      times(32, () => ({ numerator: 0, denominator: 1e6 })),
      size,
    );
    const { low, high } = confidenceInterval(
      derivedEstimator([never], 32, ([p]) => 1 - 2 * p),
      0.95,
    );
    expect(high).toBe(1);
    expect(low).toBeCloseTo(1 - (2 * T_31 ** 2) / 10000, 12);
  });
});

describe("confirmation", () => {
  const at = (value) => ({ low: value, high: value });

  it("rejects only on the side on which the first run missed", () => {
    expect(confirmationTest(around(10, 0.1), at(9), "above", 7)).toBe("rejected");
    expect(confirmationTest(around(10, 0.1), at(9), "below", 7)).toBe("not-rejected");
  });

  it("rejects on a wide interval only if it misses by far", () => {
    expect(confirmationTest(around(10, 4), at(5), "above", 7)).toBe("undecided");
    expect(confirmationTest(around(10, 4), at(1), "above", 7)).toBe("rejected");
  });
});

describe("warm-up", () => {
  const random = seedrandom("warm-up");

  it("cuts off a transient", () => {
    const cut = mserCut(times(200, (i) => Math.min(i, 60) + 0.1 * random()));
    expect(cut).toBeGreaterThanOrEqual(0.3);
    expect(cut).toBeLessThan(0.4);
  });

  it("tells a system that still fills from one in its steady state", () => {
    const paths = (rise) => times(32, () => times(200, (i) => Math.min(i, rise) + 20 * random()));
    expect(drifts(paths(200), 0.1)).toBe(true);
    expect(drifts(paths(15), 0.1)).toBe(false);
  });
});
