import { toDigits } from "../to-digits.js";

/**
 * An expression with its parameters and units folded in. What stays open are variables: `n`, `system`, `customer`,
 * a trace's columns or, in a derived measure, the names of other measures.
 */
export type Formula =
  number | { readonly variable: string } | { readonly operator: Operator; readonly operands: readonly Formula[] };

export type Operator = keyof typeof OPERATORS;

const OPERATORS = {
  "+": (a: number, b: number): number => a + b,
  "-": (a: number, b: number): number => a - b,
  "*": (a: number, b: number): number => a * b,
  "/": (a: number, b: number): number => a / b,
  "^": (a: number, b: number): number => a ** b,
  negate: (a: number): number => -a,
  min: Math.min,
  max: Math.max,
  floor: (a: number): number => Math.floor(denoise(a)),
  ceil: (a: number): number => Math.ceil(denoise(a)),
  sqrt: Math.sqrt,
  exp: Math.exp,
  log: Math.log,
  sin: (a: number): number => zeroIfNoise(Math.sin(a), a),
  cos: (a: number): number => zeroIfNoise(Math.cos(a), a),
} satisfies Record<string, (...operands: number[]) => number>;

/** The rounding of an angle would otherwise make sin(2 * pi) a negative rate. */
function zeroIfNoise(value: number, angle: number): number {
  return Math.abs(value) < 4 * Number.EPSILON * Math.abs(angle) ? 0 : value;
}

/** The value of `formula`, given that of each variable. */
export function evaluate(formula: Formula, variable: (name: string) => number): number {
  if (typeof formula === "number") return formula;
  if ("variable" in formula) return variable(formula.variable);
  const apply: (...operands: number[]) => number = OPERATORS[formula.operator];
  return apply(...formula.operands.map((operand) => evaluate(operand, variable)));
}

/** `formula` as a function of the values of `variables`, for where it is evaluated millions of times. */
export function compile(formula: Formula, variables: readonly string[]): (values: Float64Array) => number {
  if (typeof formula === "number") return () => formula;
  if ("variable" in formula) {
    const index = variables.indexOf(formula.variable);
    return (values) => values[index];
  }
  const apply: (...operands: number[]) => number = OPERATORS[formula.operator];
  const operands = formula.operands.map((operand) => compile(operand, variables));
  if (operands.length === 1) return (values) => apply(operands[0](values));
  return operands.reduce((left, right) => (values) => apply(left(values), right(values)));
}

/** Whether `formula` has neither steps nor corners. */
export function isSmooth(formula: Formula): boolean {
  if (typeof formula === "number" || "variable" in formula) return true;
  return !["min", "max", "floor", "ceil"].includes(formula.operator) && formula.operands.every(isSmooth);
}

/** The variables of `formula`, each once. */
export function variablesOf(formula: Formula): string[] {
  if (typeof formula === "number") return [];
  if ("variable" in formula) return [formula.variable];
  return [...new Set(formula.operands.flatMap(variablesOf))];
}

/**
 * Removes rounding noise. A value within four roundings of a decimal of 12 digits becomes that decimal, and any other
 * is left alone: 0.3 / 0.1 becomes 3, but 1 / 3 keeps every digit.
 */
export function denoise(value: number): number {
  if (Number.isInteger(value)) return value + 0; // -0 would not survive JSON
  // Most values are far from any such decimal, and arithmetic shows that much faster than text does.
  const digits = value * 10 ** (11 - Math.floor(Math.log10(Math.abs(value))));
  if (Math.abs(digits - Math.round(digits)) > 0.05) return value;
  const short = toDigits(value, 12);
  return Math.abs(short - value) <= 4 * Number.EPSILON * Math.abs(value) ? short : value;
}
