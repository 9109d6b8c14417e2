/** The reasons why the intervals of a run cannot be trusted, however narrow they are. */

import { stability } from "../analytic/stability.js";
import { variablesOf } from "../scenario/expression/formula.js";
import { CATALOGUE } from "../scenario/measures/catalogue.js";
import type { Measure } from "../scenario/measures/measure.js";
import { allValues } from "../scenario/model/classes.js";
import { DISCIPLINES } from "../scenario/model/disciplines.js";
import type { Model } from "../scenario/model/model.js";
import type { Horizon } from "../simulation/tallies.js";
import { LEAST_TIME_SCALES } from "./growth.js";
import type { SecondMode } from "./modes.js";
import { LEAST_CUSTOMERS, normalisedSampleSize, TRUSTED_SIZE } from "./plan.js";
import type { Run } from "./run.js";

export interface Doubt {
  /** A clause for the `reason` of each measure that it affects. */
  readonly reason: string;
  /** The same at length, with the remedy. */
  readonly warning: string;
  /** It is never asked of a derived measure. Without it, the doubt affects every measure. */
  affects?(measure: Measure): boolean;
}

/** A run, and what else is needed to judge it. */
export interface JudgedRun {
  readonly model: Model;
  readonly horizon: Horizon;
  readonly run: Run;
  readonly secondMode?: SecondMode;
}

/** `leastSize` is the effective sample size below which the run is too short. */
export function doubtsOf(judged: JudgedRun, leastSize = leastSizeOf(judged)): Doubt[] {
  const { model, horizon, run, secondMode } = judged;
  const remedy = remedyFor(model);
  const ofTails = [...divergenceDoubts(judged), ...heavyTailDoubts(judged)];
  if (horizon.type === "replay") return ofTails;
  const doubts: Doubt[] = secondMode ? [modeDoubt(secondMode)] : [];
  const size = normalisedSampleSize(run);
  if (size < leastSize || run.stoppedAt !== undefined) {
    const cause =
      size < leastSize
        ? `its effective sample size is about ${rough(size)}, and reliable intervals need ${rough(TRUSTED_SIZE)}`
        : "some replications reached the budget before their end";
    doubts.push({
      reason: TOO_SHORT,
      warning: `The run is short: ${cause}. ${remedy}`,
      // Splitting has a run of its own, whose length it chooses itself.
      affects: ({ name }) => !run.restsOnSplitting(name),
    });
  }
  if (horizon.type === "steady" && run.size.length + run.size.warmup < LEAST_TIME_SCALES * horizon.slowest) {
    // With thousands of servers, short replications see many customers and agree closely, but share one transient.
    const [slowest, needed] = [1, LEAST_TIME_SCALES].map((spans) => Number((spans * horizon.slowest).toPrecision(2)));
    doubts.push({
      reason: TOO_SHORT,
      warning:
        `The model's longest time scale (such as a service, a burst or a timer) is about ${slowest}, so a run shorter ` +
        `than ${needed} may be biased by starting empty, even if its intervals are narrow. ${remedy}`,
    });
  }
  if (run.drifts) {
    const advice = model.run.warmup === undefined ? remedy : "Raise run.warmup.";
    doubts.push({
      reason: "the system was still filling after the warm-up",
      warning: `The system was still filling after the warm-up, so the estimates are too low. ${advice}`,
    });
  }
  if (horizon.type === "repeated" && stability(model).watchesGrowth) {
    doubts.push({
      reason: "a steady state is not certain",
      warning:
        "Periodic sources are simulated in many short runs, which cannot show whether the queue grows without end. " +
        "To see that, compare the figures at two values of run.warmup.",
    });
  }
  if (mayStarve(run, model)) {
    doubts.push({
      reason: "the queue never emptied, so its oldest customers may be missing",
      warning:
        "In some replications the queue never emptied. Under this discipline its oldest customers may then wait " +
        "for longer than any run, and they are not counted in wait and delay.",
      affects: isTime,
    });
  }
  const unfinished = run.tallies.reduce((sum, tallies) => sum + tallies.unfinished, 0);
  if (unfinished > 0) {
    doubts.push({
      reason: "the longest times had not ended when the run did",
      warning:
        `${unfinished} of the customers, sessions or cycles measured had not ended when the run did. ` +
        `They tend to be the longest, so the estimates of times are too low. ${remedy}`,
      affects: isTime,
    });
  }
  return [...doubts, ...rareClassDoubts(judged), ...ofTails];
}

/** The doubts that affect the measure called `name`, or any measure that it is derived from. */
export function doubtsAbout(name: string, doubts: readonly Doubt[], run: Run): Doubt[] {
  const measure = run.measure(name);
  if (!measure) return [];
  if (measure.type !== "derived") return doubts.filter((doubt) => doubt.affects?.(measure) ?? true);
  return [...new Set(variablesOf(measure.formula).flatMap((input) => doubtsAbout(input, doubts, run)))];
}

function remedyFor(model: Model): string {
  return `Raise ${model.run.length === undefined ? "run.budget" : "run.length"}.`;
}

const TOO_SHORT = "the run is too short for a reliable interval";

/** A planned run only estimates the length that gives the trusted size, and is accepted if it reaches half of that. */
function leastSizeOf({ model, run }: JudgedRun): number {
  const wasFreeToGrow = model.run.length === undefined && run.effort <= model.run.budget / 2;
  return wasFreeToGrow ? TRUSTED_SIZE / 2 : TRUSTED_SIZE;
}

function modeDoubt(modes: SecondMode): Doubt {
  const reason = "the run may be trapped in one of two modes";
  if (modes === "unknown") {
    const warning =
      "This model may have a second, congested mode, and pilots from a congested start were not seen to recover " +
      "within the budget. If the system can recover at all, a larger run.budget will show it.";
    return { reason, warning };
  }
  const { measure, empty, congested } = modes;
  const warning =
    `The system has two modes: ${measure} is about ${rough(empty, 3)} from an empty start, but about ` +
    `${rough(congested, 3)} from a congested one, and the two did not meet. The estimates describe only the mode ` +
    "that is reached from an empty start; the long run may be spent in the other.";
  return { reason, warning };
}

/** One doubt for each reason why some finite measures have no valid interval. */
function divergenceDoubts({ model, run }: JudgedRun): Doubt[] {
  const affected = new Map<string, string[]>();
  for (const { name, type } of model.measures) {
    const found = type === "derived" ? undefined : run.divergence(name);
    if (found && !found.infinite) affected.set(found.reason, [...(affected.get(found.reason) ?? []), name]);
  }
  return [...affected].map(([reason, names]) => ({
    reason,
    warning: `No run, however long, gives a reliable estimate of ${names.join(", ")}${reason.slice(reason.indexOf(","))}.`,
    affects: ({ name }) => names.includes(name),
  }));
}

function rareClassDoubts({ model, run }: JudgedRun): Doubt[] {
  const isRare = (measure: Measure): boolean =>
    "quantity" in measure && run.customersOf(measure.quantity) < LEAST_CUSTOMERS;
  const names = model.measures
    .filter((measure) => isRare(measure) && run.estimator(measure.name))
    .map(({ name }) => name);
  if (names.length === 0) return [];
  const remedy = model.run.length === undefined ? "Name it in measures, or raise run.budget." : remedyFor(model);
  const warning = `Fewer than ${LEAST_CUSTOMERS} customers of its class were served for ${names.join(", ")}. ${remedy}`;
  return [
    { reason: "too few customers of this class were served", warning, affects: ({ name }) => names.includes(name) },
  ];
}

/** One doubt for each source of draws whose tail some measures depend on. */
function heavyTailDoubts({ model, horizon, run }: JudgedRun): Doubt[] {
  const affected = new Map<string, string[]>();
  for (const { name } of model.measures) {
    for (const key of new Set(run.undersampled(name))) affected.set(key, [...(affected.get(key) ?? []), name]);
  }
  const remedy = horizon.type === "replay" ? "Raise run.replications." : remedyFor(model);
  return [...affected].map(([key, names]) => ({
    reason: `it depends on values of ${key} that are too rare for this run`,
    warning:
      `${key} has a heavy tail. Values too large and rare for this run to draw account for much of ` +
      `${names.join(", ")}, so the truth may lie far outside the interval. ${remedy}`,
    affects: ({ name }) => names.includes(name),
  }));
}

/** Whether the queue never emptied in some replication, under a discipline that may then starve its oldest customers. */
function mayStarve(run: Run, model: Model): boolean {
  if (!run.isSteady || !("queue" in model) || !DISCIPLINES[model.queue.discipline].starves) return false;
  // Patience ends when service first starts, so it does not take away a customer who was displaced.
  if (model.kind === "event" && !model.queue.preempt && allValues(model.queue.patience).every(Boolean)) return false;
  const mostServed = model.server.count * (model.server.batch?.max ?? 1);
  return run.tallies.some(({ quantities }) => quantities.system?.min > mostServed);
}

/** Whether the measure is taken from the times of customers, sessions or cycles. */
function isTime(measure: Measure): boolean {
  if (measure.type === "scalar") return measure.scalar.within !== undefined || measure.scalar.name === "preemptions";
  if ("quantity" in measure && measure.quantity.name === "slowdown") return true;
  return "quantity" in measure && CATALOGUE.get(measure.quantity.name)?.unit === "time";
}

function rough(value: number, digits = 2): string {
  return Number(value.toPrecision(digits)).toLocaleString("en", { maximumSignificantDigits: digits });
}
