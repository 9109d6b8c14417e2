/** The label of a point of a sweep, for messages and tables. */
import type { Point, Result } from "./result.js";
import { toDigits } from "./scenario/to-digits.js";

export function valueText(value: unknown): string {
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

/** The value of `key` in the unit in which it was written: `700/s`. Twelve digits leave out the noise of the division. */
export function writtenValue({ parameterUnits }: Pick<Result, "parameterUnits">, key: string, value: unknown): string {
  const written = parameterUnits && Object.hasOwn(parameterUnits, key) ? parameterUnits[key] : undefined;
  if (!written || typeof value !== "number") return valueText(value);
  return `${toDigits(value / written.size, 12)}${written.unit}`;
}

/** `gated, rate=0.5`: the variant, and the values of `keys`. */
export function settingLabel(
  point: Pick<Point, "variant" | "parameters" | "parameterUnits">,
  keys: readonly string[],
): string {
  const { variant, parameters } = point;
  const values = keys.map((key) => `${key}=${writtenValue(point, key, parameters[key] ?? null)}`);
  return (variant === null ? values : [variant, ...values]).join(", ");
}
