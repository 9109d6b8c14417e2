/** The library: what the commands do, on plain objects. */

import type { BundledScenario } from "./library/bundled.js";
import * as calls from "./library/calls.js";
import type { AnyModel, Many } from "./library/define.js";
import type { LogOptions, Options } from "./library/options.js";
import type { DrawnPlot, PlotOptions } from "./report/html/plots.js";
import type { FindResult, Point, Result, SweepResult } from "./result.js";
import { scenarioJsonSchema } from "./scenario/schema/scenario.js";
import type { PathEvent } from "./simulation/path-events.js";
import type { StepTable } from "./simulation/step-table.js";
import type { Visit } from "./simulation/visit-log.js";

export {
  type CallCentre,
  type ErlangA,
  erlangA,
  erlangB,
  erlangC,
  serviceLevel,
} from "./analytic/event/markov/erlang-formulas.js";
export { defineScenario, type ScenarioDefinition } from "./library/define.js";
export { type ParseOptions, parseScenario } from "./library/parse.js";
export type * from "./result.js";
export { type Problem, ScenarioError } from "./scenario/error.js";
export type { Distribution } from "./scenario/schema/types.js";
export type { LineContext, LineFactory, WaitingLine } from "./simulation/disciplines/waiting-line.js";
export type { Visit, VisitFate } from "./simulation/visit-log.js";
export { Interrupted, Unstable } from "./study/errors.js";
export { VERSION } from "./version.js";
export type { BundledScenario, DrawnPlot, LogOptions, Options, PathEvent, PlotOptions, StepTable };

/** What a scenario file holds. It is checked when it is run; `defineScenario` has it checked by the compiler too. */
export type Scenario = object;

/** Accepts any object, as `Scenario` does, and lets an editor complete the keys. */
type Completed = Scenario | AnyModel;

/** A scenario with `sweep` or `variants` gives many points. */
export type Outcome<S> = S extends Many ? SweepResult : Result;
export type Best<S> = S extends Many ? (Point | null)[] : Point | null;

/**
 * Simulates a scenario, solves it, and compares the two.
 * Rejects with `ScenarioError` for bad input, and with `Unstable` for a system that has no steady state.
 *
 * @example
 * const result = await simulate({ arrivals: { count: { dist: "poisson", mean: 0.3 } }, server: { time: 2 } });
 * result.measures["delay.mean"].verdict; // "agrees"
 */
export function simulate<S extends Completed>(scenario: S, options: Options = {}): Promise<Outcome<S>> {
  return calls.simulate(scenario, options) as Promise<Outcome<S>>;
}

/** The analytic side alone. Rejects as `simulate` does. */
export function solve<S extends Completed>(scenario: S, options: Options = {}): Promise<Outcome<S>> {
  return calls.solve(scenario, options) as Promise<Outcome<S>>;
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
export function find<S extends Completed>(scenario: S, options: Options = {}): Promise<FindResult & { best: Best<S> }> {
  return calls.find(scenario, options) as Promise<FindResult & { best: Best<S> }>;
}

/**
 * The customers of one run, a row for each visit, as `slotq log` prints them. They can be read once. In Node the run goes
 * on in the calling thread as they are read. Rejects with `ScenarioError` for bad input.
 *
 * @example
 * for (const { arrival, start, fate } of await log(scenario, { count: 100 })) console.log(arrival, start, fate);
 */
export function log(scenario: Completed, options: LogOptions = {}): Promise<IterableIterator<Visit>> {
  return calls.log(scenario, options);
}

/** The kernel's events on the same path, in the order of time, up to the arrival of the last of `count` visits. */
export function events(scenario: Completed, options: LogOptions = {}): Promise<IterableIterator<PathEvent>> {
  return calls.events(scenario, options);
}

/** The first slots or events of the same path, as `slotq steps` prints them. */
export function steps(scenario: Completed, options: LogOptions = {}): Promise<StepTable> {
  return calls.steps(scenario, options);
}

/** The JSON Schema of a scenario, as `slotq schema` prints it. */
export function schema(): Record<string, unknown> {
  return scenarioJsonSchema();
}

/** The scenarios of `slotq list`, each with its text and the files that it names. */
export async function scenarios(): Promise<BundledScenario[]> {
  return (await import("./library/bundled.js")).bundledScenarios();
}

/** A result, a sweep or a search as one HTML page that needs no other file. */
export async function report(result: Result | SweepResult): Promise<string> {
  return (await import("./report/html/result-page.js")).resultPage(result);
}

/** The plots of that page, each as a standalone SVG with its data as CSV. */
export async function plots(result: Result | SweepResult, options?: PlotOptions): Promise<DrawnPlot[]> {
  return (await import("./report/html/plots.js")).plotsOf(result, options);
}
