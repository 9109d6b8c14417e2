/** The log of the customers of one run, for the command and the library. */
import { stability } from "../analytic/stability.js";
import type { Design } from "../scenario/design/design.js";
import { ScenarioError } from "../scenario/error.js";
import type { Model } from "../scenario/model/model.js";
import { traceOf } from "../scenario/model/trace.js";
import { log, type ReplicateOptions, type Visit } from "../simulation/index.js";

const DEFAULT_COUNT = 10_000;

export interface LogStudy {
  readonly model: Model;
  /** The run goes on as these are read, which can be done once. */
  readonly visits: IterableIterator<Visit>;
  /** Those about the rows are added once the last has been read. */
  readonly warnings: readonly string[];
}

export function logStudy(design: Design, asked: number | undefined, options?: ReplicateOptions): LogStudy {
  if (!design.isSingle) {
    const cause = "a log is that of a single run, but the scenario has a sweep or variants";
    const remedy = "Give each swept key one value, or remove them with sweep=null or variants=null.";
    throw new ScenarioError([{ cause, remedy }]);
  }
  if (asked !== undefined && asked !== Infinity && !(Number.isInteger(asked) && asked >= 1))
    throw new ScenarioError([{ key: "count", cause: "must be a whole number, 1 or more", remedy: "Correct it." }]);
  const model = design.firstModel();
  const count = asked ?? (traceOf(model) ? Infinity : DEFAULT_COUNT);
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
