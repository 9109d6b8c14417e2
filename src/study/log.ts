/** One path of a scenario as a log of customers, as events or as steps, for the command and the library. */
import { stability } from "../analytic/stability.js";
import type { Design } from "../scenario/design/design.js";
import { ScenarioError } from "../scenario/error.js";
import { LIMITS } from "../scenario/limits.js";
import type { Model } from "../scenario/model/model.js";
import { traceOf } from "../scenario/model/trace.js";
import { log, type ReplicateOptions, type StepTable, steps, type Visit } from "../simulation/index.js";
import { type PathEvent, pathEvents } from "../simulation/path-events.js";
import { DEFAULT_STEPS } from "../simulation/step-table.js";

const DEFAULT_COUNT = 10_000;

export interface LogStudy {
  readonly model: Model;
  /** The run goes on as these are read, which can be done once. */
  readonly visits: IterableIterator<Visit>;
  /** Those about the rows are added once the last has been read. */
  readonly warnings: readonly string[];
}

export function logStudy(design: Design, asked: number | undefined, options?: ReplicateOptions): LogStudy {
  const model = onlyModel(design, asked);
  const count = asked ?? defaultCount(model);
  const rows = log(model, model.run.seed, count, options);
  const { stable, reason } = stability(model);
  const warnings = [...model.warnings, ...(stable ? [] : [`The system is unstable: ${reason}.`])];

  function* visits(): Generator<Visit, void> {
    let [all, unfinished] = [0, 0];
    for (const visit of rows) {
      all++;
      if (visit.fate === null) unfinished++;
      yield visit;
    }
    if (all < count && !traceOf(model))
      warnings.push(`The log has only ${all} of ${count} rows, since arrivals stopped or became too rare to wait for.`);
    if (unfinished > 0)
      warnings.push(
        `In ${unfinished} of the rows, end and fate are empty: the customer had not left when the log gave up.`,
      );
  }
  return { model, visits: visits(), warnings };
}

export function eventsStudy(
  design: Design,
  asked: number | undefined,
  options: ReplicateOptions,
): IterableIterator<PathEvent> {
  const model = onlyModel(design, asked);
  if (model.kind === "contention" && model.access.mechanism === "single") {
    const cause = "each single tree has a clock of its own, so their events have no order in time";
    throw new ScenarioError([{ key: "access.mechanism", cause, remedy: "Use log or steps." }]);
  }
  const count = asked ?? defaultCount(model);
  return pathEvents(count, (onEvent) => log(model, model.run.seed, count, { ...options, onEvent }));
}

export function stepsStudy(design: Design, asked: number | undefined, options: ReplicateOptions): StepTable {
  const model = onlyModel(design, asked);
  const count = asked ?? DEFAULT_STEPS;
  if (count > LIMITS.stepRows)
    throw new ScenarioError([{ key: "count", cause: `must be at most ${LIMITS.stepRows}`, remedy: "Lower it." }]);
  return steps(model, model.run.seed, count, options);
}

function defaultCount(model: Model): number {
  return traceOf(model) ? Infinity : DEFAULT_COUNT;
}

function onlyModel(design: Design, count: number | undefined): Model {
  if (!design.isSingle) {
    const cause = "a log is that of a single run, but the scenario has a sweep or variants";
    const remedy = "Give each swept key one value, or remove them with sweep=null or variants=null.";
    throw new ScenarioError([{ cause, remedy }]);
  }
  if (count !== undefined && count !== Infinity && !(Number.isInteger(count) && count >= 1))
    throw new ScenarioError([{ key: "count", cause: "must be a whole number, 1 or more", remedy: "Correct it." }]);
  return design.firstModel();
}
