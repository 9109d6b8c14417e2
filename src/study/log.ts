/** One path of a scenario as a log of customers, as events or as steps, for the command and the library. */
import { stability } from "../analytic/stability.js";
import type { Design } from "../scenario/design/design.js";
import { quote, ScenarioError } from "../scenario/error.js";
import { LIMITS } from "../scenario/limits.js";
import type { Model } from "../scenario/model/model.js";
import { traceOf } from "../scenario/model/trace.js";
import { suggestion } from "../scenario/suggest.js";
import { listed } from "../scenario/text/wording.js";
import { log, type ReplicateOptions, type StepTable, steps, type Visit } from "../simulation/index.js";
import { type PathEvent, pathEvents } from "../simulation/path-events.js";
import { DEFAULT_STEPS } from "../simulation/step-table.js";

const DEFAULT_COUNT = 10_000;
const MOST_NAMED = 20;

interface PathRequest {
  /** The number of visits, or of the rows of steps. */
  readonly count?: number;
  /** The name of the variant to run, in a scenario that has variants. */
  readonly variant?: string;
}

export interface LogStudy {
  readonly model: Model;
  /** The run goes on as these are read, which can be done once. */
  readonly visits: IterableIterator<Visit>;
  /** Those about the rows are added once the last has been read. */
  readonly warnings: readonly string[];
}

export function logStudy(design: Design, asked: PathRequest, options?: ReplicateOptions): LogStudy {
  const model = onlyModel(design, asked);
  const count = asked.count ?? defaultCount(model);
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
  asked: PathRequest,
  options: ReplicateOptions,
): IterableIterator<PathEvent> {
  const model = onlyModel(design, asked);
  if (model.kind === "contention" && model.access.mechanism === "single") {
    const cause = "each single tree has a clock of its own, so their events have no order in time";
    throw new ScenarioError([{ key: "access.mechanism", cause, remedy: "Use log or steps." }]);
  }
  const count = asked.count ?? defaultCount(model);
  return pathEvents(count, (onEvent) => log(model, model.run.seed, count, { ...options, onEvent }));
}

export function stepsStudy(design: Design, asked: PathRequest, options: ReplicateOptions): StepTable {
  const model = onlyModel(design, asked);
  const count = asked.count ?? DEFAULT_STEPS;
  if (count > LIMITS.stepRows)
    throw new ScenarioError([{ key: "count", cause: `must be at most ${LIMITS.stepRows}`, remedy: "Lower it." }]);
  return steps(model, model.run.seed, count, options);
}

function defaultCount(model: Model): number {
  return traceOf(model) ? Infinity : DEFAULT_COUNT;
}

/** The model of the one run that is asked for. */
export function onlyModel(design: Design, { count, variant }: PathRequest): Model {
  if (design.swept.length > 0) {
    const cause = "a log is that of a single run, but the scenario has a sweep";
    throw new ScenarioError([{ cause, remedy: "Give each swept key one value, or remove them with sweep=null." }]);
  }
  if (count !== undefined && count !== Infinity && !(Number.isInteger(count) && count >= 1))
    throw new ScenarioError([{ key: "count", cause: "must be a whole number, 1 or more", remedy: "Correct it." }]);
  return design.isSingle && variant === undefined ? design.firstModel() : variantModel(design, variant);
}

function variantModel(design: Design, variant: string | undefined): Model {
  const settings = Array.from({ length: design.size }, (_, index) => design.setting(index));
  const names = settings.flatMap((setting) => setting.variant ?? []);
  if (variant === undefined) {
    const cause = "a log is that of a single run, but the scenario has variants";
    const remedy = `Name one with --variant, or remove them with variants=null. They are ${listed(names, MOST_NAMED)}.`;
    throw new ScenarioError([{ cause, remedy }]);
  }
  const [chosen, twin] = settings.filter((setting) => setting.variant === String(variant));
  if (!chosen || twin) {
    const cause = `${twin ? "more than one" : "no"} variant is called ${quote(String(variant))}`;
    const remedy = twin ? "Give each its own name." : suggestion(String(variant), names);
    throw new ScenarioError([{ key: "variant", cause, remedy }]);
  }
  const { model } = design.instance(chosen);
  return { ...model, warnings: [...new Set([...design.warnings, ...model.warnings])] };
}
