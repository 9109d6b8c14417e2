/** The exact figures of a model with a `schedule`, for the whole of it and for each interval. */
import type { WorkLimit } from "../../numerics/work-limit.js";
import type { Measure } from "../../scenario/measures/measure.js";
import type { Model } from "../../scenario/model/model.js";
import { intervalCount } from "../../scenario/model/schedule.js";
import { CONSTANCY_WORK, isConstant, UNASKED_WORK, unasked, urgency } from "../asking.js";
import { isEventModel, solveAsEventModel } from "../network/one-queue.js";
import { SCHEDULE_SOLVERS } from "../registry.js";
import { SolverSelection } from "../selection.js";
import type { Answer, Answers, Solver } from "../solver.js";
import { withoutMeaning } from "./meaning.js";
import type { ScheduledModel } from "./scheduled.js";

export function solveSchedule(model: ScheduledModel, limit: WorkLimit): Answers {
  const { schedule } = model;
  if (model.kind === "event") return solveScheduleBy(model, SCHEDULE_SOLVERS.event, limit);
  if (!isEventModel(model)) return solveScheduleBy(model, SCHEDULE_SOLVERS.network, limit);
  return solveAsEventModel(
    model,
    (queue) => solveSchedule({ ...queue, schedule }, limit),
    (rest) => solveScheduleBy({ ...rest, schedule }, SCHEDULE_SOLVERS.network, limit),
  );
}

/** What the scenario names comes first, in every interval, so that nothing else can use up the work limit before it. */
export function solveScheduleBy<M extends Model>(
  model: M & ScheduledModel,
  solvers: readonly Solver<M>[],
  limit: WorkLimit,
): Answers {
  const selection = SolverSelection.of<M>(model, solvers, limit);
  const measures = model.measures.filter(({ type }) => type !== "derived").sort((a, b) => urgency(b) - urgency(a));
  const overall: Record<string, Answer> = {};
  const intervals = Array.from({ length: intervalCount(model.schedule) }, (): Record<string, Answer> => ({}));
  const answer = (asked: readonly Measure[], explain: (found: Answer) => Answer): void => {
    if (asked.length === 0) return;
    for (const measure of asked) overall[measure.name] = explain(selection.figure(measure));
    const meaningless = asked.map((measure) => withoutMeaning(model, measure));
    // Once a measure has reached the work limit, the later intervals share that answer.
    const refused = asked.map(({ name }) => (overall[name].overWorkLimit ? overall[name] : undefined));
    intervals.forEach((answers, interval) => {
      const own = selection.inInterval(interval);
      asked.forEach((measure, i) => {
        const found = meaningless[i](interval) ?? refused[i] ?? explain(own.figure(measure));
        if (found.overWorkLimit) refused[i] = found;
        answers[measure.name] = found;
      });
    });
  };
  const markConstants = (answers: Record<string, Answer>, own: SolverSelection): void => {
    for (const measure of measures)
      if (answers[measure.name].exact && isConstant(measure, own))
        answers[measure.name] = { ...answers[measure.name], constant: true };
  };

  const urgent = measures.filter((measure) => urgency(measure) > 0);
  answer(urgent, (found) => found);
  const askedTables =
    model.scenario.distributions === undefined ? undefined : model.distributions.map((one) => selection.table(one));
  const tables = limit.narrowedTo(UNASKED_WORK, () => {
    answer(measures.slice(urgent.length), (found) => unasked(found, "measures") as Answer);
    return askedTables ?? model.distributions.map((one) => unasked(selection.table(one), "distributions"));
  });
  limit.narrowedTo(CONSTANCY_WORK, () => {
    markConstants(overall, selection);
    for (const [interval, answers] of intervals.entries()) markConstants(answers, selection.inInterval(interval));
  });
  const laws = model.distributions.map(({ key }, i) => [key, { ...tables[i], approximations: [] }]);
  return { measures: overall, laws: Object.fromEntries(laws), intervals };
}
