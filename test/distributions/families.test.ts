import { describe, expect, it } from "vitest";
import { type DistributionSpec, distribution, positivePart, type Sampler } from "../../src/distributions/index.js";
import { abs, complex, exp, polynomial, sub } from "../../src/numerics/complex.js";
import { pmfMoment, total } from "../../src/numerics/pmf/index.js";
import { gammaAbove } from "../../src/numerics/special/gamma.js";
import { Generator } from "../../src/simulation/random/generator.js";
import { expectClose } from "../numerics/close.js";

const narrow: DistributionSpec[] = [
  { dist: "binomial", trials: 1, p: 0.3 },
  { dist: "binomial", trials: 40, p: 0.9, shift: 2 },
  { dist: "poisson", mean: 0.8 },
  { dist: "poisson", mean: 3000 },
  { dist: "geometric", mean: 2.5, shift: 1 },
  { dist: "geometric", mean: 400 },
  { dist: "negative-binomial", mean: 3, variance: 40 },
  { dist: "integers", min: 2, max: 8 },
  { dist: "pmf", values: [7, 0, 3, 7, 9], probabilities: [0.1, 0.4, 0.3, 0.2, 0] },
  {
    dist: "mixture",
    of: [
      { dist: "constant", value: 1 },
      { dist: "poisson", mean: 9 },
    ],
    weights: [0.6, 0.4],
  },
  { dist: "sum", of: { dist: "integers", min: 0, max: 3 }, terms: 5 },
  { dist: "sum", of: { dist: "geometric", mean: 1, shift: 1 }, terms: 3 },
];
const others: DistributionSpec[] = [
  { dist: "poisson", mean: 1e7 },
  { dist: "geometric", mean: 1e9 },
  { dist: "binomial", trials: 1e6, p: 0.3 },
  { dist: "negative-binomial", mean: 500, variance: 1e6 },
  { dist: "integers", min: 5, max: 1e10 },
  { dist: "exponential", mean: 2 },
  { dist: "gamma", shape: 0.3, mean: 2 },
  { dist: "gamma", shape: 4, mean: 2, shift: 0.5 },
  { dist: "lognormal", mean: 2, cv: 1.5 },
  { dist: "uniform", min: 1, max: 4 },
  { dist: "weibull", shape: 0.6, mean: 2 },
  { dist: "weibull", shape: 12, mean: 2, shift: 1 },
  { dist: "pareto", shape: 4.5, min: 2 },
  { dist: "pareto", shape: 1, min: 0.5, max: 60 },
  { dist: "triangular", min: 1, mode: 2, max: 7 },
  { dist: "normal", mu: 1, sigma: 1.2 },
  {
    dist: "phase-type",
    phases: [
      { start: 0.7, rate: 4, exit: 1, moves: [[1, 3]] },
      { start: 0.3, rate: 0.5, exit: 0.2, moves: [[0, 0.3]] },
    ],
  },
  {
    dist: "mixture",
    of: [
      { dist: "exponential", mean: 1 },
      { dist: "exponential", mean: 20 },
    ],
    weights: [0.9, 0.1],
  },
];
const named = (specs: DistributionSpec[]) => specs.map((spec) => [JSON.stringify(spec), spec] as const);

function sample(fill: Sampler, size = 40_000): Float64Array {
  const draws = new Float64Array(size);
  for (let at = 0; at < size; at += 1000) fill(draws.subarray(at, at + 1000));
  return draws;
}

/** The p-value of a chi-square test, in cells cut at the quantiles of a first sample. */
function goodnessOfFit(fill: Sampler, tail: (x: number) => number): number {
  const pilot = sample(fill, 2000).sort();
  const cuts = [...new Set(pilot.filter((x, n) => n % 50 === 40 && tail(x) > 0)), Infinity];
  const draws = sample(fill);
  const seen = cuts.map(() => 0);
  for (const draw of draws) seen[cuts.findIndex((cut) => draw <= cut)]++;
  const expected = cuts.map((cut, n) => draws.length * ((n === 0 ? 1 : tail(cuts[n - 1])) - tail(cut)));
  return gammaAbove((cuts.length - 1) / 2, total(expected.map((count, n) => (seen[n] - count) ** 2 / count)) / 2);
}

describe.each(named([...narrow, ...others]))("%s", (name, spec) => {
  const law = distribution(spec);

  it("draws from its own law", () => {
    const fill = law.sampler(new Generator(name));
    expect(goodnessOfFit(fill, law.tail)).toBeGreaterThan(1e-4);
    expect(Math.abs(total(sample(fill)) / 40_000 - law.mean)).toBeLessThan(4.5 * Math.sqrt(law.variance / 40_000));
  });

  it("has a transform and moments that fit its mean and variance", () => {
    const step = 1e-7 / law.mean;
    expectClose(-law.transform(complex(0, step)).im / step, law.mean, 1e-7);
    expectClose(law.transform(complex(0)).re, 1);
    expectClose(law.moment(2), law.variance + law.mean ** 2);
  });
});

it.each(named(narrow))("%s has a pmf that fits its moments, tails and transform", (_, spec) => {
  const law = distribution(spec);
  const pmf = law.pmf(1e-120);
  for (const order of [0, 1, 2, 3, 4, 9]) expectClose(pmfMoment(pmf, order), law.moment(order));
  for (const share of [0, 0.1, 0.5, 0.8]) {
    const n = Math.floor(share * pmf.length);
    expectClose(law.tail(n + 0.5), total(pmf.subarray(n + 1)), 1e-11);
  }
  const s = complex(0.3 / law.mean, 2 / law.mean);
  expect(abs(sub(law.transform(s), polynomial(pmf, exp(complex(-s.re, -s.im)))))).toBeLessThan(1e-12);
  expectClose(law.transform(complex(Infinity)).re, pmf[0]);
});

describe("the positive part", () => {
  it.each(
    named([
      { dist: "poisson", mean: 0.7 },
      { dist: "geometric", mean: 500 },
      {
        dist: "mixture",
        of: [
          { dist: "constant", value: 0 },
          { dist: "geometric", mean: 1e5 },
        ],
        weights: [1 - 1e-9, 1e-9],
      },
    ]),
  )("of %s has geometric gaps and conditional counts", (name, spec) => {
    const { probability, gaps, counts } = positivePart(spec);
    const law = distribution(spec);
    const random = new Generator(name);
    expect(goodnessOfFit(counts(random), (x) => law.tail(x) / probability)).toBeGreaterThan(1e-4);
    expectClose(total(sample(gaps(random))) / 40_000, 1 / probability, 0.025);
  });

  it("keeps a tiny rate, and has infinite gaps at rate 0", () => {
    expectClose(positivePart({ dist: "poisson", mean: 1e-18 }).probability, 1e-18);
    expect(sample(positivePart({ dist: "poisson", mean: 0 }).gaps(new Generator("")), 1)[0]).toBe(Infinity);
  });
});

it("draws a probability of 1e-12 from more bits than one word has", () => {
  const law = distribution({ dist: "binomial", trials: 1, p: 1e-12 });
  const draw = (word: number, double: number) =>
    sample(law.sampler({ fill: (words) => words.fill(word), double: () => double }), 1)[0];
  const share = 1e-12 * 2 ** 32;
  expect([draw(1, share * 0.999999), draw(1, share * 1.000001), draw(5, 0), draw(2, 0)]).toEqual([1, 0, 0, 0]);
});

it("gives a mixture of Erlang laws as phases", () => {
  const of: DistributionSpec[] = [
    { dist: "gamma", shape: 2, mean: 1 },
    { dist: "exponential", mean: 4 },
  ];
  expect(distribution({ dist: "mixture", of, weights: [0.3, 0.7] }).phaseType()).toEqual([
    { start: 0.3, rate: 2, exit: 0, moves: [[1, 2]] },
    { start: 0, rate: 2, exit: 2, moves: [] },
    { start: 0.7, rate: 0.25, exit: 0.25, moves: [] },
  ]);
});
