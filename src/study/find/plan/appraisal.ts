/** Applies the targets and the objective of a search to each interval of a point. */
import { hasArrivals, type ScheduledModel } from "../../../analytic/schedule/scheduled.js";
import type { IntervalResult, MeasureResult, Point, TargetResult } from "../../../result.js";
import type { Goal } from "../../../scenario/design/goal.js";
import type { Instance } from "../../../scenario/design/instance.js";
import { type Formula, variablesOf } from "../../../scenario/expression/formula.js";
import type { Measure } from "../../../scenario/measures/measure.js";
import type { Model } from "../../../scenario/model/model.js";
import { durationOf, spanOfSchedule } from "../../../scenario/model/schedule.js";
import { compareLexicographically, hasOnlyUnreliableFigure, spelledOut, targetResult } from "../feasibility.js";
import {
  applyOperator,
  type Figures,
  type IntervalValue,
  intervalOf,
  known,
  readingOf,
} from "../interval-arithmetic.js";
import type { Row, Trial } from "./trial.js";

const NO_MARGIN = { value: null, low: null, high: null, source: "none" } as const;
const ZERO: MeasureResult = {
  simulation: null,
  analytic: { value: 0, kind: "exact", method: "" },
  approximations: [],
  verdict: "unchecked",
};

export class Appraiser {
  /** The measures that the goal needs, in the model's order. */
  readonly measures: readonly Measure[];
  /** Whether the objective needs any of them. */
  readonly isCostMeasured: boolean;
  private readonly goal: Goal;
  private readonly objective: Formula;
  private readonly sides: readonly (readonly Formula[])[];
  private readonly plainSides: readonly (readonly Formula[])[];
  /** The names of the measures that the objective and each target rest on. */
  private readonly inputs: { readonly objective: string[]; readonly targets: string[][] };

  /** `instance` is any valid plan of the search. */
  constructor(instance: Instance, goal: Goal) {
    const { model } = instance;
    this.goal = goal;
    // With the derived measures spelled out, the objective has a value where one of their inputs has no meaning.
    this.objective = spelledOut(instance.formula(goal.objective.expression), model);
    this.sides = goal.conditions.map(({ left, right }) => [left, right].map((side) => instance.formula(side)));
    this.plainSides = this.sides.map((both) => both.map((side) => spelledOut(side, model)));
    const [objective, ...targets] = [[this.objective], ...this.sides].map((formulas) => measuresIn(formulas, model));
    const names = (measures: readonly Measure[]): string[] => measures.map(({ name }) => name);
    this.inputs = { objective: names(objective), targets: targets.map(names) };
    this.measures = model.measures.filter((measure) => [objective, ...targets].some((own) => own.includes(measure)));
    this.isCostMeasured = objective.length > 0;
  }

  /** For a model without the schedule, in which a derived measure cannot use the scheduled names. */
  steadyTargets(figures: Figures): TargetResult[] {
    return this.targetsAt(figures, this.plainSides);
  }

  /** The objective, with less being better. It is infinite if it has no value. */
  costAt(figures: Figures): number {
    return this.costOf(intervalOf(this.objective, figures));
  }

  /**
   * A measure that has no meaning even under the `top` plan, as for a class that does not come, asks for nothing. One
   * that loses its meaning through the plan, as a wait does if nobody is served, misses its target.
   */
  appraise(point: Point, model: ScheduledModel, top?: readonly Row[]): Omit<Trial, "plan"> {
    if (!point.intervals) return { point: { ...point, feasible: point.error === "fault" ? null : false } };
    const rows: Row[] = [];
    let objective = known(0);
    let isOpen = false;
    const intervals = point.intervals.map((interval, index): IntervalResult => {
      const meaningless = this.measures.flatMap(({ name }) => (interval.measures[name].meaningless ? name : []));
      const isActive = hasArrivals(model, index);
      const isLost = (name: string): boolean => isActive && top?.[index].meaningless.includes(name) === false;
      const absent = (names: readonly string[]): string[] => names.filter((name) => meaningless.includes(name));
      const parameters = { ...point.parameters, ...interval.parameters };
      const targets = (isActive ? this.targetsAt({ ...interval, parameters }) : []).map((found, target) => {
        const names = absent(this.inputs.targets[target]);
        return names.length > 0 ? { ...found, margin: NO_MARGIN, met: !names.some(isLost) } : found;
      });
      const zeros = meaningless.filter((name) => !isLost(name)).map((name) => [name, ZERO]);
      const measures = { ...interval.measures, ...Object.fromEntries(zeros) };
      const share = durationOf(model.schedule, index) / spanOfSchedule(model.schedule);
      const part = applyOperator("*", [known(share), intervalOf(this.objective, { measures, parameters })]);
      objective = applyOperator("+", [objective, part]);
      isOpen ||= this.inputs.objective.some((name) => hasOnlyUnreliableFigure(measures[name]));
      rows.push({ targets, cost: this.costOf(part), meaningless });
      return isActive ? { ...interval, targets } : interval;
    });
    const targets = this.goal.conditions.flatMap((_, target) => tightest(intervals, target) ?? []);
    const met = targets.map((target) => target.met);
    const feasible = met.includes(false) ? false : isOpen || met.includes(null) ? null : true;
    return { point: { ...point, intervals, feasible, objective: readingOf(objective), targets }, rows };
  }

  private targetsAt(figures: Figures, sides = this.sides): TargetResult[] {
    return this.goal.conditions.map((condition, index) => {
      const [left, right] = sides[index].map((side) => intervalOf(side, figures));
      return targetResult(condition, left, right);
    });
  }

  private costOf({ value }: IntervalValue): number {
    return Number.isNaN(value) ? Infinity : value * (this.goal.direction === "minimise" ? 1 : -1);
  }
}

/** The measures in `formulas`, and those that they are derived from. */
function measuresIn(formulas: readonly Formula[], model: Model): Measure[] {
  const names = new Set(formulas.flatMap(variablesOf));
  for (const measure of model.measures.toReversed())
    if (measure.type === "derived" && names.has(measure.name))
      for (const input of variablesOf(measure.formula)) names.add(input);
  return model.measures.filter(({ name }) => names.has(name));
}

/** The result of a target in the interval where it is missed by most, or else is undecided, or else is met by least. */
function tightest(intervals: readonly IntervalResult[], target: number): TargetResult | undefined {
  const keyOf = ({ met, margin }: TargetResult): number[] => [
    [false, null, true].indexOf(met),
    margin.value ?? (met ? Infinity : -Infinity),
  ];
  return intervals
    .flatMap(({ label, targets }) => (targets ? { ...targets[target], interval: label } : []))
    .sort((first, second) => compareLexicographically(keyOf(first), keyOf(second)))[0];
}
