/** Which measures of a result must agree for it to be `complete`, and for `--strict` to pass. */
import type { Result } from "./result.js";

/** `delay.mean`, where the model has it, and the measures that the scenario names. */
export function bindingMeasures({ measures, named = [] }: Pick<Result, "measures" | "named">): string[] {
  const binding = new Set(["delay.mean", ...named]);
  return Object.keys(measures).filter((name) => binding.has(name));
}

/** A result without binding measures must agree as a whole. With a schedule, nothing may disagree in any interval. */
export function isComplete(result: Pick<Result, "measures" | "named" | "verdict" | "intervals">): boolean {
  if (result.intervals?.some(({ measures }) => Object.values(measures).some(({ verdict }) => verdict === "disagrees")))
    return false;
  const binding = bindingMeasures(result);
  if (binding.length === 0) return result.verdict === "agrees";
  return binding.every((name) => result.measures[name].verdict === "agrees");
}
