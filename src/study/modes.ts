/**
 * Looks for a second mode, in which a model can stay for longer than the run. Replications that all start empty then
 * agree closely on a wrong value. So some pilots start congested, and must come to meet them (Gelman and Rubin 1992).
 */
import type { RunSummary } from "../result.js";
import { ScenarioError } from "../scenario/error.js";
import type { Model } from "../scenario/model/model.js";
import { scheduleOf } from "../scenario/model/schedule.js";
import { congestion } from "../simulation/index.js";
import { DEADLOCK, type Horizon } from "../simulation/tallies.js";
import { confidenceInterval } from "../statistics/estimator.js";
import { Unstable } from "./errors.js";
import type { Replicator } from "./replicator.js";
import type { Run } from "./run.js";

type Modes = NonNullable<RunSummary["modes"]>;

/** The levels of the two modes; or `unknown`, if the pilots could not be run for long enough to tell. */
export type SecondMode = Modes | "unknown";

const PILOTS = 8;
/** The pilots may use this share of the budget, or all that the run has left. */
const SHARE_OF_BUDGET = 0.15;
/** The first warm-up is this many times the time that the congestion should take to clear. */
const DRAIN_TIMES = 3;
/** The warm-up is doubled at least this often before pilots count as trapped. */
const LEAST_DOUBLINGS = 2;
/** A pilot whose mean is this many standard deviations away is in a region that the run hardly visits. */
const FAR = 5;
/** A count whose mean is within this many standard deviations of 0 is often 0, so pilots cannot miss that by chance. */
const NEAR = 2.5;
/** Estimates differ if their intervals at this level are disjoint and they are more than this share apart. */
const LEVEL = 0.999;
const NOTICEABLE = 0.1;
const COUNTS = ["system", "orbit", "queue", "serving", "atGate", "batchSize", "leftBehind"];

/** Undefined if the model cannot have two modes, or the pilots met `run`. */
export async function secondMode(
  model: Model,
  horizon: Horizon,
  run: Run,
  replicator: Replicator,
): Promise<SecondMode | undefined> {
  if (horizon.type === "replay" || horizon.type === "none") return undefined;
  const congested = congestedStart(model);
  if (!congested) return undefined;
  const { budget, length } = model.run;
  const spent = replicator.effort;
  const allowed = Math.max(SHARE_OF_BUDGET * budget, length === undefined ? budget - spent : 0);
  const { start, drainTime, remainder } = congested;
  if (PILOTS * (start.present + start.attempts) > allowed) return "unknown";
  let modes: Modes | undefined;
  let time = Math.max(horizon.firstLength / 2, DRAIN_TIMES * drainTime);
  for (let doublings = 0; ; doublings++, time *= 2) {
    const maxEffort = (allowed - (replicator.effort - spent)) / PILOTS;
    const size = { replications: PILOTS, length: time, warmup: time };
    const effort = 2 * time * horizon.effortPerTime;
    const pilots = await replicator
      .aside(`congested-${doublings}`, "pilot", size, effort, { start, maxEffort })
      .catch(escaped);
    if (!pilots) return modes ?? "unknown";
    const far = farMode(run, pilots);
    // No longer pilot would come back from a congestion that only grows.
    if (far && pilots.trend.keepsFilling) return { ...far, grows: true };
    if (pilots.stoppedAt !== undefined) return modes ?? "unknown";
    modes = far ?? (remainder && keptRemainder(run, pilots)) ?? differingMode(run, pilots);
    // Slow mixing is harmless if the run's warm-up outlasts it, but not in a region that the run never reached.
    if (!modes || (doublings >= LEAST_DOUBLINGS && (far || time >= run.size.warmup))) return modes;
  }
}

/** What is known of a second mode if the study is stopped before its pilots have ended. */
export function modeBeforePilots(model: Model, horizon: Horizon): SecondMode | undefined {
  return horizon.type !== "replay" && congestedStart(model) ? "unknown" : undefined;
}

/** One pass of a schedule starts as the scenario says, and has no long run. */
function congestedStart(model: Model): ReturnType<typeof congestion> {
  return scheduleOf(model)?.repeat === false ? undefined : congestion(model);
}

/** A congested pilot may grow without end, or reach a state in which a formula has no valid value. A deadlock is final. */
function escaped(error: unknown): undefined {
  if ((error instanceof Unstable && !error.message.startsWith(DEADLOCK)) || error instanceof ScenarioError)
    return undefined;
  throw error;
}

function countsOf(run: Run): string[] {
  return [...COUNTS, ...run.stationKeys.values()];
}

function farMode(run: Run, pilots: Run): Modes | undefined {
  for (const key of countsOf(run)) {
    const [mean, variance] = [run.moment(key, "mean"), run.moment(key, "variance")];
    if (!mean || !variance) continue;
    const far = pilots.tallies
      .map(({ quantities }) => quantities[key])
      .filter((tally) => tally.weight > 0 && Math.abs(tally.mean - mean.value) > FAR * Math.sqrt(variance.value) + 1);
    if (far.length === 0) continue;
    const congested = far.reduce((sum, tally) => sum + tally.mean, 0) / far.length;
    return { measure: `${key}.mean`, empty: mean.value, congested };
  }
  return undefined;
}

/** A remainder moves a mean by too little for a few pilots to show, but a system that keeps one never empties its queue. */
function keptRemainder(run: Run, pilots: Run): Modes | undefined {
  for (const key of ["queue", ...run.stationKeys.values()]) {
    const [mean, variance] = [run.moment(key, "mean"), run.moment(key, "variance")];
    const congested = pilots.moment(key, "mean");
    if (!mean || !variance || !congested || mean.value > NEAR * Math.sqrt(variance.value)) continue;
    const empties = ({ tallies }: Run): boolean => tallies.some(({ quantities }) => quantities[key].min === 0);
    if (empties(run) && !empties(pilots))
      return { measure: `${key}.mean`, empty: mean.value, congested: congested.value, remainder: true };
  }
  return undefined;
}

/** Of the means and variances that differ significantly, the one that differs by the largest factor. */
function differingMode(run: Run, pilots: Run): Modes | undefined {
  const differing = countsOf(run).flatMap((key) =>
    (["mean", "variance"] as const).flatMap((which): Modes[] => {
      const [empty, congested] = [run.moment(key, which), pilots.moment(key, which)];
      if (!empty || !congested) return [];
      const [first, second] = [confidenceInterval(empty, LEVEL), confidenceInterval(congested, LEVEL)];
      const disjoint = first.high < second.low || second.high < first.low;
      return disjoint ? [{ measure: `${key}.${which}`, empty: empty.value, congested: congested.value }] : [];
    }),
  );
  const gap = ({ empty, congested }: Modes): number => Math.abs(empty - congested) / Math.max(empty, congested);
  return differing.filter((modes) => gap(modes) > NOTICEABLE).sort((a, b) => gap(b) - gap(a))[0];
}
