/**
 * Dimensional analysis with time as the only dimension: it finds a rate where a time belongs, and the reverse.
 * A plain number may have any dimension, so the dimension of a product with one is likely, but not certain.
 */
import { Fault } from "../error.js";
import { type Scope, withUnitDivisor } from "./fold.js";
import { denoise } from "./formula.js";
import type { Expression, Operation } from "./parser.js";
import { isBareName, isNumeric, referencesIn } from "./references.js";
import { UNITS } from "./units.js";

/**
 * What a key takes. A `count` may be written as a rate, since a count or a probability per slot is one. A `ratio` has
 * no unit at all.
 */
export type Kind = "time" | "rate" | "count" | "ratio" | "any";

export interface Dimension {
  /** The power of time: 1 for a time, and -1 for a rate. It is never 0, since a ratio is a plain number. */
  readonly power: number;
  readonly certain: boolean;
  /** Whether it comes from a measure, and not from written units alone. */
  readonly measured?: boolean;
  /** The number with a unit that gives this dimension, and what to write if the opposite one was meant. */
  readonly source?: { readonly text: string; readonly remedy: string };
}

/** The dimensions of the terms of `expression`, each once. A plain number has none. */
export function dimensionsOf(expression: Expression, scope: Scope): readonly Dimension[] {
  if (expression.type === "number") return ofLiteral(expression, scope);
  if (expression.type === "reference") {
    const isParameter = isBareName(expression) && scope.parameterNames.has(expression.name);
    return (isParameter ? scope.dimensions.get(expression.name) : scope.measureDimensions?.(expression)) ?? [];
  }
  const { operator, operands } = withUnitDivisor(expression, scope);
  const [left, right] = operands;
  const parts = operands.map((operand) => dimensionsOf(operand, scope));
  switch (operator) {
    case "+":
    case "-":
    case "negate":
      return distinct(parts.flat());
    case "*":
      return product(parts[0], parts[1]);
    case "/":
      return quotient(left, right, parts[0], parts[1]);
    case "^":
      return right.type === "number" && !right.unit ? likely(parts[0], right.value) : [];
    case "exp":
    case "log":
    case "sin":
    case "cos":
      return [];
    default:
      return likely(parts.flat(), operator === "sqrt" ? 0.5 : 1);
  }
}

function ofLiteral({ value, unit = "", per }: Expression & { type: "number" }, scope: Scope): Dimension[] {
  if (!UNITS.has(unit) || (per && scope.parameterNames.has(unit))) return [];
  const [time, rate] = [`${value}${unit}`, `${value}/${unit}`];
  const source = per
    ? { text: rate, remedy: `Write ${time}, or 1 / (${rate}) for the mean time between events at that rate.` }
    : { text: time, remedy: `Write ${rate}, or 1 / ${time} for one in every ${time}.` };
  return [{ power: per ? -1 : 1, certain: true, source }];
}

function product(left: readonly Dimension[], right: readonly Dimension[]): Dimension[] {
  if (left.length === 0 || right.length === 0) return likely([...left, ...right], 1);
  return distinct(
    left.flatMap((a) =>
      right.map((b) => ({
        power: a.power + b.power,
        certain: a.certain && b.certain,
        measured: a.measured || b.measured,
      })),
    ),
  );
}

/** Two quotients of a plain number are certain: `3/4h`, which is how a rate is written, and a reciprocal. */
function quotient(
  top: Expression,
  bottom: Expression,
  ofTop: readonly Dimension[],
  ofBottom: readonly Dimension[],
): Dimension[] {
  const inverse = ofBottom.map(({ power, certain, measured }) => ({ power: -power, certain, measured }));
  if (!isNumeric(top)) return product(ofTop, inverse);
  if (bottom.type === "number" && !bottom.per && inverse.length > 0) {
    if (top.type !== "number") return inverse;
    const text = `${top.value}/${bottom.value}${bottom.unit}`;
    const share = denoise(top.value / bottom.value);
    const meant = String(share).length < 12 ? `${share}${bottom.unit}` : `${top.value}${bottom.unit} / ${bottom.value}`;
    const remedy = `${text} is read as ${top.value} per ${bottom.value}${bottom.unit}. Write ${meant}.`;
    return [{ ...inverse[0], source: { text, remedy } }];
  }
  return top.type === "number" && top.value === 1 && !top.unit ? inverse : product([], inverse);
}

function likely(dimensions: readonly Dimension[], exponent: number): Dimension[] {
  return distinct(
    dimensions.map(({ power, measured, source }) => ({
      power: power * exponent,
      measured,
      certain: false,
      ...(exponent === 1 && { source }),
    })),
  );
}

/** Higher powers occur in no real scenario, and leaving them out keeps the products of long sums short. */
const HIGHEST_POWER = 4;

function distinct(dimensions: readonly Dimension[]): Dimension[] {
  const kept = dimensions.filter(
    ({ power }) => power !== 0 && Number.isInteger(power) && Math.abs(power) <= HIGHEST_POWER,
  );
  return [
    ...new Map(
      kept.map((dimension) => [`${dimension.power} ${dimension.certain} ${!dimension.measured}`, dimension]),
    ).values(),
  ];
}

/**
 * Throws a `Fault` for a certain rate where a time belongs, or the reverse. Returns a warning for any other dimension
 * that looks wrong for `kind`.
 */
export function checkDimensions(dimensions: readonly Dimension[], kind: Kind): string | undefined {
  if (kind === "any") return undefined;
  if (kind === "count" || kind === "ratio") {
    const odd = dimensions.find(({ power, certain }) => certain && (power > 0 || kind === "ratio"));
    if (!odd) return undefined;
    return `a plain number belongs here, but ${described(odd)}, so its value depends on the scenario's unit.`;
  }
  const power = kind === "time" ? 1 : -1;
  const opposite = dimensions.filter((dimension) => dimension.power === -power);
  const wrong = opposite.find(({ certain }) => certain);
  if (wrong) {
    const remedy = wrong.source?.remedy ?? `Write a ${kind}, such as ${kind === "time" ? "20ms" : "50/s"}.`;
    throw new Fault(`a ${kind} belongs here, but ${described(wrong)}`, remedy);
  }
  if (opposite.length > 0) {
    const [{ source }] = opposite;
    const hint = source ? ` ${described(opposite[0])}.` : "";
    return `a ${kind} belongs here, but this is ${nameOf(-power)} unless a plain number in it has a dimension.${hint}`;
  }
  const other = dimensions.find((dimension) => dimension.certain && dimension.power !== power);
  return other && `a ${kind} belongs here, but ${described(other)}, so its value depends on the scenario's unit.`;
}

/**
 * Like `checkDimensions`, for the written units in `dimensions` where they are added to or compared with `others`.
 * Measures alone never clash, since their sum may be a score.
 */
export function checkAgainstMeasures(
  dimensions: readonly Dimension[],
  others: readonly Dimension[],
): string | undefined {
  const measures = others.filter(({ measured }) => measured);
  const power = measures[0]?.power;
  if (Math.abs(power) !== 1 || measures.some((measure) => measure.power !== power)) return undefined;
  const written = dimensions.filter(({ measured }) => !measured);
  const kind = power > 0 ? "time" : "rate";
  if (measures.some(({ certain }) => certain)) return checkDimensions(written, kind);
  const odd = written.find((dimension) => dimension.certain && dimension.power === -power);
  return odd && `a ${kind} belongs here unless a plain number has a dimension, but ${described(odd)}.`;
}

/**
 * Checks every sum in `expression` that has a measure, and returns the warnings. A parameter in a sum is never refused,
 * since `serviceRate + delay.mean` is a cost whose coefficients are 1.
 */
export function checkSums(expression: Expression, scope: Scope): string[] {
  if (expression.type !== "operation") return [];
  if (!isSum(expression)) return expression.operands.flatMap((operand) => checkSums(operand, scope));
  const all = dimensionsOf(expression, scope);
  return termsOf(expression).flatMap((term) => {
    const own = dimensionsOf(term, scope);
    const hasName = referencesIn(term).some(({ name }) => scope.parameterNames.has(name) || scope.ownNames?.has(name));
    const warning = checkAgainstMeasures(hasName ? likely(own, 1) : own, all);
    return [...checkSums(term, scope), ...(warning ? [warning] : [])];
  });
}

function isSum({ operator }: Operation): boolean {
  return operator === "+" || operator === "-" || operator === "negate";
}

function termsOf(expression: Expression): Expression[] {
  return expression.type === "operation" && isSum(expression) ? expression.operands.flatMap(termsOf) : [expression];
}

function described({ power, source }: Dimension): string {
  return `${source?.text ?? "this"} is ${nameOf(power)}`;
}

function nameOf(power: number): string {
  const name = power > 0 ? "a time" : "a rate";
  return Math.abs(power) === 1 ? name : `${name} to the power ${Math.abs(power)}`;
}
