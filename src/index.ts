/** The library: what the commands do, on plain objects. */

import { pathToFileURL } from "node:url";
import type { DrawnPlot, PlotOptions } from "./report/html/plots.js";
import type { FindResult, Point, Progress, Result, SweepResult } from "./result.js";
import type { Design } from "./scenario/design/design.js";
import type { Visit } from "./simulation/visit-log.js";
import { runFind } from "./study/find/index.js";
import { type StudyOptions, simulateStudy, solveStudy } from "./study/index.js";
import { runSweep } from "./study/sweep/index.js";
import type { Study } from "./study/sweep/point.js";
import { withTimeLimit } from "./study/unfinished/stopping.js";
import { openDesign } from "./traces/open-design.js";
import { withRunner } from "./workers/choose.js";
import { loadDiscipline } from "./workers/discipline.js";

export {
  type CallCentre,
  type ErlangA,
  erlangA,
  erlangB,
  erlangC,
  serviceLevel,
} from "./analytic/event/markov/erlang-formulas.js";
export type * from "./result.js";
export { type Problem, ScenarioError } from "./scenario/error.js";
export type { LineContext, LineFactory, WaitingLine } from "./simulation/disciplines/waiting-line.js";
export type { Visit, VisitFate } from "./simulation/visit-log.js";
export { Interrupted, Unstable } from "./study/errors.js";
export { VERSION } from "./version.js";
export type { DrawnPlot, PlotOptions };

/** What a scenario file holds. It is checked when it is run. */
export type Scenario = object;

type Many = { readonly sweep: object } | { readonly variants: object | string };
/** A scenario with `sweep` or `variants` gives many points. */
export type Outcome<S> = S extends Many ? SweepResult : Result;
export type Best<S> = S extends Many ? (Point | null)[] : Point | null;

export interface Options {
  /** The most threads to use; by default one a core. It never changes a figure. */
  readonly workers?: number;
  /** Stops the run, which then rejects with `Interrupted`; its `result` holds what was finished. */
  readonly signal?: AbortSignal;
  /** Seconds after which the run ends with what it has. It then resolves, to a result with `cutShort`. */
  readonly maxTime?: number;
  /** Also hands over the exact values as soon as they are ready, in `result` or `points`. */
  readonly onProgress?: (progress: Progress) => void;
  /** The path or URL of a module whose default export implements a queue discipline of your own. */
  readonly discipline?: string | URL;
  /**
   * Whether that discipline is told each customer's work, in the event model. No exact method then applies, since an
   * order by size changes even the number present.
   */
  readonly disciplineUsesWork?: boolean;
  /** The URL of a Redis server. The jobs then go to each `slotq worker` that listens there. */
  readonly redis?: string | URL;
  /** Called with the reason why a run over Redis is waiting. By default that is a process warning. */
  readonly onNotice?: (message: string) => void;
}

export interface LogOptions extends Pick<Options, "discipline" | "disciplineUsesWork"> {
  /** The number of rows; by default 10,000, or all of a trace. */
  readonly count?: number;
}

/**
 * Simulates a scenario, solves it, and compares the two.
 * Rejects with `ScenarioError` for bad input, and with `Unstable` for a system that has no steady state.
 *
 * @example
 * const result = await simulate({ arrivals: { count: { dist: "poisson", mean: 0.3 } }, server: { time: 2 } });
 * result.measures["delay.mean"].verdict; // "agrees"
 */
export function simulate<S extends Scenario>(scenario: S, options: Options = {}): Promise<Outcome<S>> {
  return study(simulateStudy, scenario, options);
}

/** The analytic side alone. Rejects as `simulate` does. */
export function solve<S extends Scenario>(scenario: S, options: Options = {}): Promise<Outcome<S>> {
  return study(solveStudy, scenario, options);
}

/**
 * The best setting that meets the targets under the scenario's `find`. `best` is `null` if none does.
 *
 * @example
 * const { best } = await find({
 *   model: "event",
 *   arrivals: { process: "poisson", rate: "200/h" },
 *   server: { count: "agents", time: { dist: "exponential", mean: 180 } },
 *   find: { vary: { agents: "1:30:1" }, minimise: "agents", subjectTo: ["answeredWithin(20s) >= 0.8"] },
 * });
 * best.parameters.agents; // 14
 */
export async function find<S extends Scenario>(
  scenario: S,
  options: Options = {},
): Promise<FindResult & { best: Best<S> }> {
  const start = performance.now();
  const design = await read(scenario, options, true);
  return inPool(options, start, (shared) => runFind(design, shared)) as Promise<FindResult & { best: Best<S> }>;
}

/**
 * The customers of one run, a row for each visit, as `slotq log` prints them. The run goes on in the calling thread as
 * the rows are read, which can be done once. Rejects with `ScenarioError` for bad input.
 *
 * @example
 * for (const { arrival, start, fate } of await log(scenario, { count: 100 })) console.log(arrival, start, fate);
 */
export async function log(scenario: Scenario, options: LogOptions = {}): Promise<IterableIterator<Visit>> {
  const { count, discipline } = options;
  const design = await read(scenario, options, false);
  const customQueue = discipline === undefined ? undefined : await loadDiscipline(moduleUrl(discipline));
  return (await import("./study/log.js")).logStudy(design, count, { customQueue }).visits;
}

/** A result, a sweep or a search as one HTML page that needs no other file. */
export async function report(result: Result | SweepResult): Promise<string> {
  return (await import("./report/html/result-page.js")).resultPage(result);
}

/** The plots of that page, each as a standalone SVG with its data as CSV. */
export async function plots(result: Result | SweepResult, options?: PlotOptions): Promise<DrawnPlot[]> {
  return (await import("./report/html/plots.js")).plotsOf(result, options);
}

async function study<S>(carryOut: Study, scenario: S, options: Options): Promise<Outcome<S>> {
  const start = performance.now();
  const design = await read(scenario, options, false);
  if (!design.isSingle)
    return inPool(options, start, (shared) => runSweep(design, carryOut, shared)) as Promise<Outcome<S>>;
  const model = design.firstModel();
  return inPool(options, start, (shared) => carryOut(model, shared)) as Promise<Outcome<S>>;
}

function read(scenario: unknown, { discipline, disciplineUsesWork }: Options, finding: boolean): Promise<Design> {
  return openDesign(scenario, ".", { customDiscipline: discipline !== undefined, disciplineUsesWork, finding });
}

/** `start` is the time from which `maxTime` counts. */
function inPool<T>(options: Options, start: number, work: (options: StudyOptions) => Promise<T>): Promise<T> {
  const { workers, signal, onProgress, discipline, redis, onNotice = (text) => process.emitWarning(text) } = options;
  const url = discipline === undefined ? undefined : moduleUrl(discipline);
  const choice = { workers, redis: redis?.toString(), discipline: url, onNotice };
  return withTimeLimit(options.maxTime, start, signal, (signal) =>
    withRunner({ ...choice, signal }, (runner, signal) => work({ runner, signal, onProgress, discipline: url })),
  );
}

function moduleUrl(module: string | URL): string {
  return typeof module === "string" && !/^(file|data):/.test(module) ? pathToFileURL(module).href : String(module);
}
