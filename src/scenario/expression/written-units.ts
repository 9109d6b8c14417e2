/** The units in which values were written, so that they can be shown that way again: 700/s, and not 0.7. */
import { Fault } from "../error.js";
import { isMapping, type Mapping } from "../text/plain.js";
import { denoise } from "./formula.js";
import { type Expression, parseExpression } from "./parser.js";
import { isBareName } from "./references.js";
import { nanosecondsIn, UNITS, unitOfTime } from "./units.js";

/** `unit` is as written: `ms`, `/s` or `%`. `size` is its value in the scenario's unit. */
export interface WrittenUnit {
  unit: string;
  size: number;
}

/** A value as the scenario gives it: a number, an expression, or anything else, which has no unit. */
type Values = Readonly<Mapping>;

/**
 * `{ parameterUnits }` for the parameters and scheduled names of `scenario` and the further keys in `set`, or nothing
 * if none has a unit. `set` wins over the parameters. The scenario need not be valid.
 */
export function withUnits(scenario: Values, set: Values = {}): { parameterUnits?: Record<string, WrittenUnit> } {
  const values = { ...(isMapping(scenario.parameters) ? scenario.parameters : {}), ...scheduledIn(scenario), ...set };
  const reader = new UnitReader(values);
  const units = Object.keys(values).flatMap((name) => {
    const unit = reader.ofName(name);
    const size = unit && unlessFaulty(() => sizeOf(unit, unitOfTime(scenario)));
    return unit && size ? [[name, { unit, size }] as const] : [];
  });
  return units.length === 0 ? {} : { parameterUnits: Object.fromEntries(units) };
}

/** A list of scheduled values has the unit of the first entry that is not a bare number, as 0 may be. */
function scheduledIn({ schedule }: Values): Values {
  const values = isMapping(schedule) && isMapping(schedule.values) ? Object.entries(schedule.values) : [];
  const isWritten = (value: unknown): boolean => typeof value === "string" && Number.isNaN(Number(value));
  return Object.fromEntries(values.map(([name, own]) => [name, Array.isArray(own) ? own.find(isWritten) : own]));
}

function sizeOf(unit: string, scenarioUnit: string): number {
  if (unit === "%") return 0.01;
  const [own, length] = [nanosecondsIn(scenarioUnit), nanosecondsIn(unit.replace("/", ""))];
  return denoise(unit.startsWith("/") ? own / length : length / own);
}

class UnitReader {
  private readonly values: Values;
  private readonly known = new Map<string, string | undefined>();

  constructor(values: Values) {
    this.values = values;
  }

  ofName(name: string): string | undefined {
    if (!this.known.has(name) && this.defines(name)) {
      // A definition that uses itself then finds no unit.
      this.known.set(name, undefined);
      this.known.set(name, this.ofValue(this.values[name]));
    }
    return this.known.get(name);
  }

  private ofValue(value: unknown): string | undefined {
    return typeof value === "string" ? unlessFaulty(() => this.of(parseExpression(value))) : undefined;
  }

  /** A product with a name has no unit: `rate * 3min` may be a time or a count. */
  private of(expression: Expression): string | undefined {
    if (expression.type === "reference") return isBareName(expression) ? this.ofName(expression.name) : undefined;
    if (expression.type === "number") {
      const { unit, per } = expression;
      if (unit === undefined || !per) return unit;
      return this.defines(unit) ? undefined : `/${unit}`;
    }
    const { operator, operands } = expression;
    const units = operands.map((operand) => this.of(operand));
    if (["+", "-", "negate", "min", "max"].includes(operator)) return units.find(Boolean);
    const [left, right] = operands;
    if (operator === "*") return isPlainNumber(left) ? units[1] : isPlainNumber(right) ? units[0] : undefined;
    if (operator !== "/") return undefined;
    if (isPlainNumber(right)) return units[0];
    if (right.type === "reference" && UNITS.has(right.name) && !this.defines(right.name)) {
      return units[0] === undefined ? `/${right.name}` : undefined;
    }
    const isPerTime = isPlainNumber(left) && right.type === "number" && UNITS.has(units[1] ?? "");
    return isPerTime ? `/${units[1]}` : undefined;
  }

  private defines(name: string): boolean {
    return Object.hasOwn(this.values, name);
  }
}

function isPlainNumber(expression: Expression): boolean {
  return expression.type === "number" && expression.unit === undefined;
}

/** A chain of definitions that exhausts the stack is refused by the reader, like any other fault. */
function unlessFaulty<Value>(work: () => Value): Value | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Fault || error instanceof RangeError) return undefined;
    throw error;
  }
}
