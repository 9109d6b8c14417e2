/** The label of a point of a sweep, for messages and tables. */
import type { Point } from "./result.js";

export function valueText(value: unknown): string {
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

/** `gated, rate=0.5`: the variant, and the values of `keys`. */
export function settingLabel(
  { variant, parameters }: Pick<Point, "variant" | "parameters">,
  keys: readonly string[],
): string {
  const values = keys.map((key) => `${key}=${valueText(parameters[key] ?? null)}`);
  return (variant === null ? values : [variant, ...values]).join(", ");
}
