import type { Measure } from "../../scenario/measures/measure.js";

/** An expression of measures that is tested besides the measures themselves. */
export type Check = Extract<Measure, { type: "derived" }> & {
  /** The measure that `disagrees` when the check fails although none of its inputs does. */
  readonly blames: string;
  /** What a failure means, if not that one of the measures in it is wrong. */
  readonly failure?: string;
  /** The value that a law gives it. Without one, it is compared with the same expression of the exact values. */
  readonly law?: { readonly value: number; readonly method: string };
  readonly station?: number;
};

/** Little's law, as a ratio that is 1. `at` is the selector of a station, or empty. */
export function littlesRatio(at = ""): Check {
  const [system, throughput, delay] = [`system${at}.mean`, `throughput${at}`, `delay${at}.mean`];
  const product = { operator: "*" as const, operands: [{ variable: throughput }, { variable: delay }] };
  const formula = { operator: "/" as const, operands: [{ variable: system }, product] };
  return { type: "derived", name: `${system}/(${throughput}*${delay})`, formula, named: false, blames: delay };
}
