import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Fault } from "../../src/scenario/error.js";
import { parseExpression, parseInequality } from "../../src/scenario/expression/parser.js";
import { slotted } from "./support.js";

function numberIn(expression: string, unit = "s"): number {
  return slotted({ unit, parameters: { x: expression, a: 3, b: "a - 1" } }).parameters.x;
}

describe("expressions", () => {
  test.each([
    ["a * b^2", 12],
    ["-2^2", -4],
    ["2^3^2", 512],
    ["2^-1", 0.5],
    ["8 / 4 / 2", 1],
    ["8 - 4 - 2", 2],
    ["min(a, b, 7) + max(a, b)", 5],
    ["floor(0.3 / 0.1)", 3],
    ["ceil(0.07 * 100)", 7],
    ["sqrt(16) + log(exp(2))", 6],
    ["1 / 3", 1 / 3],
    ["1e-3", 0.001],
    ["80%", 0.8],
    ["2 × 3 − 2**2", 2],
  ])("%s is %d", (expression, value) => expect(numberIn(expression)).toBe(value));

  test.each([
    ["0.3s", "0.1s", 3],
    ["150 ms", "250us", 600],
    ["400/s", "ms", 0.4],
    ["a / h", "min", 0.05],
    ["1/2/s", "ms", 0.0005],
    ["10^3/s", "ms", 1],
    ["1 / 400/s", "ms", 2.5],
    ["3min + 6/min(2, 3)", "s", 183],
  ])("%s in units of %s is %d", (expression, unit, value) => expect(numberIn(expression, unit)).toBe(value));

  test("a parameter named like a unit wins, with a warning", () => {
    const model = slotted({ unit: "ms", parameters: { s: 4, x: "1/s" } });
    expect(model.parameters.x).toBe(0.25);
    expect(model.warnings[0]).toMatch(/both a parameter and a unit/);
  });

  test.each([
    ["0,7", /with a point/],
    ["2a", /Multiply with \*/],
    ["1 / 0", /not a finite number/],
    ["sqrt(-1)", /not a finite number/],
    ["(1", /expected "\)"/],
    ["flor(2)", /Did you mean floor/],
    ["sqrt(1, 2)", /one argument/],
    ["x + 1", /defined by itself: x -> x/],
    ["n", /size of a batch/],
    ["wait.mean", /under derived/],
    ["constructor", /not a number or a parameter/],
    [`${"(".repeat(65)}1${")".repeat(65)}`, /nested more than 64/],
    [`1${"+1".repeat(2000)}`, /limit is 4000/],
  ])("refuses mistake %# with its cause", (expression, message) => expect(() => numberIn(expression)).toThrow(message));

  test("a constraint has two sides and a relation", () => {
    const { left, relation, right } = parseInequality("P(wait > 20s) ≤ 1 - 0.8");
    expect([left.text, relation, right.text]).toEqual(["P(wait>20s)", "<=", "1-0.8"]);
  });

  test("sums and products without parentheses have the value that algebra gives", () => {
    const terms = fc.array(fc.tuple(fc.boolean(), fc.array(fc.nat(9), { minLength: 1, maxLength: 4 })), {
      minLength: 1,
    });
    const property = fc.property(terms, (sum) => {
      const text = sum.map(([minus, factors]) => `${minus ? "-" : "+"} ${factors.join("*")}`).join(" ");
      const value = sum.reduce((total, [minus, factors]) => total + factors.reduce((a, b) => a * b, minus ? -1 : 1), 0);
      expect(numberIn(text)).toBe(value);
    });
    fc.assert(property, { seed: 1 });
  });

  test("any text is parsed or refused, and never crashes the parser", () => {
    const word = fc.constantFrom(
      ..."1 2.5 1e9 a P wait . mean p99.9 ( ) [ ] , + - * / ^ > = % s min answeredWithin".split(" "),
      " ",
    );
    const text = fc.oneof(
      fc.string({ unit: "binary" }),
      fc.array(word, { maxLength: 12 }).map((words) => words.join("")),
    );
    const property = fc.property(text, (expression) => {
      try {
        return typeof parseExpression(expression).type === "string";
      } catch (error) {
        return error instanceof Fault;
      }
    });
    fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 2000) });
  });
});
