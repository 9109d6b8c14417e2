/** The best setting that meets the targets, for each point of the sweep. */
import { settingLabel } from "../../point.js";
import type { FindResult, Point, Search } from "../../result.js";
import type { Design } from "../../scenario/design/design.js";
import type { Goal } from "../../scenario/design/goal.js";
import type { Instance, PointSetting } from "../../scenario/design/instance.js";
import { LIMITS } from "../../scenario/limits.js";
import { forEachLimited } from "../dispatch.js";
import { Interrupted } from "../errors.js";
import { simulateStudy } from "../simulate.js";
import { POINTS_PER_WORKER } from "../sweep/index.js";
import { type PointOptions, PointRunner, type Study } from "../sweep/point.js";
import { areComplete, sweepResult } from "../sweep/result.js";
import { searchWarnings, topCandidates } from "./answer.js";
import { withFeasibility } from "./feasibility.js";
import { unstaffedPoint } from "./no-arrivals.js";
import { decidingCandidates, finerPrecision, MOST_ROUNDS } from "./refinement.js";
import { explore } from "./search.js";
import { type Candidate, type Position, SearchSpace } from "./search-space.js";
import { stagedStudy, withPrecision } from "./staged-study.js";

/** Searches under way at once. Each keeps several points under way. */
const SEARCHES_AT_ONCE = 4;
/** With up to this many searches, the best point of each keeps its distributions even if none are asked for. */
const MOST_SEARCHES_WITH_LAWS = 50;

const MAY_BE_LOCAL = "The range is large or continuous, so not every point was tried: the optimum may be local.";

interface SearchState {
  readonly setting: PointSetting;
  readonly space: SearchSpace;
  readonly instanceAt: (position: Position) => Instance;
  method?: Search["method"];
}

/** `design` must have been read with `finding`. Rejects as `runSweep` does. */
export async function runFind(design: Design, options: PointOptions): Promise<FindResult> {
  return new Finder(design, options).find();
}

class Finder {
  private readonly design: Design;
  private readonly goal: Goal;
  private readonly options: PointOptions;
  private readonly runner: PointRunner;
  private readonly laws: boolean;
  private readonly searches: SearchState[];
  private example?: Instance;
  private readonly progress = { stage: "points" as const, done: 0, total: 0 };

  constructor(design: Design, options: PointOptions) {
    this.design = design;
    this.goal = design.goal as Goal;
    this.options = options;
    this.runner = new PointRunner({ ...options, points: design.size });
    this.laws = options.laws === true || design.scenario.distributions !== undefined;
    this.searches = Array.from({ length: design.size }, (_, index) => this.newSearch(design.setting(index)));
  }

  async find(): Promise<FindResult> {
    try {
      await forEachLimited(this.searches, SEARCHES_AT_ONCE, (search) => this.runSearch(search));
    } catch (error) {
      if (!this.options.signal?.aborted) throw error;
      const partial = this.result();
      const warnings = ["Interrupted: a search that was not finished names no best point.", ...partial.warnings];
      throw new Interrupted<FindResult>({ ...partial, warnings, interrupted: true });
    }
    const result = this.result();
    this.runner.requireSomeRan(result.points);
    return result;
  }

  private newSearch(setting: PointSetting): SearchState {
    const { axes, at } = this.design.choices(setting);
    const instanceAt = (position: Position): Instance => this.design.instance(at(position));
    const concurrency = (): number => POINTS_PER_WORKER * this.options.runner.concurrency;
    const space = new SearchSpace(axes, this.goal, concurrency, {
      planned: (count) => this.report(0, count),
      evaluate: (position) => this.evaluate(instanceAt(position)),
    });
    return { setting, space, instanceAt };
  }

  private async runSearch(search: SearchState): Promise<void> {
    const { space, instanceAt } = search;
    const unstaffed = unstaffedPoint(this.design, search.setting);
    if (unstaffed) {
      space.set(
        space.axes.map(() => 0),
        unstaffed,
      );
      search.method = "grid";
      return;
    }
    const method = await explore(space, LIMITS.points / this.design.size);
    // Bisection and pattern search always end among points too close to tell apart, so one round is all they get.
    for (let round = 1; round <= (method === "grid" ? MOST_ROUNDS : 1); round++) {
      await Promise.all(decidingCandidates(space).map((candidate) => this.refine(search, candidate, round)));
    }
    search.method = method;
    const { best } = topCandidates(space);
    if (!best || best.point.run) return;
    // A best point that exact values chose is simulated, as a check.
    this.report(0, 1);
    const instance = instanceAt(best.position);
    const checked = await this.runner.run(
      instance,
      simulateStudy,
      this.laws || this.design.size <= MOST_SEARCHES_WITH_LAWS,
      "winner",
    );
    const { feasible, objective, targets, warnings } = best.point;
    best.point = checked.stable
      ? { ...checked, feasible, objective, targets }
      : { ...best.point, warnings: [...warnings, `The best setting could not be simulated: ${checked.reason}`] };
    this.report(1, 0);
  }

  private async refine(
    { space, instanceAt }: SearchState,
    { position, point }: Candidate,
    round: number,
  ): Promise<void> {
    const instance = instanceAt(position);
    const precision = finerPrecision(point, instance.model.run);
    if (precision === undefined) return;
    this.report(0, 1);
    const study: Study = (model, options) => simulateStudy(withPrecision(model, precision), options);
    const refined = await this.runner.run(instance, study, this.laws, `refinement ${round}`);
    if ((refined.run?.length ?? 0) > (point.run?.length ?? 0))
      space.set(position, withFeasibility(refined, instance, this.goal));
    this.report(1, 0);
  }

  private async evaluate(instance: Instance): Promise<Point> {
    const { variant, parameters } = instance;
    const study = stagedStudy((result) => withFeasibility({ variant, parameters, ...result }, instance, this.goal));
    const point = await this.runner.run(instance, study, this.laws);
    if (!point.error) this.example ??= instance;
    this.report(1, 0);
    return withFeasibility(point, instance, this.goal);
  }

  private report(done: number, planned: number): void {
    this.progress.done += done;
    this.progress.total += planned;
    this.options.onProgress?.({ ...this.progress });
  }

  private result(): FindResult {
    const { design, goal } = this;
    const [swept, vary] = [design.swept, design.varied].map((keys) => keys.map(({ name }) => name));
    const points: Point[] = [];
    const ofSearches: string[] = [];
    const searches = this.searches.map(({ setting, space, method }): Search => {
      const candidates = space.all();
      const places = method ? topCandidates(space) : {};
      const [best, runnerUp, nearMiss] = [places.best, places.runnerUp, places.nearMiss].map((candidate) =>
        candidate ? points.length + candidates.indexOf(candidate) : null,
      );
      points.push(...candidates.map(({ point }) => point));
      const values = candidates[0]?.point.parameters ?? {};
      const parameters = Object.fromEntries(setting.changes.map(({ name, value }) => [name, values[name] ?? value]));
      const search = { variant: setting.variant, parameters, method: method ?? null, best, runnerUp, nearMiss };
      const label = settingLabel({ ...search, parameterUnits: candidates[0]?.point.parameterUnits }, swept);
      if (method)
        ofSearches.push(
          ...searchWarnings(space, vary).map((warning) => (label === "" ? warning : `${label}: ${warning}`)),
        );
      return search;
    });
    const winners = searches.map(({ best }) => (best === null ? null : points[best]));
    const warnedOf = [
      // Without a best point, the warnings of the nearest one may say why there is none.
      ...searches.flatMap(({ best, nearMiss }) => points[best ?? nearMiss ?? -1] ?? []).filter(({ stable }) => stable),
      ...points.filter(({ stable, error }) => !stable && error !== "bad-input"),
    ];
    const invalid = searches.length > 1 ? this.searches.flatMap(neverValid) : [];
    const {
      points: _,
      verdict,
      complete: __,
      warnings,
      ...head
    } = sweepResult(design, points, this.example, [...warnedOf, ...invalid]);
    const local = searches.some(({ method }) => method !== null && method !== "grid") ? [MAY_BE_LOCAL] : [];
    return {
      ...head,
      goal: { direction: goal.direction, objective: goal.objective.text, vary },
      best: design.isSingle ? winners[0] : winners,
      searches,
      points,
      verdict,
      complete: areComplete(winners),
      warnings: [...local, ...ofSearches, ...warnings],
    };
  }
}

/** The first point of a search in which none was valid. That suggests a mistake in the scenario, worth a warning. */
function neverValid({ space }: SearchState): Point[] {
  const points = space.all().map(({ point }) => point);
  return points.every(({ error }) => error === "bad-input") ? points.slice(0, 1) : [];
}
