/** `slotq fit`: fits arrival processes to a trace, and ranks them by how well they predict the waits of its replay. */

import type { Fit, FitResult, ServiceFit, TraceStatistics } from "../../fit-result.js";
import { type Estimate, FORMAT, type Result } from "../../result.js";
import { checkScenario } from "../../scenario/check.js";
import { ScenarioError } from "../../scenario/error.js";
import type { Classes, Model, TraceArrivals } from "../../scenario/model/model.js";
import { scheduleOf } from "../../scenario/model/schedule.js";
import { traceDuration, traceOf } from "../../scenario/model/trace.js";
import type { Mapping } from "../../scenario/text/plain.js";
import { VERSION } from "../../version.js";
import { candidatesFor, type FitCandidate } from "./candidates.js";
import { FitJudge, measuringWaits, TOLERANCE } from "./judge.js";
import { roundParameter } from "./rounding.js";
import { fitSchedules } from "./schedules.js";
import { fitQueue, fitService, fitStations } from "./service-time.js";
import { describeTraffic } from "./trace-statistics.js";

export interface FitInput {
  /** The scenario as the user wrote it, with overrides. `model` is its checked form. */
  readonly scenario: Mapping;
  readonly model: Model;
  /** If the trace gives counts by interval: `model` with a time drawn for each arrival. */
  readonly placed?: Model;
  /** Whether `server.time` is a placeholder, to be chosen here. */
  readonly placeholder: boolean;
  /** Gives the result or, for a model without a steady state, the reason. */
  simulate(model: Model): Promise<Result | string>;
  /** Gives these measures in each of `count` runs of this length from an empty system. */
  separateRuns(
    model: Model,
    names: readonly string[],
    count: number,
    length: number,
  ): Promise<Record<string, number | undefined>[]>;
}

const LEAST_ARRIVALS = 10;
const PLACEHOLDER_LOAD = 0.7;
/** For the trial of a fit, and for a run of the scenario that is printed. A budget is a number of customers. */
const RUNS = { trial: { precision: 0.05, budget: 1.5e6 }, printed: { precision: 0.03, budget: 2e7 } };
/** The passes or periods of a schedule cannot be cut short, so its budget must hold this many. */
const LEAST_PASSES = { once: 10, repeated: 50 };
const DRAWN_REPLAYS = 8;
/** The runs that show how far chance moves a trace of this length: their number, and their customers in all. */
const CHANCE = { fewest: 20, most: 120, customers: 4e5 };

export async function fitTrace(input: FitInput): Promise<FitResult> {
  const trace = fittable(input.placed ?? input.model);
  const traffic = describeTraffic(trace);
  const services: ServiceFit[] = [];
  const { model, time, stations } = serviceFor(input, trace, traffic, services);
  const queue = model.kind === "event" && fitQueue(model, trace, input.scenario.queue as Mapping, services);
  const { arrivals, server, run, title, expect, sweep, variants, baseline, plot, find, schedule, ...rest } =
    input.scenario;
  const { file = null, path } = arrivals as Mapping;
  const classes = trace.classes
    ? measuredShares(model as { classes: Classes }, trace.classes)
    : (arrivals as Mapping).classes;
  const { scheduled, ...overTime } = fitSchedules(model, trace);
  const scenarioOf = (candidate: FitCandidate, { precision, budget }: typeof RUNS.trial): Mapping => {
    const customers = scheduled.find(({ name }) => name === candidate.name)?.customers ?? 0;
    const passes = candidate.schedule?.repeat ? LEAST_PASSES.repeated : LEAST_PASSES.once;
    return {
      title: `${file ?? "A trace"}, fitted: ${candidate.name}`,
      ...(model.kind === "network" && { model: model.kind }),
      ...rest,
      // A schedule without values only cuts the replay into intervals.
      ...(Object.keys(scheduleOf(model)?.values ?? {}).length > 0 && { schedule: model.scenario.schedule }),
      ...(candidate.schedule && { schedule: candidate.schedule }),
      arrivals: { ...candidate.arrivals, ...(classes ? { classes } : {}), ...(path ? { path } : {}) },
      ...(stations && { stations }),
      ...(queue && { queue }),
      ...(server ? { server: { ...server, ...(time === undefined ? {} : { time }) } } : {}),
      run: { precision, budget: Math.max(budget, Math.ceil(passes * customers)), ...(run as Mapping) },
    };
  };

  const replay = (await input.simulate(measuringWaits(model, traffic.customers))) as Result;
  const judge = new FitJudge(model, replay, traffic.customers);
  const candidates = [
    ...candidatesFor(trace, traffic, model.kind !== "event" && model.kind !== "network"),
    ...scheduled.map(({ customers, ...candidate }) => candidate),
  ];
  const fits: Fit[] = [];
  for (const candidate of candidates)
    fits.push(await tried(candidate, scenarioOf(candidate, RUNS.trial), input, judge, traffic));
  const best = judge.best(fits, overTime.patterns.length > 0);
  const fittedService = (time ?? stations) !== undefined && !input.placeholder;
  const drawn =
    fittedService &&
    best.verdict !== "good" &&
    (await withDrawnService(scenarioOf(candidates[0], RUNS.trial), input, judge));
  const placeholder = input.placeholder && time !== undefined;
  const replayed = placeholder ? { ...input.scenario, server: { ...(server as Mapping), time } } : input.scenario;
  return {
    format: FORMAT,
    version: VERSION,
    file: file === null ? null : String(file),
    ...(model.traceSummary && { trace: model.traceSummary }),
    traffic,
    ...overTime,
    placeholder,
    fittedService,
    services,
    judgedBy: judge.names,
    replay: {
      load: replay.load,
      ...judge.replay,
      ...(drawn && { withFittedService: drawn }),
      scenario: file === null ? null : replayed,
    },
    fits,
    best: best.name,
    good: best.verdict === "good",
    tolerance: TOLERANCE,
    ...runnable(scenarioOf(best, RUNS.printed), model, replay.warnings),
  };
}

/** The keys that ask for figures, emptied. A trial needs only the measures that are judged. */
const NO_QUESTIONS = { measures: [], derived: null, distributions: [] };

/** A fit that cannot be run with the rest of the scenario gets the reason, and leaves the others to be tried. */
async function tried(
  candidate: FitCandidate,
  scenario: Mapping,
  input: FitInput,
  judge: FitJudge,
  { customers, duration }: TraceStatistics,
): Promise<Fit> {
  try {
    const checked = checkScenario({ ...scenario, ...NO_QUESTIONS }, { samples: input.model.samples });
    // Only the run's own warnings bear on the fit. The reader's would be about keys that the trial has dropped.
    const model = judge.measuring({ ...checked, warnings: [] });
    const outcome = await input.simulate(model);
    const count = Math.min(CHANCE.most, Math.floor(CHANCE.customers / customers));
    const needsRuns = typeof outcome !== "string" && count >= CHANCE.fewest;
    return judge.judged(
      candidate,
      outcome,
      needsRuns ? await input.separateRuns(model, judge.names, count, duration) : [],
    );
  } catch (error) {
    if (!(error instanceof ScenarioError && candidate.schedule)) throw error;
    const [{ key, cause }] = error.problems;
    return judge.judged(candidate, `${key}: ${cause}`, []);
  }
}

/** The mean wait of the trace's own arrivals with the fitted service times, if those alone spoil the fits. */
async function withDrawnService(fitted: Mapping, input: FitInput, judge: FitJudge): Promise<Estimate | undefined> {
  const { model } = input;
  const checked = checkScenario({ ...fitted, ...NO_QUESTIONS }, { samples: model.samples });
  const servers =
    checked.kind === "network" ? { stations: checked.stations } : "server" in checked && { server: checked.server };
  const run = { ...model.run, replications: DRAWN_REPLAYS };
  const outcome = await input.simulate(
    judge.measuring({ ...model, ...servers, measures: checked.measures, run } as Model),
  );
  return typeof outcome === "string" ? undefined : judge.meanIfFar(outcome);
}

/** Some measures of a replay, such as `busyPeriod`, have no meaning under a schedule. */
function runnable(scenario: Mapping, { samples }: Model, warnings: string[]): Pick<FitResult, "scenario" | "warnings"> {
  try {
    checkScenario(scenario, { samples });
    return { scenario, warnings };
  } catch (error) {
    if (!(error instanceof ScenarioError)) throw error;
    const kept = Object.entries(scenario).filter(([key]) => !Object.hasOwn(NO_QUESTIONS, key));
    const [{ key, cause }] = error.problems;
    const warning = `The fitted scenario leaves out measures, derived and distributions, because of ${key}: ${cause}.`;
    return { scenario: Object.fromEntries(kept), warnings: [...warnings, warning] };
  }
}

function fittable(model: Model): TraceArrivals {
  const trace = traceOf(model);
  if (trace && trace.times.length >= LEAST_ARRIVALS && traceDuration(trace) > 0) return trace;
  const [cause, remedy] = trace
    ? [`a fit needs at least ${LEAST_ARRIVALS} arrivals, not all at one time`, "Give a longer trace."]
    : ["there is no trace to fit", "Give a log, or a scenario with process: trace."];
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
  compared: ServiceFit[],
): { model: Model; time?: unknown; stations?: Mapping } {
  if (model.kind === "network")
    return { model, stations: fitStations(model, trace, scenario.stations as Mapping, compared) };
  if (model.kind !== "event" && model.kind !== "slotted") return { model };
  const { count, batch } = model.server;
  const time = fitService(model, trace, (scenario.server as Mapping).time as Mapping, compared);
  if (time !== undefined) return { model, time };
  if (!placeholder || model.kind !== "event") return { model };
  const places = (count < Infinity ? count : 1) * (batch?.max ?? 1);
  const value = roundParameter((PLACEHOLDER_LOAD * places) / rate);
  return { model: { ...model, server: { ...model.server, time: { dist: "constant", value } } }, time: value };
}
