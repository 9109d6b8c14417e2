/** Puts the searches of a design together as one result. */
import { settingLabel } from "../../point.js";
import type { FindResult, PlanSummary, Point, Search } from "../../result.js";
import type { Design } from "../../scenario/design/design.js";
import type { Goal } from "../../scenario/design/goal.js";
import type { Instance, PointSetting } from "../../scenario/design/instance.js";
import { areComplete, sweepResult } from "../sweep/result.js";

const MAY_BE_LOCAL = "The range is large or continuous, so not every point was tried: the optimum may be local.";

/** What one search has found so far. The places are among its `points`. */
export interface Findings extends Partial<Record<"best" | "runnerUp" | "nearMiss", Point>> {
  readonly setting: PointSetting;
  readonly points: readonly Point[];
  readonly method: Search["method"];
  readonly warnings: readonly string[];
  readonly plan?: Omit<PlanSummary, "steadyState"> & { readonly steadyState?: Point };
}

/** `example` is any valid point. */
export function findResult(design: Design, all: readonly Findings[], example?: Instance): FindResult {
  const goal = design.goal as Goal;
  const [swept, vary] = [design.swept, design.varied].map((keys) => keys.map(({ name }) => name));
  const points = all.flatMap((findings) => findings.points);
  const indices = new Map<Point | undefined, number>(points.map((point, index) => [point, index]));
  const indexOf = (point?: Point): number | null => indices.get(point) ?? null;
  const ofSearches: string[] = [];
  const searches = all.map(({ setting, points: [first], method, warnings, plan, ...places }): Search => {
    const values = first?.parameters ?? {};
    const parameters = Object.fromEntries(setting.changes.map(({ name, value }) => [name, values[name] ?? value]));
    const [best, runnerUp, nearMiss] = [places.best, places.runnerUp, places.nearMiss].map(indexOf);
    const search = { variant: setting.variant, parameters, method, best, runnerUp, nearMiss };
    const label = settingLabel({ ...search, parameterUnits: first?.parameterUnits }, swept);
    ofSearches.push(...warnings.map((warning) => (label === "" ? warning : `${label}: ${warning}`)));
    return plan ? { ...search, plan: { ...plan, steadyState: indexOf(plan.steadyState) } } : search;
  });
  const winners = all.map(({ best }) => best ?? null);
  const warnedOf = [
    // Without a best point, the warnings of the nearest one may say why there is none.
    ...all.flatMap(({ best, nearMiss }) => best ?? nearMiss ?? []).filter(({ stable }) => stable),
    ...points.filter(({ stable, error }) => !stable && error !== "bad-input"),
    ...(all.length > 1 ? all.flatMap(neverValid) : []),
  ];
  const { points: _, verdict, complete: __, warnings, ...head } = sweepResult(design, points, example, warnedOf);
  const local = searches.some(({ method }) => method === "bisection" || method === "pattern search");
  return {
    ...head,
    goal: { direction: goal.direction, objective: goal.objective.text, vary, ...(goal.each && { each: "interval" }) },
    best: design.isSingle ? winners[0] : winners,
    searches,
    points,
    verdict,
    complete: areComplete(winners),
    warnings: [...(local ? [MAY_BE_LOCAL] : []), ...ofSearches, ...warnings],
  };
}

/** The first point of a search in which none was valid. That suggests a mistake in the scenario, worth a warning. */
function neverValid({ points }: Findings): Point[] {
  return points.every(({ error }) => error === "bad-input") ? points.slice(0, 1) : [];
}
