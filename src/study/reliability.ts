/** The reasons why the intervals of a run cannot be trusted, however narrow they are. */

import { stability } from "../analytic/stability.js";
import { variablesOf } from "../scenario/expression/formula.js";
import { CATALOGUE } from "../scenario/measures/catalogue.js";
import type { Measure } from "../scenario/measures/measure.js";
import { allValues } from "../scenario/model/classes.js";
import { DISCIPLINES } from "../scenario/model/disciplines.js";
import type { Model } from "../scenario/model/model.js";
import { namedStations } from "../scenario/model/names.js";
import { replicaCount, stationModels, subjectOf } from "../scenario/model/network.js";
import { spanOfSchedule } from "../scenario/model/schedule.js";
import { listed } from "../scenario/text/wording.js";
import { toDigits } from "../scenario/to-digits.js";
import type { Horizon } from "../simulation/tallies.js";
import { LEAST_TIME_SCALES } from "./growth.js";
import type { SecondMode } from "./modes.js";
import { LEAST_CUSTOMERS, normalisedSampleSize, shortfallAt, trustedSize } from "./plan.js";
import type { Run } from "./run.js";
import { finiteSpanAdvice } from "./schedule/finite-span.js";
import { type IntervalRun, ScheduleRun } from "./schedule/run.js";
import { LEAST_IN_INTERVAL, LEAST_PASSES, LEAST_PERIODS, shortfallOfPasses } from "./schedule/size.js";

export interface Doubt {
  /** A clause for the `reason` of each measure that it affects. */
  readonly reason: string;
  /** The same at length, with the remedy. The intervals of a schedule share one warning, and have none here. */
  readonly warning?: string;
  /** It is never asked of a derived measure. Without it, the doubt affects every measure. */
  affects?(measure: Measure): boolean;
}

/** A run, and what else is needed to judge it. */
export interface JudgedRun {
  readonly model: Model;
  readonly horizon: Horizon;
  readonly run: Run;
  readonly secondMode?: SecondMode;
  /** Whether the study was stopped early, so that the run may be a pilot or lack some of its replications. */
  readonly stopped?: boolean;
}

/** With fewer replications, the effective sample size is too uncertain to show that a run is long enough. */
const LEAST_REPLICATIONS = 8;
/** A budget that is suggested leaves room for the pilots, and for the error of the effective sample size. */
const BUDGET_MARGIN = 2;

/** `leastSize` is the effective sample size below which the run is too short. */
export function doubtsOf(judged: JudgedRun, leastSize = leastSizeOf(judged)): Doubt[] {
  const { model, horizon, run, secondMode } = judged;
  const remedy = remedyFor(judged);
  const ofTails = [...divergenceDoubts(judged), ...heavyTailDoubts(judged)];
  const doubts = fewReplicationsDoubts(judged);
  if (horizon.type === "replay") return [...doubts, ...ofTails];
  if (secondMode) doubts.push(modeDoubt(secondMode, judged));
  const size = normalisedSampleSize(run);
  if (size < leastSize || run.stoppedAt !== undefined) {
    const cause =
      size < leastSize
        ? `its effective sample size is about ${rough(size)}, and reliable intervals need ${rough(trustedSize(run))}`
        : "some replications reached the budget before their end";
    doubts.push({
      reason: TOO_SHORT,
      warning: `The run is short: ${cause}. ${remedyForSize(judged, trustedSize(run) / size)}`,
      // Splitting has a run of its own, whose length it chooses itself.
      affects: ({ name }) => !run.restsOnSplitting(name),
    });
  }
  if (horizon.type === "steady" && run.size.length + run.size.warmup < LEAST_TIME_SCALES * horizon.slowest) {
    // With thousands of servers, short replications see many customers and agree closely, but share one transient.
    const [slowest, needed] = [1, LEAST_TIME_SCALES].map((spans) => toDigits(spans * horizon.slowest, 2));
    doubts.push({
      reason: TOO_SHORT,
      warning:
        `The model's longest time scale (such as a service, a burst or a timer) is about ${slowest}, so a run shorter ` +
        `than ${needed} may be biased by its start, even if its intervals are narrow. ${remedy}`,
    });
  }
  if (run instanceof ScheduleRun) doubts.push(...scheduleDoubts(run, remedy));
  const finiteSpan = model.run.warmup === 0 ? finiteSpanAdvice(model) : undefined;
  const advice =
    model.run.warmup === undefined ? remedy : `Raise run.warmup${finiteSpan ? `; or, ${finiteSpan}` : ""}.`;
  if (run.trend.drifts) {
    doubts.push({
      reason: "the system was still filling after the warm-up",
      warning: `The system was still filling after the warm-up, so the estimates are too low. ${advice}`,
    });
  } else if (run.trend.shifts) {
    doubts.push({
      reason: "customers were still shifting among the stations after the warm-up",
      warning: `Customers were still shifting among the stations after the warm-up, so the start biases the estimates. ${advice}`,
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
  const isShort = doubts.some(({ reason }) => reason === TOO_SHORT);
  const ofRare = [false, true].flatMap((byWork) => rareCustomerDoubts(judged, byWork));
  return [...doubts, ...ofRare, ...(isShort ? [] : stationDoubts(judged)), ...ofTails];
}

function fewReplicationsDoubts({ model, run, stopped }: JudgedRun): Doubt[] {
  const { replications } = run.size;
  if (!stopped || replications < 2 || replications >= Math.min(LEAST_REPLICATIONS, model.run.replications ?? Infinity))
    return [];
  return [{ reason: TOO_SHORT, warning: `Only ${replications} replications were finished. ${MORE_TIME}` }];
}

function scheduleDoubts(run: ScheduleRun, remedy: string): Doubt[] {
  const { size, schedule } = run;
  const { levels, relaxation } = run.trend;
  const carriesOver = levels.length <= LEAST_PERIODS && (levels.length === 1 || levels.some((level) => level > 0));
  const needed = Math.max(
    LEAST_TIME_SCALES * relaxation,
    carriesOver ? (1 + LEAST_PERIODS) * spanOfSchedule(schedule) : 0,
  );
  const causes = [
    shortfallOfPasses(run) > 1 &&
      `Congestion can sustain itself in this model, as in a retry storm, and may do so in only some passes. The run has ${run.passes}, and needs ${LEAST_PASSES}.`,
    size.length + size.warmup < needed * (1 - 1e-9) &&
      `The queue carries over from one period to the next, so a run shorter than ${rough(needed, 3)} may be biased by starting empty.`,
  ];
  return causes.flatMap((cause) => (cause ? { reason: TOO_SHORT, warning: `${cause} ${remedy}` } : []));
}

/** The doubts about one interval of a schedule, besides those about the whole. */
export function intervalDoubts(run: IntervalRun): Doubt[] {
  if (run.tallies.length < 2) return [];
  return [
    { reason: SAW_TOO_LITTLE, affects: (measure) => run.worth(measure) < LEAST_IN_INTERVAL },
    { reason: MISSED_RARE_DRAWS, affects: ({ name }) => run.undersampled(name).length > 0 },
  ];
}

/** The doubts that affect the measure called `name`, or any measure that it is derived from. */
export function doubtsAbout(name: string, doubts: readonly Doubt[], run: Run): Doubt[] {
  const measure = run.measure(name);
  if (!measure) return [];
  if (measure.type !== "derived") return doubts.filter((doubt) => doubt.affects?.(measure) ?? true);
  return [...new Set(variablesOf(measure.formula).flatMap((input) => doubtsAbout(input, doubts, run)))];
}

function remedyFor({ model, stopped }: JudgedRun): string {
  if (stopped) return MORE_TIME;
  return `Raise ${model.run.length === undefined ? "run.budget" : "run.length"}.`;
}

/** Names the budget with which the effective sample size would be `shortfall` times as large. */
function remedyForSize(judged: JudgedRun, shortfall: number): string {
  const { model, run, stopped } = judged;
  const budget = toDigits(BUDGET_MARGIN * shortfall * run.effort, 1);
  const isKnown = !stopped && model.run.length === undefined && run.stoppedAt === undefined;
  if (!isKnown || !(budget > model.run.budget && budget < Infinity)) return remedyFor(judged);
  return `Raise run.budget, to ${budget.toExponential().replace("+", "")} or more.`;
}

export const SAW_TOO_LITTLE = "the run saw too little of this interval";
export const MISSED_RARE_DRAWS = "it depends on draws that are too rare for this run to make in one interval";
const MORE_TIME = "Give the run more time.";
const TOO_SHORT = "the run is too short for a reliable interval";

/** A planned run only estimates the length that gives the trusted size, and is accepted if it reaches half of that. */
function leastSizeOf({ model, run, stopped }: JudgedRun): number {
  const wasFreeToGrow = !stopped && model.run.length === undefined && run.effort <= model.run.budget / 2;
  return trustedSize(run) / (wasFreeToGrow ? 2 : 1);
}

function modeDoubt(modes: SecondMode, { model, stopped }: JudgedRun): Doubt {
  const reason = "the run may be trapped in one of two modes";
  if (modes === "unknown") {
    const warning =
      "This model may have a second, congested mode, and pilots from a congested start were not seen to recover " +
      (stopped
        ? `before the run was stopped. ${MORE_TIME}`
        : "within the budget. If the system can recover at all, a larger run.budget will show it.");
    return { reason, warning };
  }
  const { measure, empty, congested, grows, remainder } = modes;
  if (remainder) {
    const warning =
      "The system has two modes: from an empty start the groups of arrivals fill the batches exactly, but once a rare " +
      "event such as a refusal has left a remainder, somebody is always waiting. The estimates describe the first mode; " +
      "the long run may be spent in the second. A short server.batch.timeout clears a remainder.";
    return { reason, warning };
  }
  if (grows) {
    const warning =
      `The system has two modes: ${measure} is about ${rough(empty, 3)} from an empty start, but a congested start ` +
      `never recovers, as in a retry storm. There it is about ${rough(congested, 3)}, and the queues keep growing. ` +
      "The estimates hold only until a burst or an outage tips the system over." +
      (model.kind === "network" ? " A queue.capacity, fewer retries or cancel: true may remove that mode." : "");
    return { reason, warning };
  }
  const warning =
    `The system has two modes: ${measure} is about ${rough(empty, 3)} from an empty start, but about ` +
    `${rough(congested, 3)} from a congested one, and the two did not meet. The estimates describe only the mode ` +
    "that is reached from an empty start; the long run may be spent in the other.";
  return { reason, warning };
}

/** One doubt for each reason why some finite measures have no valid interval. */
function divergenceDoubts({ model, run }: JudgedRun): Doubt[] {
  const affected = namesByCause(model, ({ name, type }) => {
    const found = type === "derived" ? undefined : run.divergence(name);
    return found && !found.infinite ? [found.reason] : [];
  });
  return [...affected].map(([reason, names]) => ({
    reason,
    warning: `No run, however long, gives a reliable estimate of ${listed([...names])}${reason.slice(reason.indexOf(","))}.`,
    affects: ({ name }) => names.has(name),
  }));
}

/** For the measures with a selector by work, or for the others. */
function rareCustomerDoubts(judged: JudgedRun, byWork: boolean): Doubt[] {
  const { model, run } = judged;
  const isRare = (measure: Measure): boolean =>
    "quantity" in measure &&
    Boolean(measure.quantity.work) === byWork &&
    run.customersOf(measure.quantity) < LEAST_CUSTOMERS;
  const names = new Set(
    model.measures.filter((measure) => isRare(measure) && run.estimator(measure.name)).map(({ name }) => name),
  );
  if (names.size === 0) return [];
  const remedy =
    model.run.length === undefined && !judged.stopped && !byWork
      ? "Name it in measures, or raise run.budget."
      : remedyFor(judged);
  const warning = `Fewer than ${LEAST_CUSTOMERS} customers ${byWork ? "with such work" : "of its class"} were served for ${listed([...names])}. ${remedy}`;
  const reason = `too few customers ${byWork ? "with such work" : "of this class"} were served`;
  return [{ reason, warning, affects: ({ name }) => names.has(name) }];
}

/** One doubt for each source of draws whose tail some measures depend on. */
function heavyTailDoubts(judged: JudgedRun): Doubt[] {
  const { model, horizon, run } = judged;
  const affected = namesByCause(model, ({ name }) => run.undersampled(name));
  const remedy = horizon.type === "replay" ? "Raise run.replications." : remedyFor(judged);
  return [...affected].map(([key, names]) => ({
    reason: `it depends on values of ${key} that are too rare for this run`,
    warning:
      `${key} has a heavy tail. Values too large and rare for this run to draw account for much of ` +
      `${listed([...names])}, so the truth may lie far outside the interval. ${remedy}`,
    affects: ({ name }) => names.has(name),
  }));
}

function stationDoubts(judged: JudgedRun): Doubt[] {
  const { model, run } = judged;
  const short = new Set(run.stations.filter((station) => shortfallAt(run, station) > 1));
  if (model.kind !== "network" || short.size === 0) return [];
  const remedy =
    model.run.length === undefined && !judged.stopped
      ? "Name a measure of it, or raise run.budget."
      : remedyFor(judged);
  return [
    {
      reason: "the run saw too little of this station",
      warning: `The run saw too few visits, or too few changes of the queue, at ${namedStations(model, [...short])}. ${remedy}`,
      affects: (measure) => short.has(subjectOf(measure)?.station ?? -1),
    },
  ];
}

function namesByCause({ measures }: Model, causesOf: (measure: Measure) => string[]): Map<string, Set<string>> {
  const affected = new Map<string, Set<string>>();
  for (const measure of measures)
    for (const cause of causesOf(measure))
      affected.set(cause, (affected.get(cause) ?? new Set<string>()).add(measure.name));
  return affected;
}

/** Whether the queue never emptied in some replication, under a discipline that may then starve its oldest customers. */
function mayStarve(run: Run, model: Model, key = "system", replicas = 1): boolean {
  if (model.kind === "network")
    return stationModels(model).some((own, index) =>
      mayStarve(run, own, run.stationKeys.get(index), replicaCount(model.stations[index])),
    );
  if (!run.isSteady || !("queue" in model) || !DISCIPLINES[model.queue.discipline].starves) return false;
  // Patience ends when service first starts, so it does not take away a customer who was displaced.
  if (model.kind === "event" && !model.queue.preempt && allValues(model.queue.patience).every(Boolean)) return false;
  const mostServed = replicas * model.server.count * (model.server.batch?.max ?? 1);
  return run.tallies.some(({ quantities }) => quantities[key]?.min > mostServed);
}

/** Whether the measure is taken from the times of customers, sessions or cycles. */
function isTime(measure: Measure): boolean {
  if (measure.type === "scalar") return measure.scalar.within !== undefined || measure.scalar.name === "preemptions";
  if ("quantity" in measure && measure.quantity.name === "slowdown") return true;
  return "quantity" in measure && CATALOGUE.get(measure.quantity.name)?.unit === "time";
}

function rough(value: number, digits = 2): string {
  return toDigits(value, digits).toLocaleString("en", { maximumSignificantDigits: digits });
}
