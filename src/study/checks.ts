/** Cross-checks between measures, which are tested besides the measures themselves. */
import { type Formula, variablesOf } from "../scenario/expression/formula.js";
import type { Measure } from "../scenario/measures/measure.js";
import type { Model } from "../scenario/model/model.js";

const delay = { variable: "delay.mean" };

/**
 * At high load the interval of the mean delay is too wide to show an error of one slot. In these two expressions,
 * the mean service time and Little's law, the slow fluctuations of the queue cancel, so their intervals are narrow.
 */
const CHECKS: Readonly<Record<string, Formula>> = {
  "delay.mean-wait.mean": { operator: "-", operands: [delay, { variable: "wait.mean" }] },
  "system.mean/(throughput*delay.mean)": {
    operator: "/",
    operands: [{ variable: "system.mean" }, { operator: "*", operands: [{ variable: "throughput" }, delay] }],
  },
};

/** The measure that `disagrees` when a check fails although none of the check's inputs does. */
export const BLAMED_MEASURE = delay.variable;

/** The checks whose inputs the model reports. */
export function checksOf(model: Model): Measure[] {
  const names = new Set(model.measures.map(({ name }) => name));
  return Object.entries(CHECKS)
    .filter(([, formula]) => variablesOf(formula).every((name) => names.has(name)))
    .map(([name, formula]) => ({ type: "derived", name, formula, named: false }));
}

export function inputsOf(check: string): string[] {
  return variablesOf(CHECKS[check]);
}
