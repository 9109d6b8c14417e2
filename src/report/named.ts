/** The measures that a scenario asks for, as its result tells them. */
import { bindingMeasures } from "../completeness.js";
import type { Result } from "../result.js";

/** A result of the first release does not list them, so they are taken from its scenario. */
export function namedMeasures({ named, measures, scenario }: Result): string[] {
  if (named) return named;
  const asked = [
    ...[scenario.measures].flat(),
    ...Object.keys(scenario.derived ?? {}),
    ...Object.keys(scenario.expect ?? {}),
    Object(scenario.run).rare,
  ].flatMap((name) => (typeof name === "string" ? [withoutSpaces(name)] : []));
  return Object.keys(measures).filter((name) => asked.includes(withoutSpaces(name)));
}

/** The measures that must agree before a headline says so of the whole. Without binding ones, all must. */
export function decisiveMeasures(result: Result): string[] {
  const binding = bindingMeasures({ measures: result.measures, named: namedMeasures(result) });
  return binding.length > 0 ? binding : Object.keys(result.measures);
}

/** Whether the objective or a target of a search is this measure alone. */
export function isMeasure(expression: string, name: string): boolean {
  return withoutSpaces(expression) === withoutSpaces(name);
}

/** Whether the objective or a target of a search uses this measure. */
export function usesMeasure(expression: string, name: string): boolean {
  const pieces = withoutSpaces(expression).split(withoutSpaces(name));
  return pieces.slice(1).some((after, index) => !/[\w.]$/.test(pieces[index]) && !/^[\w.[]/.test(after));
}

function withoutSpaces(text: string): string {
  return text.replace(/\s/g, "");
}
