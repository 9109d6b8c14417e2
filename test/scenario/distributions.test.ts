import { describe, expect, test } from "vitest";
import { distribution } from "../../src/distributions/index.js";
import { checkScenario } from "../../src/scenario/index.js";
import { arrivalRate } from "../../src/scenario/model/arrival-rate.js";
import type { EventModel } from "../../src/scenario/model/model.js";
import { specAt } from "../../src/scenario/model/varying.js";
import { EVENT, slotted } from "./support.js";

function lawOf(time: string, n = 1) {
  const model = checkScenario(EVENT, { overrides: { "server.time": time, "server.batch.max": n } }) as EventModel;
  return distribution(specAt(model.server.time, { n }));
}

describe("distributions", () => {
  test.each([
    ["p90", 0.1],
    ["p95", 0.05],
    ["p99", 0.01],
  ])("a lognormal has the median and the %s that it is given", (key, beyond) => {
    const { tail } = lawOf(`{ dist: lognormal, p50: 2min, ${key}: 12min, shift: 1 }`);
    expect([tail(121), tail(721)]).toEqual([expect.closeTo(0.5, 13), expect.closeTo(beyond, 13)]);
  });

  test.each([
    ["{ dist: gamma, mean: 1, cv: 1, sd: 1 }", "cannot take both cv and sd"],
    ["{ dist: weibull, cv: 1, shape: 2 }", "cannot take both cv and shape"],
    ["{ dist: lognormal, p50: 2, p99: 1 }", "cannot lie below the median"],
    ["{ dist: lognormal, p50: 2 }", "p90 or p95 or p99"],
    ["{ dist: pareto, shape: 1, mean: 2 }", "the mean is infinite"],
    ["{ dist: triangular, min: 1, mode: 5, max: 4 }", "between min and max"],
    ["{ dist: phase-type, initial: [1, 0], rates: [[-1, 1], [1, -1]] }", "never ends"],
    ["{ dist: phase-type, initial: [1, 0], rates: [[-1, 2], [0, -1]] }", "sums to 1"],
    ["{ dist: phase-type, initial: [1], rates: [[2]] }", "must be below 0"],
    ["{ dist: empirical }", "either values or file"],
  ])("%s is refused", (time, message) => {
    expect(() => lawOf(time)).toThrow(message);
  });

  test("a normal warns if its cut moves the mean by more than 1%", () => {
    const warnings = (sd: number) =>
      checkScenario({ ...EVENT, server: { time: { dist: "normal", mean: 1, sd } } }).warnings;
    expect([warnings(0.4), warnings(0.5)]).toEqual([[], [expect.stringContaining("from 1 to 1.028")]]);
  });

  test.each([
    ["{ dist: bernoulli, mean: 1.25, shift: 1 }", 1.25, 0.1875],
    ["{ dist: binomial, trials: 10, p: 0.2 }", 2, 1.6],
    ["{ dist: poisson, mean: 3, shift: 1 }", 3, 2],
    ["{ dist: geometric, mean: 4, shift: 1 }", 4, 12],
    ["{ dist: geometric, mean: 1, shift: 1 }", 1, 0],
    ["{ dist: negative-binomial, mean: 5, cv: 1, shift: 1 }", 5, 25],
    ["{ dist: negative-binomial, mean: 4, cv: 0.5 }", 4, 4],
    ["{ dist: integers, min: 1, max: 3, shift: 1 }", 3, 2 / 3],
    ["{ dist: pmf, values: [3, 1, 3], probabilities: [1/4, 1/2, 1/4] }", 2, 1],
    ["{ dist: exponential, rate: 4 }", 0.25, 0.0625],
    ["{ dist: negative-binomial, mean: 5, sd: 4 }", 5, 16],
    ["{ dist: hyperexponential, mean: 2, sd: 3, shift: 1 }", 2, 9],
    ["{ dist: gamma, shape: 3, scale: 2, shift: 1 }", 7, 12],
    ["{ dist: weibull, mean: 3, sd: 0.001, shift: 1 }", 3, 1e-6],
    ["{ dist: weibull, shape: 0.5, scale: 1000ms }", 2, 20],
    ["{ dist: lognormal, mu: -0.5, sigma: 1 }", 1, Math.E - 1],
    ["{ dist: pareto, shape: 3, mean: 4, shift: 1 }", 4, 3],
    ["{ dist: pareto, shape: 1, min: 1, max: 2 }", 2 * Math.LN2, 2 - 4 * Math.LN2 ** 2],
    ["{ dist: triangular, min: 1, mode: 1, max: 4 * n }", 2, 0.5],
    ["{ dist: normal, mean: 0, sd: 1, shift: 1 }", 1 + Math.sqrt(2 / Math.PI), 1 - 2 / Math.PI],
    ["{ dist: phase-type, initial: [1, 0], rates: [[-4, 3 * n], [2, -3]] }", 1, 1],
    ["{ dist: empirical, values: [3, 1, 3, n] }", 2, 1],
    ["{ dist: erlang, phases: 4, mean: 2 }", 2, 1],
    ["{ dist: gamma, mean: 3, cv: 0.5, shift: 1 }", 3, 2.25],
    ["{ dist: lognormal, mean: 3, cv: 2, shift: 1 }", 3, 36],
    ["{ dist: hyperexponential, mean: 2, cv: 3 }", 2, 36],
    ["{ dist: hyperexponential, means: [1, 3], probabilities: [0.5, 0.5] }", 2, 6],
    ["{ dist: uniform, min: 0, max: 6 }", 3, 3],
    ["{ dist: mixture, of: [0, 4], weights: [3, 1], shift: 1 }", 2, 3],
    ["{ dist: mixture, of: [{ dist: poisson, mean: 2, shift: 1 }], weights: [1], shift: 1 }", 3, 1],
  ])("%s has mean %d and variance %d", (time, mean, variance) => {
    expect(lawOf(time).mean).toBeCloseTo(mean, 12);
    expect(lawOf(time).variance).toBeCloseTo(variance, 11);
  });

  test("by-size takes the first entry that reaches the size", () => {
    const means = [1, 2, 3, 5].map((n) => lawOf("{ dist: by-size, sizes: [2, 5], of: [7, 10 * n] }", n).mean);
    expect(means).toEqual([7, 7, 30, 50]);
  });

  test.each([2, 3, 4, 7])("group-subgroup agrees with going through every set of bad items among %d", (n) => {
    const masses = new Map<number, number>();
    for (let bits = 0; bits < 2 ** n; bits++) {
      const bad = Array.from({ length: n }, (_, item) => (bits >> item) % 2 === 1);
      const halves = [bad.slice(0, n >> 1), bad.slice(n >> 1)];
      const retested = halves.filter((half) => half.length >= 2 && half.includes(true)).flat().length;
      const tests = bits === 0 ? 1 : 3 + retested;
      masses.set(tests, (masses.get(tests) ?? 0) + bad.reduce((p, isBad) => p * (isBad ? 0.1 : 0.9), 1));
    }
    const law = lawOf("{ dist: group-test, policy: group-subgroup, prevalence: 0.1, testTime: 2, shift: 1 }", n);
    for (const [tests, mass] of masses) expect(law.mass(2 * tests + 1)).toBeCloseTo(mass, 13);
  });

  test("every test draws its own time", () => {
    const law = lawOf("{ dist: group-test, policy: individual, testTime: { dist: poisson, mean: 2 } }", 5);
    expect([law.mean, law.variance]).toEqual([10, 10]);
  });
});

describe("the arrival rate", () => {
  test.each([
    ["{ process: modulated, transitions: [[0.9, 0.1], [0.3, 0.7]], counts: [0, 2] }", 0.5],
    [
      "{ process: modulated, transitions: [[0, 1, 0, 0], [0, 0, 1, 0], [0, 1, 0, 0], [1, 0, 0, 0]], counts: [9, 1, 0, 9] }",
      0.5,
    ],
    ["{ process: dbmap, matrices: [[[0.5, 0], [0.5, 0]], [[0, 0], [0, 0]], [[0, 0.5], [0, 0.5]]] }", 1],
    ["{ process: renewal, interarrival: { dist: geometric, mean: 4 } }", 0.25],
    ["{ process: sessions, types: [{ starts: 1, length: 2, bandwidth: 3 }, { starts: 2, length: 2 }] }", 10],
    ["{ classes: { a: { count: 1 }, b: { count: 2 } } }", 3],
    ["{ classes: [a, b], joint: { values: [[0, 1], [2, 1]], probabilities: [0.5, 0.5] } }", 2],
  ])("of %s is %d", (arrivals, rate) => expect(arrivalRate(slotted({ arrivals }))).toBeCloseTo(rate, 14));

  test("counts customers, not groups", () => {
    const arrivals = "{ process: modulated, switching: [[-1, 1], [3, -3]], rates: [4, 0], batch: 2 }";
    expect(arrivalRate(checkScenario(EVENT, { overrides: { arrivals } }))).toBeCloseTo(6, 14);
  });
});
