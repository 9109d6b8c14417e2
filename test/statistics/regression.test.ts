import seedrandom from "seedrandom";
import { linearRegression } from "simple-statistics";
import { expect, it } from "vitest";
import { poolRatio } from "../../src/statistics/pooling.js";
import { Regression } from "../../src/statistics/regression.js";

const random = seedrandom("regression");
const noise = (count = 32) => Array.from({ length: count }, () => random() - 0.5);
const control = (values) => ({ values, spread: 0.3 });
const meanOf = (values) => poolRatio(values.map((numerator) => ({ numerator, denominator: 1 })));

it("gives the intercept of least squares, with and without each replication", () => {
  const [x, error] = [noise(), noise()];
  const points = x.map((value, i) => [value, 5 + 3 * value + error[i]]);
  const { value, leaveOneOut } = new Regression([control(x)], 32).adjust(meanOf(points.map(([, y]) => y)), 0);
  expect(value).toBeCloseTo(linearRegression(points).b, 12);
  for (const [i, own] of leaveOneOut.entries()) expect(own).toBeCloseTo(linearRegression(points.toSpliced(i, 1)).b, 12);
});

it("takes out all that several correlated controls explain, or all but the share that is kept", () => {
  const [a, b, c] = [noise(), noise(), noise()];
  const controls = [a, a.map((value, i) => value + b[i]), b.map((value, i) => value - c[i])];
  const plain = meanOf(a.map((value, i) => 7 + value - 2 * b[i] + 4 * c[i]));
  const regression = new Regression(controls.map(control), 32);
  const whole = regression.adjust(plain, 0);
  for (const value of [whole.value, ...whole.leaveOneOut]) expect(value).toBeCloseTo(7, 12);
  const part = regression.adjust(plain, 0.25);
  expect(part.value - 7).toBeCloseTo(0.25 * (plain.value - 7), 12);
  expect(part.leaveOneOut[3] - 7).toBeCloseTo(0.25 * (plain.leaveOneOut[3] - 7), 12);
});

it("leaves out a control that repeats another, is only rounding, rests on one replication, or is one too many", () => {
  const x = noise();
  const sizeWith = (other) => new Regression([control(x), control(other)], 32).size;
  expect(sizeWith(noise())).toBe(2);
  expect(sizeWith(x.map((value) => 2 * value + 1))).toBe(1);
  expect(sizeWith(noise().map((value) => 1e-12 * (5 + value)))).toBe(1);
  expect(sizeWith(noise().with(4, 10))).toBe(1);
  expect(new Regression([noise(8), noise(8), noise(8)].map(control), 8).size).toBe(2);
});
