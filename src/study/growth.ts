/** Where the load does not decide whether there is a steady state, the run itself is watched for growth. */
import { stability } from "../analytic/stability.js";
import type { Model } from "../scenario/model/model.js";
import { toDigits } from "../scenario/to-digits.js";
import type { Horizon } from "../simulation/tallies.js";
import { Unstable } from "./errors.js";
import type { Run } from "./run.js";
import { finiteSpanAdvice } from "./schedule/finite-span.js";

/** A replication must be this many times as long as the model's longest time scale. */
export const LEAST_TIME_SCALES = 40;

/** A run that spans too few time scales shows nothing, since every system fills at first. */
export function showsGrowth(model: Model, horizon: Horizon, run: Run): boolean {
  const time = (run.stoppedAt ?? 1) * (run.size.warmup + run.size.length);
  if (horizon.type !== "steady" || time < LEAST_TIME_SCALES * horizon.slowest || !run.trend.keepsFilling) return false;
  return stability(model).watchesGrowth === true;
}

/** Throws `Unstable` in place of the figures of a run that shows growth. */
export function requireNoGrowth(model: Model, horizon: Horizon, run: Run): void {
  if (!showsGrowth(model, horizon, run)) return;
  const { load, reason } = stability(model);
  const remedy = model.run.length === undefined ? "run.budget" : "run.length";
  const [fullest] = run.stations;
  const where = model.kind === "network" ? `, with most at station ${model.stations[fullest].name}` : "";
  const advice = finiteSpanAdvice(model);
  const message =
    `the number present grew throughout the run, to about ${toDigits(Math.max(...run.trend.levels), 2)}${where}, so there ` +
    `seems to be no steady state; if the system is only slow to settle, raise ${remedy}${advice ? `; ${advice}` : ""}`;
  throw new Unstable(message, load, [...model.warnings, ...(reason ? [reason] : [])]);
}
