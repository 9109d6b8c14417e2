/**
 * `slotq fit`: fits arrival processes to a trace, and ranks them by how well they predict the mean delay of its replay.
 */

import type { Fit, FitResult, TraceStatistics } from "../../fit-result.js";
import { type Estimate, FORMAT, type Result } from "../../result.js";
import { checkScenario } from "../../scenario/check.js";
import { ScenarioError } from "../../scenario/error.js";
import type { Classes, Model, TraceArrivals } from "../../scenario/model/model.js";
import { scheduleOf } from "../../scenario/model/schedule.js";
import { traceDuration, traceOf } from "../../scenario/model/trace.js";
import type { Mapping } from "../../scenario/text/plain.js";
import { VERSION } from "../../version.js";
import { candidatesFor, type FitCandidate } from "./candidates.js";
import { roundParameter } from "./rounding.js";
import { fitService, fitStations } from "./service-time.js";
import { describeTraffic } from "./trace-statistics.js";

export interface FitInput {
  /** The scenario as the user wrote it, with overrides. `model` is its checked form. */
  readonly scenario: Mapping;
  readonly model: Model;
  /** Whether `server.time` is a placeholder, to be chosen here. */
  readonly placeholder: boolean;
  /** Gives the result or, for a model without a steady state, the reason. */
  simulate(model: Model): Promise<Result | string>;
}

const LEAST_ARRIVALS = 10;
const PLACEHOLDER_LOAD = 0.7;
/** A good fit misses the replay's delay by at most this factor. */
const TOLERANCE = 1.5;
/** One replay is itself a sample: a richer model must come closer by this factor to be preferred. */
const SIMPLICITY = 1.1;
const PRECISION = 0.03;
/** Customers for the trial of a fit, and for a run of the scenario that is printed. */
const BUDGETS = { trial: 3e6, printed: 2e7 };

export async function fitTrace(input: FitInput): Promise<FitResult> {
  const trace = fittable(input.model);
  const traffic = describeTraffic(trace);
  const { model, time, stations } = serviceFor(input, trace, traffic);
  const { arrivals, server, run, title, expect, sweep, variants, baseline, plot, find, schedule, ...rest } =
    input.scenario;
  const { file = null, path } = arrivals as Mapping;
  const classes = trace.classes
    ? measuredShares(model as { classes: Classes }, trace.classes)
    : (arrivals as Mapping).classes;
  const scenarioOf = (candidate: FitCandidate, budget: number): Mapping => ({
    title: `${file ?? "A trace"}, fitted: ${candidate.name}`,
    ...(model.kind === "network" && { model: model.kind }),
    ...rest,
    // A schedule without values only cuts the replay into intervals.
    ...(Object.keys(scheduleOf(model)?.values ?? {}).length > 0 && { schedule: model.scenario.schedule }),
    arrivals: { ...candidate.arrivals, ...(classes ? { classes } : {}), ...(path ? { path } : {}) },
    ...(stations && { stations }),
    ...(server ? { server: { ...server, ...(time === undefined ? {} : { time }) } } : {}),
    run: { precision: PRECISION, budget, ...(run as Mapping) },
  });

  const replay = (await input.simulate(model)) as Result;
  const target = delayOf(replay);
  const fits: Fit[] = [];
  for (const candidate of candidatesFor(trace, traffic, model.kind !== "event" && model.kind !== "network")) {
    const trial = { ...scenarioOf(candidate, BUDGETS.trial), measures: [], derived: null, distributions: [] };
    // Only the run's own warnings bear on the fit. The reader's would be about keys that the trial has dropped.
    fits.push(judged(candidate, await input.simulate({ ...checkScenario(trial), warnings: [] }), target));
  }
  const best = bestOf(fits);
  return {
    format: FORMAT,
    version: VERSION,
    file: file === null ? null : String(file),
    traffic,
    placeholder: input.placeholder && time !== undefined,
    fittedService: (time ?? stations) !== undefined && !input.placeholder,
    replay: { load: replay.load, delay: target },
    fits,
    best: best.name,
    good: errorFactor(best) <= TOLERANCE,
    tolerance: TOLERANCE,
    scenario: scenarioOf(best, BUDGETS.printed),
    warnings: replay.warnings,
  };
}

function fittable(model: Model): TraceArrivals {
  const trace = traceOf(model);
  if (trace && trace.times.length >= LEAST_ARRIVALS && traceDuration(trace) > 0) return trace;
  const [cause, remedy] = trace
    ? [`a fit needs at least ${LEAST_ARRIVALS} arrivals, not all at one time`, "Give a longer trace."]
    : ["there is no trace to fit", "Give a CSV file, or a scenario with process: trace."];
  throw new ScenarioError([{ key: "arrivals", cause, remedy }]);
}

/** The fitted process gives each customer its class at random, with the shares that the trace has. */
function measuredShares({ classes: { names } }: { classes: Classes }, rows: Uint16Array): Mapping {
  if (names.some((name) => /^\d+$/.test(name))) {
    const cause = "the classes of a fitted process cannot be named by numbers";
    throw new ScenarioError([
      { key: "arrivals.classes", cause, remedy: "Give them names in the file, such as class1." },
    ]);
  }
  const counts = names.map(() => 0);
  for (const classIndex of rows) counts[classIndex]++;
  return Object.fromEntries(names.map((name, index) => [name, `${counts[index]} / ${rows.length}`]));
}

/** The model to replay, and the `server.time` or the `stations` of the fits unless they keep the scenario's. */
function serviceFor(
  { scenario, model, placeholder }: FitInput,
  trace: TraceArrivals,
  { rate }: TraceStatistics,
): { model: Model; time?: unknown; stations?: Mapping } {
  if (model.kind === "network") return { model, stations: fitStations(model, trace, scenario.stations as Mapping) };
  if (model.kind !== "event" && model.kind !== "slotted") return { model };
  const { count, batch } = model.server;
  const time = fitService(model, trace, (scenario.server as Mapping).time as Mapping);
  if (time !== undefined) return { model, time };
  if (!placeholder || model.kind !== "event") return { model };
  const places = (count < Infinity ? count : 1) * (batch?.max ?? 1);
  const value = roundParameter((PLACEHOLDER_LOAD * places) / rate);
  return { model: { ...model, server: { ...model.server, time: { dist: "constant", value } } }, time: value };
}

/** The mean delay: the exact value where there is one, and else the simulated one. */
function delayOf({ measures }: Result): Estimate | null {
  const { analytic, simulation } = measures["delay.mean"];
  if (analytic?.kind !== "exact") return simulation;
  return { estimate: analytic.value, low: analytic.value, high: analytic.value };
}

function judged(candidate: FitCandidate, outcome: Result | string, target: Estimate | null): Fit {
  if (typeof outcome === "string") return { ...candidate, delay: null, reason: outcome, ratio: null };
  const delay = delayOf(outcome);
  if (!delay) return { ...candidate, delay, reason: outcome.measures["delay.mean"].reason, ratio: null };
  const ratio = delay.estimate === target?.estimate ? 1 : delay.estimate / (target?.estimate ?? NaN);
  const { warnings } = outcome;
  const isRough = delay.low < delay.high && warnings.length > 0;
  return { ...candidate, delay, ratio: Number.isFinite(ratio) ? ratio : null, ...(isRough && { warnings }) };
}

function errorFactor({ ratio }: Fit): number {
  return ratio === null ? Infinity : Math.max(ratio, 1 / ratio);
}

/** The simplest fit whose error is within `SIMPLICITY` of the smallest. If any fit is good, so is this one. */
function bestOf(fits: readonly Fit[]): Fit {
  const least = Math.min(...fits.map(errorFactor));
  if (least === Infinity) return fits[fits.length - 1];
  const allowed = Math.min(SIMPLICITY * least, Math.max(least, TOLERANCE));
  return fits.find((fit) => errorFactor(fit) <= allowed) as Fit;
}
