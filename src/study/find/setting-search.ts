/** One search for the best value of each varied key. */
import type { Point, Search } from "../../result.js";
import type { Instance, PointSetting } from "../../scenario/design/instance.js";
import { LIMITS } from "../../scenario/limits.js";
import { simulateStudy } from "../simulate.js";
import type { Study } from "../sweep/point.js";
import { searchWarnings, topCandidates } from "./answer.js";
import { costAhead, skippedBeyond, withFeasibility } from "./feasibility.js";
import { unstaffedPoint } from "./no-arrivals.js";
import { decidingCandidates, finerPrecision, MOST_ROUNDS } from "./refinement.js";
import type { Findings } from "./result.js";
import { explore } from "./search.js";
import { type Candidate, type Position, SearchSpace } from "./search-space.js";
import type { SearchContext, Searcher } from "./searcher.js";
import { stagedStudy, withRun } from "./staged-study.js";

export class SettingSearch implements Searcher {
  example?: Instance;
  private readonly context: SearchContext;
  private readonly setting: PointSetting;
  private readonly space: SearchSpace;
  private readonly instanceAt: (position: Position) => Instance;
  private method: Search["method"] = null;

  constructor(context: SearchContext, setting: PointSetting) {
    const { design, goal, concurrency, planned } = context;
    const { axes, at } = design.choices(setting);
    this.context = context;
    this.setting = setting;
    this.instanceAt = (position) => design.instance(at(position));
    this.space = new SearchSpace(axes, goal, concurrency, {
      planned,
      prepare: (position) => {
        const instance = this.instanceAt(position);
        return { position, cost: costAhead(instance, goal), evaluate: (limit) => this.evaluate(instance, limit) };
      },
    });
  }

  async run(): Promise<void> {
    const { space, context } = this;
    const unstaffed = unstaffedPoint(context.design, this.setting);
    if (unstaffed) {
      space.set(
        space.axes.map(() => 0),
        unstaffed,
      );
      this.method = "grid";
      return;
    }
    const method = await explore(space, LIMITS.points / context.design.size);
    // Bisection and pattern search always end among points too close to tell apart, so one round is all they get.
    for (let round = 1; round <= (method === "grid" ? MOST_ROUNDS : 1); round++) {
      await Promise.all(decidingCandidates(space).map((candidate) => this.refine(candidate, round)));
    }
    this.method = method;
    const { best } = topCandidates(space);
    if (!best || best.point.run) return;
    // A best point that exact values chose is simulated, as a check.
    context.planned(1);
    const checked = await context.runPoint(this.instanceAt(best.position), simulateStudy, "winner", true);
    const { feasible, objective, targets, warnings } = best.point;
    best.point = checked.stable
      ? { ...checked, feasible, objective, targets }
      : { ...best.point, warnings: [...warnings, `The best setting could not be simulated: ${checked.reason}`] };
  }

  findings(): Findings {
    const { setting, space, method } = this;
    const { best, runnerUp, nearMiss } = method ? topCandidates(space) : {};
    const keys = this.context.design.varied.map(({ name }) => name);
    return {
      setting,
      points: space.all().map(({ point }) => point),
      method,
      best: best?.point,
      runnerUp: runnerUp?.point,
      nearMiss: nearMiss?.point,
      warnings: method ? searchWarnings(space, keys) : [],
    };
  }

  private async refine({ position, point }: Candidate, round: number): Promise<void> {
    const { context } = this;
    const instance = this.instanceAt(position);
    const precision = finerPrecision(point, instance.model.run);
    if (precision === undefined) return;
    context.planned(1);
    const study: Study = (model, options) => simulateStudy(withRun(model, { precision }), options);
    const refined = await context.runPoint(instance, study, `refinement ${round}`);
    if ((refined.run?.length ?? 0) > (point.run?.length ?? 0))
      this.space.set(position, withFeasibility(refined, instance, context.goal));
  }

  private async evaluate(instance: Instance, limit: number): Promise<Point> {
    const { variant, parameters } = instance;
    const { goal, runPoint } = this.context;
    const judged = (point: Point): Point =>
      skippedBeyond(limit, withFeasibility(point, instance, goal), instance, goal);
    const point = await runPoint(
      instance,
      stagedStudy((result) => judged({ variant, parameters, ...result })),
    );
    if (!point.error) this.example ??= instance;
    return judged(point);
  }
}
