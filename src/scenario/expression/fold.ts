/**
 * Constant folding: replaces the parameters and units of a parsed expression by their values, which leaves a formula.
 */
import { Fault } from "../error.js";
import { LIMITS } from "../limits.js";
import { isEndlessWord, NOT_ENDLESS } from "../range.js";
import { suggestion } from "../suggest.js";
import type { Dimension } from "./dimensions.js";
import { denoise, evaluate, type Formula } from "./formula.js";
import type { Expression, Operation, Reference } from "./parser.js";
import { AGGREGATE, isBareName, isNumeric, spell } from "./references.js";
import { LONG_UNITS, UNITS } from "./units.js";

/** What the names and units in an expression stand for. */
export interface Scope {
  /** The length of the scenario's `unit`. */
  readonly nanoseconds: number;
  readonly parameterNames: ReadonlySet<string>;
  /** The derived measures or columns that the expression may use. */
  readonly ownNames?: ReadonlySet<string>;
  /** Of the parameters that have been evaluated. */
  readonly dimensions: ReadonlyMap<string, readonly Dimension[]>;
  /** The dimensions of a name that is not a parameter, where measures may be used. */
  measureDimensions?(reference: Reference): readonly Dimension[];
  /** Infinity for a parameter that is `unlimited`. */
  parameter(name: string): number;
  /** Whether a parameter has a value for each interval of a schedule. */
  isScheduled?(name: string): boolean;
  /** Whether such a parameter stays in the formula as a variable. */
  readonly keepsScheduled?: boolean;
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
    const { name } = expression;
    if (!isBareName(expression)) return resolve(expression);
    if (!scope.parameterNames.has(name))
      return name === "pi" && !scope.ownNames?.has(name) ? Math.PI : resolve(expression);
    return scope.keepsScheduled && scope.isScheduled?.(name) ? { variable: name } : parameter(name, scope);
  }
  const { operator, operands: parts } = withUnitDivisor(expression, scope);
  if (operator === "/") warnOfShadowedDivisor(parts[0], parts[1], scope);
  const operands = parts.map((operand) => foldParts(operand, scope, resolve));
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
    if (!isBareName(reference)) {
      // A nested field of a log in JSON is a column with dots in its name.
      const dotted = spell(reference);
      if (variables.includes(dotted)) return { variable: dotted };
      if (variables.some((variable) => variable.startsWith(`${name}.`)))
        throw new Fault(`there is no column ${dotted}`, suggestion(dotted, variables));
      throw new Fault("a measure cannot be used here", "Measures can be used under derived.");
    }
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
    if (isEndlessWord(name)) throw new Fault(`${name} is not a number`, NOT_ENDLESS);
    if (name === "time")
      throw new Fault(
        "time has a value only under schedule.values",
        "Name the expression there, as in schedule: { step: 1h, length: 24h, values: { demand: 5 + sin(2 * pi * time / 24h) } }, and write that name here.",
      );
    const known = [...scope.parameterNames, ...variables];
    const remedy = known.length > 0 ? suggestion(name, known) : "Write a number, or define it under parameters.";
    throw new Fault(`${name} is not a number or a parameter`, remedy);
  };
}

function parameter(name: string, scope: Scope): number {
  const value = scope.parameter(name);
  if (value === Infinity) throw new Fault(`${name} is unlimited, so it has no value to compute with`, NOT_ENDLESS);
  return value;
}

/** A unit may stand alone after a slash, as in `calls / h`. This puts one of that unit in the place of its name. */
export function withUnitDivisor(operation: Operation, scope: Scope): Operation {
  const [top, bottom] = operation.operands;
  if (operation.operator !== "/" || bottom.type !== "reference" || !isBareName(bottom)) return operation;
  const { name: unit } = bottom;
  const isLong = LONG_UNITS.has(unit);
  if (!UNITS.has(unit) || scope.parameterNames.has(unit) || (isLong && scope.ownNames?.has(unit))) return operation;
  const count = operation.byRate && isLong && top.type === "operation" && top.operands[1];
  if (count && count.type === "number") return { ...top, operands: [top.operands[0], { ...count, unit, per: true }] };
  return { ...operation, operands: [top, { type: "number", value: 1, unit }] };
}

/**
 * Dividing by a parameter such as `s` or `d` is common. It looks like a rate only after a bare number, or if the name
 * is the scenario's unit. Seconds are no sign of that, since they are the default.
 */
function warnOfShadowedDivisor(top: Expression, bottom: Expression, scope: Scope): void {
  if (bottom.type !== "reference" || !UNITS.has(bottom.name) || !scope.parameterNames.has(bottom.name)) return;
  const { name } = bottom;
  const isOwnUnit = name !== "s" && UNITS.get(name) === scope.nanoseconds;
  if (!isOwnUnit && (LONG_UNITS.has(name) || !isNumeric(top))) return;
  warnOfShadow(name, `/ ${name} divides by the parameter, and does not make a rate`, scope);
}

function warnOfShadow(name: string, reading: string, scope: Scope): void {
  scope.warn(`${name} is both a parameter and a unit: ${reading}. Rename the parameter.`);
}

function literal({ value, unit, per }: Expression & { type: "number" }, scope: Scope): number {
  if (unit === "%") return finite(value / 100);
  const length = UNITS.get(unit ?? "");
  if (unit === undefined || length === undefined) return finite(value);
  if (scope.parameterNames.has(unit)) {
    warnOfShadow(
      unit,
      per
        ? `${value}/${unit} divides by the parameter, and is not a rate`
        : `${value}${unit} is a time, but / ${unit} divides by the parameter`,
      scope,
    );
    if (per) return finite(value / parameter(unit, scope));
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
