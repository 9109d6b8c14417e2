/** The best setting that meets the targets, for each point of the sweep. */
import { labelOf } from "../../point.js";
import type { FindResult, Point, Search } from "../../result.js";
import type { Design } from "../../scenario/design/design.js";
import type { Goal } from "../../scenario/design/goal.js";
import type { Instance, PointSetting } from "../../scenario/design/instance.js";
import { LIMITS } from "../../scenario/limits.js";
import { forEachLimited } from "../dispatch.js";
import { Interrupted } from "../errors.js";
import { simulateStudy } from "../simulate.js";
import { POINTS_PER_WORKER } from "../sweep/index.js";
import { outline } from "../sweep/outline.js";
import { type PointOptions, PointRunner } from "../sweep/point.js";
import { doubtsOf, podium } from "./answer.js";
import { assessment } from "./assess.js";
import { judge } from "./judge.js";
import { Landscape, type Position } from "./landscape.js";
import { explore } from "./search.js";

/** Searches under way at once. Each keeps several points under way. */
const SEARCHES_AT_ONCE = 4;
/** Up to this many winners keep their laws unasked. */
const FEW_WINNERS = 50;

const MAY_BE_LOCAL = "The range is large or continuous, so not every point was tried: the optimum may be local.";

interface Quest {
  readonly setting: PointSetting;
  readonly landscape: Landscape;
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
  private readonly quests: Quest[];
  private example?: Instance;
  private readonly progress = { stage: "points" as const, done: 0, total: 0 };

  constructor(design: Design, options: PointOptions) {
    this.design = design;
    this.goal = design.goal as Goal;
    this.options = options;
    this.runner = new PointRunner({ ...options, points: design.size });
    this.laws = options.laws === true || design.scenario.distributions !== undefined;
    this.quests = Array.from({ length: design.size }, (_, index) => this.quest(design.setting(index)));
  }

  async find(): Promise<FindResult> {
    try {
      await forEachLimited(this.quests, SEARCHES_AT_ONCE, (quest) => this.pursue(quest));
    } catch (error) {
      if (!this.options.signal?.aborted) throw error;
      const partial = this.result();
      const warnings = ["Interrupted: a search that was not finished names no best point.", ...partial.warnings];
      throw new Interrupted<FindResult>({ ...partial, warnings, interrupted: true });
    }
    const result = this.result();
    this.runner.requireSome(result.points);
    return result;
  }

  private quest(setting: PointSetting): Quest {
    const { axes, at } = this.design.choices(setting);
    const instanceAt = (position: Position): Instance => this.design.instance(at(position));
    const lanes = (): number => POINTS_PER_WORKER * this.options.runner.concurrency;
    const landscape = new Landscape(axes, this.goal, lanes, {
      planned: (count) => this.report(0, count),
      evaluate: (position) => this.evaluate(instanceAt(position)),
    });
    return { setting, landscape, instanceAt };
  }

  private async pursue(quest: Quest): Promise<void> {
    const { landscape, instanceAt } = quest;
    quest.method = await explore(landscape, LIMITS.points / this.design.size);
    const { best } = podium(landscape);
    if (!best || best.point.run) return;
    this.report(0, 1);
    const instance = instanceAt(best.position);
    const checked = await this.runner.run(
      instance,
      simulateStudy,
      this.laws || this.design.size <= FEW_WINNERS,
      "winner",
    );
    const { feasible, objective, targets, warnings } = best.point;
    best.point = checked.stable
      ? { ...checked, feasible, objective, targets }
      : { ...best.point, warnings: [...warnings, `It could not be simulated: ${checked.reason}`] };
    this.report(1, 0);
  }

  private async evaluate(instance: Instance): Promise<Point> {
    const { variant, parameters } = instance;
    const study = assessment((result) => judge({ variant, parameters, ...result }, instance, this.goal));
    const point = await this.runner.run(instance, study, this.laws);
    if (!point.error) this.example ??= instance;
    this.report(1, 0);
    return judge(point, instance, this.goal);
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
    const doubts: string[] = [];
    const searches = this.quests.map(({ setting, landscape, method }): Search => {
      const trials = landscape.all();
      const places = method ? podium(landscape) : {};
      const [best, runnerUp, nearMiss] = [places.best, places.runnerUp, places.nearMiss].map((trial) =>
        trial ? points.length + trials.indexOf(trial) : null,
      );
      points.push(...trials.map(({ point }) => point));
      const values = trials[0]?.point.parameters ?? {};
      const parameters = Object.fromEntries(setting.changes.map(({ name, value }) => [name, values[name] ?? value]));
      const search = { variant: setting.variant, parameters, method: method ?? null, best, runnerUp, nearMiss };
      const label = labelOf(search, swept);
      if (method)
        doubts.push(...doubtsOf(landscape, vary).map((doubt) => (label === "" ? doubt : `${label}: ${doubt}`)));
      return search;
    });
    const winners = searches.map(({ best }) => (best === null ? null : points[best]));
    const troubled = [...winners.filter((point) => point !== null), ...points.filter(({ error }) => error === "fault")];
    const hopeless = searches.length > 1 ? this.quests.flatMap(neverValid) : [];
    const { points: _, verdict, warnings, ...head } = outline(design, points, this.example, [...troubled, ...hopeless]);
    const local = searches.some(({ method }) => method !== null && method !== "grid") ? [MAY_BE_LOCAL] : [];
    return {
      ...head,
      goal: { direction: goal.direction, objective: goal.objective.text, vary },
      best: design.isSingle ? winners[0] : winners,
      searches,
      points,
      verdict,
      warnings: [...local, ...doubts, ...warnings],
    };
  }
}

/** The first point of a search in which none was valid: there the mistake is not in the combination. */
function neverValid({ landscape }: Quest): Point[] {
  const points = landscape.all().map(({ point }) => point);
  return points.every(({ error }) => error === "bad-input") ? points.slice(0, 1) : [];
}
