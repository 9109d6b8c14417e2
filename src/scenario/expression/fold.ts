/**
 * Constant folding: replaces the parameters and units of a parsed expression by their values, which leaves a formula.
 */
import { Fault } from "../error.js";
import { LIMITS } from "../limits.js";
import { suggestion } from "../suggest.js";
import { denoise, evaluate, type Formula } from "./formula.js";
import type { Expression, Reference } from "./parser.js";
import { AGGREGATE, isBareName } from "./references.js";
import { UNITS } from "./units.js";

/** What the names and units in an expression stand for. */
export interface Scope {
  /** The length of the scenario's `unit`. */
  readonly nanoseconds: number;
  readonly parameterNames: ReadonlySet<string>;
  parameter(name: string): number;
  warn(message: string): void;
}

/** Gives the meaning of a name that is not a parameter, or throws a `Fault`. */
export type NameResolver = (reference: Reference) => Formula;

export const VARIABLES: ReadonlyMap<string, string> = new Map([
  ["n", "the size of a batch, known in server.time and batch.startProbability of a batch server"],
  ["system", "the number present, known in arrivals.rate, queue.join and server.speed of the event model"],
  ["customer", "a customer's number, known in server.time and arrivals.interarrival of the event model"],
]);

/** Evaluates every part of `expression` that depends only on numbers, parameters and units. */
export function foldConstants(expression: Expression, scope: Scope, resolve: NameResolver): Formula {
  const formula = foldParts(expression, scope, resolve);
  if (depthOf(formula) <= LIMITS.operations) return formula;
  throw new Fault(`the expression chains more than ${LIMITS.operations} operations`, "Group its terms in parentheses.");
}

function depthOf(formula: Formula): number {
  return typeof formula === "number" || "variable" in formula ? 0 : 1 + Math.max(...formula.operands.map(depthOf));
}

function foldParts(expression: Expression, scope: Scope, resolve: NameResolver): Formula {
  if (expression.type === "number") return literal(expression, scope);
  if (expression.type === "reference") {
    const isParameter = isBareName(expression) && scope.parameterNames.has(expression.name);
    return isParameter ? scope.parameter(expression.name) : resolve(expression);
  }
  const { operator } = expression;
  const operands = expression.operands.map((operand, index) =>
    foldParts(operator === "/" && index === 1 ? divisor(operand, scope) : operand, scope, resolve),
  );
  if (operands.some((operand) => typeof operand !== "number")) return { operator, operands };
  return finite(evaluate({ operator, operands }, () => NaN));
}

/** The value of an expression over parameters alone. */
export function foldToNumber(expression: Expression, scope: Scope): number {
  return evaluate(foldConstants(expression, scope, variablesOnly([], scope)), () => NaN);
}

/** Leaves `variables` open, and refuses every other name. */
export function variablesOnly(variables: readonly string[], scope: Scope): NameResolver {
  return (reference) => {
    const { name } = reference;
    if (!isBareName(reference)) throw new Fault("a measure cannot be used here", "Measures can be used under derived.");
    if (variables.includes(name)) return { variable: name };
    if (variables.includes(`sum(${name})`)) {
      throw new Fault(`${name} has a value for each customer of a batch`, `Write sum(${name}) or max(${name}).`);
    }
    if (AGGREGATE.test(name) && !variables.some((variable) => AGGREGATE.test(variable))) {
      throw new Fault(
        `${name} needs a column of a trace and a batch server`,
        "Elsewhere, max takes two or more arguments.",
      );
    }
    if (VARIABLES.has(name)) throw new Fault(`${name} has no value here`, `It is ${VARIABLES.get(name)}.`);
    const known = [...scope.parameterNames, ...variables];
    const remedy = known.length > 0 ? suggestion(name, known) : "Write a number, or define it under parameters.";
    throw new Fault(`${name} is not a number or a parameter`, remedy);
  };
}

/** A unit may stand alone after a slash, as in `calls / h`. */
function divisor(operand: Expression, scope: Scope): Expression {
  if (operand.type !== "reference" || !isBareName(operand)) return operand;
  const isUnit = UNITS.has(operand.name) && !scope.parameterNames.has(operand.name);
  return isUnit ? { type: "number", value: 1, unit: operand.name } : operand;
}

function literal({ value, unit, per }: Expression & { type: "number" }, scope: Scope): number {
  if (unit === "%") return finite(value / 100);
  const length = UNITS.get(unit ?? "");
  if (unit === undefined || length === undefined) return finite(value);
  if (scope.parameterNames.has(unit)) {
    const reading = per ? `${value}/${unit} divides by the parameter` : `${value}${unit} is a time`;
    scope.warn(`${unit} is both a parameter and a unit: ${reading}. Rename the parameter if the other is meant.`);
    if (per) return finite(value / scope.parameter(unit));
  }
  return finite(per ? (value * scope.nanoseconds) / length : (value * length) / scope.nanoseconds);
}

function finite(value: number): number {
  if (Number.isFinite(value)) return denoise(value);
  throw new Fault(
    `the expression gives ${value}, which is not a finite number`,
    "Look for a division by 0, an overflow, or the root or logarithm of a negative number.",
  );
}
