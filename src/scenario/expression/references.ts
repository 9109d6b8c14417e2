/** The names in a parsed expression. */
import type { Expression, Reference } from "./parser.js";

/** Matches `sum(tokens)` or `max(tokens)`: a variable that aggregates a column of a trace over a batch. */
export const AGGREGATE = /^(sum|max)\((.+)\)$/;

export function referencesIn(expression: Expression): Reference[] {
  if (expression.type === "number") return [];
  return expression.type === "reference" ? [expression] : expression.operands.flatMap(referencesIn);
}

export function isBareName({ selectors, statistic, argument, event }: Reference): boolean {
  return selectors.length === 0 && !statistic && !argument && !event;
}

/** A reference as text again. */
export function spell({ name, selectors, statistic, argument, event }: Reference): string {
  const selected = selectors.length > 0 ? `${name}[${selectors.join(",")}]` : name;
  const text = `${selected}${statistic ? `.${statistic}` : ""}${argument ? `(${argument.text})` : ""}`;
  return event ? `P(${text}${event.relation}${event.threshold.text})` : text;
}

/** Whether `expression` is made of plain numbers alone, without names or units. */
export function isNumeric(expression: Expression): boolean {
  if (expression.type === "number") return expression.unit === undefined || expression.unit === "%";
  return expression.type === "operation" && expression.operands.every(isNumeric);
}
