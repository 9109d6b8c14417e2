/**
 * One search for a value in each interval of a schedule: from each interval's steady-state answer, it repairs the plan
 * and then trims it (Feldman, Mandelbaum, Massey and Whitt 2008).
 */
import type { ScheduledModel } from "../../../analytic/schedule/scheduled.js";
import { stability } from "../../../analytic/stability.js";
import type { PlanSummary, Point } from "../../../result.js";
import type { Choices } from "../../../scenario/design/design.js";
import type { Instance, PointSetting } from "../../../scenario/design/instance.js";
import { ScenarioError } from "../../../scenario/error.js";
import { inInterval, intervalCount } from "../../../scenario/model/schedule.js";
import { simulateStudy } from "../../simulate.js";
import { solveStudy } from "../../solve.js";
import type { Study } from "../../sweep/point.js";
import type { Findings } from "../result.js";
import type { Position } from "../search-space.js";
import type { SearchContext, Searcher } from "../searcher.js";
import { SCREENING_PRECISION, withRun } from "../staged-study.js";
import { Appraiser } from "./appraisal.js";
import { repair } from "./repair.js";
import { steadyPlan } from "./steady-plan.js";
import { checkFactor, scaled, simulatingOnly, solvingOnly } from "./studies.js";
import { isSame, type Plan, type Stage, type Trial } from "./trial.js";
import { type Direction, type Separation, Trimmer } from "./trim.js";
import { planWarnings, strandedWarning, whyNoPlan } from "./warnings.js";

const ROUGH: Separation = { spacing: 4, isolation: 10 };
/** Verifies an exact plan: steps share a run only if the queue has all but forgotten one before it meets the next. */
const STRICT: Separation = { spacing: 12, isolation: 1000 };
/** The lengths of the simulations that search, as shares of that of the check. */
const SHARES_OF_CHECK = [1 / 32, 1 / 4];

const CHECKING = "checking the plan";

/** A study, its name in a resume file, and whether its point may be the answer. */
type Method = readonly [study: Study, purpose: string, mayWin?: boolean];

export class PlanSearch implements Searcher {
  example?: Instance;
  private readonly context: SearchContext;
  private readonly setting: PointSetting;
  private readonly choices: Choices;
  /** For each axis, whether its last value is the one with the fewest resources. */
  private reversed: boolean[];
  private appraiser!: Appraiser;
  private model!: ScheduledModel;
  private top!: Plan;
  private tried = 0;
  private decidedBy: PlanSummary["decidedBy"];
  /** The intervals in which the figures do not decide whether another step could be made. */
  private undecided = new Set<number>();
  /** The first plan that could not be run. */
  private failed?: Point;
  /** The plan that the search ended with, and that of each interval's own steady state. */
  private ended?: { readonly point: Point; readonly plan?: Plan; readonly steady?: Point };

  constructor(context: SearchContext, setting: PointSetting) {
    this.context = context;
    this.setting = setting;
    this.choices = context.design.choices(setting);
    this.reversed = this.choices.axes.map(({ size, at }) => Number(at(0)) > Number(at(size - 1)));
  }

  findings(): Findings {
    const { setting, tried, decidedBy, failed, context } = this;
    if (!this.ended) return { setting, points: [], method: null, warnings: [], plan: { tried, undecided: [] } };
    const { point, plan, steady } = this.ended;
    const isBest = point.feasible === true && point.objective?.value != null;
    const undecided = isBest ? [...this.undecided].sort((a, b) => a - b) : [];
    const keys = context.design.varied.map(({ name }) => name);
    return {
      setting,
      points: [...new Set([point, steady ?? point, failed?.error === "fault" ? failed : point])],
      method: "repair and trim",
      [isBest ? "best" : "nearMiss"]: point,
      plan: { tried, decidedBy, steadyState: steady, undecided },
      warnings: [
        ...(isBest
          ? planWarnings(point, context.goal, undecided)
          : whyNoPlan(point, context.goal, keys, plan !== undefined && isSamePlan(plan, this.top))),
        ...(isBest && plan ? strandedWarning(this.modelAt(plan) as ScheduledModel, this.appraiser.measures) : []),
        ...(failed?.error === "bad-input" ? [`Some plans are not valid, and were passed over: ${failed.reason}`] : []),
      ],
    };
  }

  async run(): Promise<void> {
    this.context.doing("choosing a first plan");
    const most = this.choices.axes.map(({ size }) => size - 1);
    const middle = most.map((index) => Math.floor(index / 2));
    const samples = [most, middle].map((position) => this.uniform(position));
    const valid = samples.findIndex(isValid);
    if (valid < 0) {
      const point = await this.runPoint(samples[0], [solveStudy, "point"]);
      this.ended = { point: Object.assign(point, { feasible: false }) };
      return;
    }
    const count = intervalCount((samples[valid].model as ScheduledModel).schedule);
    this.top = new Array(count).fill(most);
    this.example = this.instanceAt(new Array(count).fill([most, middle][valid]));
    this.model = this.example.model as ScheduledModel;
    this.appraiser = new Appraiser(this.example, this.context.goal);
    const loadAt = (instance: Instance): number => (isValid(instance) ? (stability(instance.model).load ?? NaN) : NaN);
    this.reversed = this.reversed.map((own, axis) =>
      loadAt(this.uniform(middle.with(axis, most[axis]))) > loadAt(samples[1]) ? !own : own,
    );

    const start = await steadyPlan(this.top, (plan) => this.modelAt(plan), this.appraiser, this.context);
    const steady = start.isAnswer ? start.plan : undefined;
    const solving: Method = [solvingOnly(this.appraiser.measures), "solved"];
    const { point: solved } = await this.firstStable(start.plan, solving);
    if (isExact(solved) && (await this.searchExactly(start.plan, solving, steady))) return;
    const figures = solved.intervals?.flatMap(({ measures }) => Object.values(measures)) ?? [];
    await this.searchBySimulation(
      start.plan,
      figures.some(({ analytic }) => analytic?.kind === "exact"),
      steady,
    );
  }

  /** False if exact values leave the answer open, as when the solver cannot reach the plans that matter. */
  private async searchExactly(start: Plan, method: Method, steady?: Plan): Promise<boolean> {
    this.context.doing("improving the plan by exact values");
    this.decidedBy = "exact";
    const stage = await this.stage(method, 1);
    const { plan, point } = await this.improve(stage, start, [ROUGH, STRICT]);
    if (point.feasible === null) return false;
    // A plan that exact values chose is simulated, as a check.
    this.context.doing(CHECKING);
    const full = await this.runPoint(this.instanceAt(plan), [
      point.feasible ? simulateStudy : solveStudy,
      "winner",
      true,
    ]);
    const { feasible, objective, targets, warnings } = point;
    const intervals = full.intervals?.map((own, index) => {
      const { targets } = point.intervals?.[index] ?? {};
      return targets ? { ...own, targets } : own;
    });
    const unchecked = point.stable ? [`The plan could not be simulated: ${full.reason}`] : [];
    const shown = full.stable
      ? { ...full, intervals, feasible, objective, targets }
      : { ...point, warnings: [...warnings, ...unchecked] };
    await this.end({ plan, point: shown }, stage, steady);
    return true;
  }

  /** The check has the scenario's own seed. It raises the entries that it does not confirm, and lowers none. */
  private async searchBySimulation(start: Plan, solves: boolean, steady?: Plan): Promise<void> {
    const { measures } = this.appraiser;
    this.context.doing("simulating the first plan");
    this.decidedBy = "simulation";
    const precision = Math.max(SCREENING_PRECISION, this.model.run.precision);
    const pilot = await this.firstStable(start, [simulatingOnly(measures, { precision }, solves), "pilot"]);
    const { run } = pilot.point;
    if (!run) return this.end(pilot);
    const factor = checkFactor(pilot.point, this.model.run);
    let [plan, stage]: [Plan, Stage?] = [start];
    const factors = [...new Set(SHARES_OF_CHECK.map((share) => Math.max(1, Math.round(share * factor))))];
    for (const [round, own] of factors.entries()) {
      this.context.doing(`improving the plan by simulation, round ${round + 1} of ${factors.length}`);
      const study = simulatingOnly(measures, scaled(run, own), solves);
      // The margin that is asked for is the half-width that the check will have.
      stage = await this.stage([study, `search ${own}`], Math.sqrt(own / factor));
      ({ plan } = await this.improve(stage, plan, [ROUGH]));
    }
    this.context.doing(CHECKING);
    const checking: Study = (model, options) => simulateStudy(withRun(model, scaled(run, factor)), options);
    const { trial } = await repair(await this.stage([checking, "check", true], 1), plan, this.model.schedule.repeat);
    for (const [interval, position] of plan.entries())
      if (!isSame(position, trial.plan[interval])) this.undecided.add(interval);
    await this.end(trial, stage, steady);
  }

  private async end({ plan, point }: Trial, stage?: Stage, steady?: Plan): Promise<void> {
    // The plan stands even if the search is stopped before the comparison is made.
    this.ended = { point, plan };
    const other = steady && (isSamePlan(steady, plan) ? point : (await stage?.evaluate(steady))?.point);
    this.ended = { point, plan, steady: other };
  }

  private async improve(stage: Stage, start: Plan, separations: readonly Separation[]): Promise<Trial> {
    const { trial, passed } = await repair(stage, start, this.model.schedule.repeat);
    // No step was tried from such a plan, so none is ruled out.
    this.undecided = new Set(start.keys());
    if (!passed) return trial;
    const trimmer = new Trimmer(stage, trial, this.directionsAt(trial.plan), this.context.concurrency);
    for (const separation of separations) await trimmer.trim(separation);
    this.undecided = trimmer.undecided;
    return trimmer.best;
  }

  /** For each interval: a step down on each axis, and those steps up and exchanges that may lower the cost. */
  private directionsAt(plan: Plan): Direction[][] {
    const axes = [...this.reversed.keys()];
    const step = (down: number, up: number): Direction =>
      axes.map((axis) => Number(axis === up) - Number(axis === down));
    const others = axes.flatMap((up) => [-1, ...axes].filter((down) => down !== up).map((down) => step(down, up)));
    const costsAt = (direction: Direction): number[] | undefined => {
      const moved = plan.map((own) =>
        own.map((index, axis) => Math.max(0, Math.min(this.top[0][axis], index + direction[axis]))),
      );
      const model = this.appraiser.isCostMeasured ? undefined : this.modelAt(moved);
      return (
        model &&
        plan.map((_, interval) =>
          this.appraiser.costAt({ measures: {}, parameters: inInterval(model, interval).parameters }),
        )
      );
    };
    const [costs, ...after] = [step(-1, -1), ...others].map(costsAt);
    return plan.map((_, interval) => [
      ...axes.map((axis) => step(axis, -1)),
      ...others.filter((_, index) => !costs || !after[index] || after[index][interval] < costs[interval]),
    ]);
  }

  private async stage(method: Method, caution: number): Promise<Stage> {
    const top = await this.evaluate(this.top, method);
    return { top, caution, evaluate: (plan) => this.evaluate(plan, method, top) };
  }

  /** The trial of `plan` or, if that has no figures or its queue may grow for ever, of the top plan. */
  private async firstStable(plan: Plan, method: Method): Promise<Trial> {
    const model = this.modelAt(plan);
    const mayGrow = model?.schedule.repeat && stability(model).reason !== undefined;
    const trial = mayGrow ? undefined : await this.evaluate(plan, method);
    return trial?.rows ? trial : this.evaluate(this.top, method);
  }

  private async evaluate(plan: Plan, method: Method, top?: Trial): Promise<Trial> {
    const instance = this.instanceAt(plan);
    const point = await this.runPoint(instance, method);
    this.tried++;
    if (point.error) this.failed ??= point;
    return { plan, ...this.appraiser.appraise(point, instance.checked as ScheduledModel, top?.rows) };
  }

  private runPoint(instance: Instance, method: Method): Promise<Point> {
    this.context.planned(1);
    return this.context.runPoint(instance, ...method);
  }

  private modelAt(plan: Plan): ScheduledModel | undefined {
    const instance = this.instanceAt(plan);
    return isValid(instance) ? (instance.model as ScheduledModel) : undefined;
  }

  private instanceAt(plan: Plan): Instance {
    return this.context.design.instance(this.choices.byInterval(plan.map((position) => this.onAxes(position))));
  }

  /** With the same position in every interval, however many there are. */
  private uniform(position: Position): Instance {
    return this.context.design.instance(this.choices.at(this.onAxes(position)));
  }

  private onAxes(position: Position): Position {
    return position.map((index, axis) => (this.reversed[axis] ? this.choices.axes[axis].size - 1 - index : index));
  }
}

function isValid({ checked }: Instance): boolean {
  return !(checked instanceof ScenarioError);
}

/** Whether exact values and bounds decide every target in every interval, and give the objective. */
function isExact({ objective, intervals = [] }: Point): boolean {
  const decides = intervals.every(({ targets = [] }) =>
    targets.every(({ met, margin }) => met !== null || margin.source === "exact"),
  );
  return decides && objective?.source === "exact";
}

function isSamePlan(first: Plan, second: Plan): boolean {
  return first.every((position, interval) => isSame(position, second[interval]));
}
