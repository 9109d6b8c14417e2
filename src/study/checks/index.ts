/** Cross-checks between measures, which are tested besides the measures themselves. */
import type { MeasureResult } from "../../result.js";
import { variablesOf } from "../../scenario/expression/formula.js";
import type { Measure } from "../../scenario/measures/measure.js";
import type { Model } from "../../scenario/model/model.js";
import type { Run } from "../run.js";
import { type Check, littlesRatio } from "./check.js";
import { inflows, networkChecks } from "./network.js";

const MOST_STATIONS = 10;

/**
 * At high load the interval of the mean delay is too wide to show an error of one slot. In these two expressions,
 * the mean service time and Little's law, the slow fluctuations of the queue cancel, so their intervals are narrow.
 */
const OF_A_QUEUE: readonly Check[] = [
  {
    type: "derived",
    name: "delay.mean-wait.mean",
    formula: { operator: "-", operands: [{ variable: "delay.mean" }, { variable: "wait.mean" }] },
    named: false,
    blames: "delay.mean",
  },
  littlesRatio(),
];

/** The checks whose inputs the model reports, and the `inputs` that only they need. */
export function checksOf(model: Model): { checks: Check[]; inputs: Measure[] } {
  const inputs = model.kind === "network" ? inflows(model) : [];
  const names = new Set([...model.measures, ...inputs].map(({ name }) => name));
  const all = model.kind === "network" ? networkChecks(model) : OF_A_QUEUE;
  return { checks: all.filter(({ formula }) => variablesOf(formula).every((name) => names.has(name))), inputs };
}

/** Every station is checked, but a result lists only the checks that fail and those of the fullest stations. */
export function checksToShow(
  checks: readonly Check[],
  results: Readonly<Record<string, MeasureResult>>,
  run: Run | undefined,
): Record<string, MeasureResult> {
  if (!run) return {};
  const fullest = run.stations.slice(0, MOST_STATIONS);
  const isShown = ({ name, station }: Check): boolean =>
    station === undefined ||
    results[name].verdict === "disagrees" ||
    (fullest.includes(station) && !!results[name].simulation);
  return Object.fromEntries(checks.filter(isShown).map(({ name }) => [name, results[name]]));
}
