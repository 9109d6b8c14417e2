/** The analytic side: it takes a model, and gives exact values, approximations and distributions. */

import { attempt } from "../numerics/lazy.js";
import { WorkLimit, watchingWork } from "../numerics/work-limit.js";
import type { Measure, Quantity } from "../scenario/measures/measure.js";
import { withMergedArrivals } from "../scenario/model/classes.js";
import { accepts, hasAny } from "../scenario/model/features.js";
import type { EventModel, Model, SlottedModel } from "../scenario/model/model.js";
import { traceOf } from "../scenario/model/trace.js";
import { CONSTANCY_WORK, isConstant, UNASKED_WORK, unasked, urgency } from "./asking.js";
import { criticalMethods, type Sensitivity, sensitivityOf } from "./critical-load.js";
import { isEventModel, solveAsEventModel } from "./network/one-queue.js";
import { METHODS, type Methods } from "./registry.js";
import { withSteadyStates, withTimeAsSpeed } from "./schedule/approximations.js";
import { solveSchedule, solveScheduleBy } from "./schedule/index.js";
import { isScheduled } from "./schedule/scheduled.js";
import { SolverSelection } from "./selection.js";
import { ORDER_UNKNOWN, orderView } from "./shared/custom-order.js";
import { NEVER_EMPTY, restsOnStarved } from "./shared/starvation.js";
import { classFigure } from "./slotted/class-figures.js";
import { withMixedTimes } from "./slotted/class-times.js";
import {
  type Answer,
  type Answers,
  type Approximate,
  type Approximation,
  isKnownByClass,
  type LawAnswer,
  type Solver,
} from "./solver.js";
import { NO_THEORY } from "./trace.js";

/**
 * The model must be stable. With `exactOnly`, a schedule gets no approximations, which a search would pay for in vain.
 * With `brief`, the work limit is that of a small solve.
 */
export function solveModel(given: Model, whole = new WorkLimit(), { exactOnly = false, brief = false } = {}): Answers {
  const limit = brief ? new WorkLimit(SMALL.operations, whole) : whole;
  if (traceOf(given)) return unsolved(given, NO_THEORY);
  if (isScheduled(given)) {
    const exact = solveSchedule(given, limit);
    return exactOnly ? exact : withSteadyStates(given, withTimeAsSpeed(given, exact, limit), solveModel, limit);
  }
  const model = given.kind === "event" ? withMergedArrivals(given) : given;
  if (model.kind === "network" && isEventModel(model))
    return solveAsEventModel(
      model,
      (queue) => solveModel(queue, limit),
      (rest) => solveBy(rest, METHODS.network, limit, sensitivityOf(rest)),
    );
  const { critical, condition } = sensitivityOf(model);
  const methods = critical ? criticalMethods(model as EventModel | SlottedModel) : METHODS[model.kind];
  const mixes = model.kind === "slotted" && hasAny(model, "timeByClass");
  const solvers = mixes ? (methods as Methods<SlottedModel>).solvers.map(withMixedTimes) : methods.solvers;
  return solveBy(model, { ...methods, solvers } as Methods<Model>, limit, { critical, condition });
}

/** The most that a small solve takes: some hundredths of a second, and 16 MB. */
const SMALL = { operations: 5e7, doubles: 2e6 };
/** Enough for closed forms, and little enough that a method which fails has not taken long. */
const CHEAP_WORK = 2e6;
const NOT_SMALL = new Error("the solve is not small");
/** `isLate` is asked after this many operations, since reading a clock at every step would slow the solvers. */
const OPERATIONS_BETWEEN_CHECKS = 2e4;

/** As `solveModel`, but gives up before any large step, or once `isLate` says so. */
export function solveIfSmall(
  model: Model,
  options: { exactOnly?: boolean; brief?: boolean },
  isLate: () => boolean,
  limit?: WorkLimit,
): Answers | undefined {
  let [spent, checked] = [0, 0];
  const operations = (count: number, isSpent: boolean): void => {
    if (isSpent) spent += count;
    else if (spent + count > SMALL.operations) throw NOT_SMALL;
    if (spent < checked + OPERATIONS_BETWEEN_CHECKS) return;
    checked = spent;
    if (isLate()) throw NOT_SMALL;
  };
  const doubles = (count: number): void => {
    if (count > SMALL.doubles) throw NOT_SMALL;
  };
  try {
    return watchingWork({ operations, doubles }, () => solveModel(model, limit, options));
  } catch (error) {
    if (error === NOT_SMALL) return undefined;
    throw error;
  }
}

/** The means and scalars that a small part of the work limit gives. */
export function solveCheapPart(model: Model, isLate: () => boolean): Answers | undefined {
  const cheap = { ...model, measures: model.measures.filter((measure) => urgency(measure) === 2), distributions: [] };
  return solveIfSmall(cheap, { exactOnly: true }, isLate, new WorkLimit(CHEAP_WORK));
}

function unsolved({ measures, distributions }: Model, reason: string): Answers {
  const none = { approximations: [], reason };
  return {
    measures: Object.fromEntries(measures.map(({ name }) => [name, none])),
    laws: Object.fromEntries(distributions.map(({ key }) => [key, none])),
  };
}

/** The answers of one solver alone, to compare it with another. */
export function solveWith<M extends Model>(solver: Solver<M>, model: M, limit = new WorkLimit()): Answers {
  if (isScheduled(model)) return solveScheduleBy(model, [solver], limit);
  return solveBy(model, { solvers: [solver], approximators: [] }, limit, sensitivityOf(model));
}

/** Exact figures come first, so that distributions and approximations cannot use up the work limit before them. */
function solveBy<M extends Model>(given: M, methods: Methods<M>, limit: WorkLimit, sensitivity: Sensitivity): Answers {
  const view = orderView(given);
  const model = view.model as M;
  const selection = SolverSelection.of(model, methods.solvers, limit, sensitivity.condition);
  const measures = model.measures.filter(({ type }) => type !== "derived").sort((a, b) => urgency(b) - urgency(a));
  const figure = (measure: Measure): Answer | undefined => {
    if (!view.hasMeasure(measure)) return undefined;
    const direct = selection.figure(measure);
    const found = (!direct.exact && model.kind === "slotted" && classFigure(model, measure, figure)) || direct;
    return found.exact && restsOnStarved(given, measure, (asked) => selection.figure(asked), sensitivity.critical)
      ? { approximations: [], reason: NEVER_EMPTY }
      : found;
  };
  const table = (quantity: Quantity): Omit<LawAnswer, "approximations"> | undefined =>
    view.hasLaw(quantity) ? selection.table(quantity) : undefined;
  const figures = measures.filter((measure) => urgency(measure) > 0).map(figure);
  const askedTables = model.scenario.distributions === undefined ? undefined : model.distributions.map(table);
  const tables = limit.narrowedTo(UNASKED_WORK, () => {
    figures.push(...measures.slice(figures.length).map((measure) => unasked(figure(measure), "measures")));
    return askedTables ?? model.distributions.map((quantity) => unasked(table(quantity), "distributions"));
  });

  const approximators = methods.approximators
    .filter((method) => accepts(method, model))
    .flatMap((method) => {
      const of = attempt(() => method.approximate(model, selection, limit));
      return of ? { of, byClass: method.byClass } : [];
    });
  const approximate: Approximate = (measure) => {
    // This runs for every value of every table. With `flatMap` it took a fifth of the time of a small model.
    const found: Approximation[] = [];
    if ("quantity" in measure && (measure.quantity.work || measure.quantity.trigger)) return found;
    const isForAll =
      measure.type === "derived" || isKnownByClass("scalar" in measure ? measure.scalar : measure.quantity);
    for (const { of, byClass } of approximators)
      if (isForAll || byClass)
        for (const one of attempt(() => of(measure)) ?? []) if (Number.isFinite(one.value)) found.push(one);
    return found;
  };
  const unknown = { approximations: [], reason: ORDER_UNKNOWN };

  const answer = (measure: Measure, found: Answer): Answer => ({
    ...found,
    approximations: [...found.approximations, ...approximate(measure)],
  });
  const law = (quantity: Quantity, found: Omit<LawAnswer, "approximations">): LawAnswer => ({
    ...found,
    approximations: approximators.length > 0 ? approximatedTails(quantity, found.table?.values ?? [], approximate) : [],
  });
  const answers = measures.map((measure, i): Answer => (figures[i] ? answer(measure, figures[i]) : unknown));
  const laws = model.distributions.map((quantity, i) => [quantity.key, tables[i] ? law(quantity, tables[i]) : unknown]);
  const constant = limit.narrowedTo(CONSTANCY_WORK, () =>
    measures.map((measure, i) => answers[i].exact && isConstant(measure, selection)),
  );
  return {
    measures: Object.fromEntries(
      measures.map(({ name }, i) => [name, { ...answers[i], ...(constant[i] && { constant: true }) }]),
    ),
    laws: Object.fromEntries(laws),
  };
}

function approximatedTails(
  quantity: Quantity,
  values: readonly number[],
  approximate: Approximate,
): LawAnswer["approximations"] {
  const curves: (Omit<Approximation, "value"> & { tails: (number | null)[] })[] = [];
  values.forEach((threshold, i) => {
    const name = `P(${quantity.key}>${threshold})`;
    for (const { value, kind, method } of approximate({
      type: "probability",
      quantity,
      relation: ">",
      threshold,
      name,
      named: false,
    })) {
      let curve = curves.find((known) => known.method === method && known.kind === kind);
      if (!curve) {
        curve = { kind, method, tails: values.map(() => null) };
        curves.push(curve);
      }
      curve.tails[i] = value;
    }
  });
  return curves;
}
