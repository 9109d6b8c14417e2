/** The plan that takes each interval as a steady state of its own, as Erlang calculators do. A search starts from it. */

import { hasArrivals, type ScheduledModel } from "../../../analytic/schedule/scheduled.js";
import { stability } from "../../../analytic/stability.js";
import type { MeasureResult, Result } from "../../../result.js";
import { queuesOf } from "../../../scenario/model/network.js";
import { inInterval } from "../../../scenario/model/schedule.js";
import { forEachLimited } from "../../dispatch.js";
import type { StudyOptions } from "../../options.js";
import type { SearchContext } from "../searcher.js";
import type { Appraiser } from "./appraisal.js";
import { solvingForStart } from "./studies.js";
import { opposedTargets, type Plan, type Row } from "./trial.js";

interface SteadyRow extends Pick<Row, "targets"> {
  readonly isOverloaded: boolean;
}

const UNSTABLE: SteadyRow = { targets: [], isOverloaded: true };

/**
 * Bisects all intervals at once, with all axes moving in proportion up to `top`. Where a target has not even an
 * approximation, the load decides. `isAnswer` says whether the plan meets every target in those steady states.
 */
export async function steadyPlan(
  top: Plan,
  modelAt: (plan: Plan) => ScheduledModel | undefined,
  appraiser: Appraiser,
  { options, concurrency }: SearchContext,
): Promise<{ plan: Plan; isAnswer: boolean }> {
  const last = Math.max(1, ...top[0]);
  const planAt = (levels: readonly number[]): Plan =>
    levels.map((level) => top[0].map((most) => Math.ceil((level * most) / last)));
  const solved = new Map<string, Promise<SteadyRow>>();
  const rowsAt = async (levels: readonly number[]): Promise<SteadyRow[]> => {
    const model = modelAt(planAt(levels));
    const rows = levels.map(() => UNSTABLE);
    if (!model) return rows;
    await forEachLimited(levels, concurrency, async (_, interval) => {
      if (!hasArrivals(model, interval)) {
        rows[interval] = { targets: [], isOverloaded: false };
        return;
      }
      const key = String(Object.values(model.schedule.values).map((values) => values[interval]));
      if (!solved.has(key)) solved.set(key, steadyRow(model, interval, appraiser, options));
      rows[interval] = await (solved.get(key) as Promise<SteadyRow>);
    });
    return rows;
  };

  const [low, high] = [top.map(() => 0), top.map(() => last)];
  const topRows = await rowsAt(high);
  while (low.some((level, interval) => level < high[interval])) {
    const middle = low.map((level, interval) => Math.floor((level + high[interval]) / 2));
    const rows = await rowsAt(middle);
    const opposed = opposedTargets(rows, topRows);
    for (const [interval, { targets, isOverloaded }] of rows.entries()) {
      const misses = targets.filter(({ met }) => met === false);
      const isShort = isOverloaded || (misses.length > 0 && !misses.some(({ target }) => opposed.has(target)));
      if (isShort) low[interval] = Math.min(high[interval], middle[interval] + 1);
      else high[interval] = middle[interval];
    }
  }
  const rows = await rowsAt(high);
  const meets = ({ targets, isOverloaded }: SteadyRow): boolean => !isOverloaded && targets.every(({ met }) => met);
  return { plan: planAt(high), isAnswer: top[0].length === 1 && rows.every(meets) };
}

async function steadyRow(
  model: ScheduledModel,
  interval: number,
  appraiser: Appraiser,
  options: StudyOptions,
): Promise<SteadyRow> {
  const plain = {
    ...inInterval(model, interval),
    measures: appraiser.measures.filter(({ type }) => type !== "derived"),
    distributions: [],
    expectations: [],
    scenario: {},
  };
  if (queuesOf(plain).some(({ server }) => server.count === 0)) return UNSTABLE;
  if (!stability(plain).stable) return UNSTABLE;
  const { measures, load } = await solvingForStart(plain, options);
  const targets = appraiser.steadyTargets({ measures: trusted(measures), parameters: plain.parameters });
  return {
    targets,
    isOverloaded: (load ?? 0) >= 1 && !(targets.length > 0 && targets.every(({ met }) => met !== null)),
  };
}

/** An approximation is good enough for a start. */
function trusted(measures: Result["measures"]): Result["measures"] {
  const asExact = (measure: MeasureResult): MeasureResult =>
    measure.analytic?.kind === "approximation"
      ? { ...measure, analytic: { ...measure.analytic, kind: "exact" } }
      : measure;
  return Object.fromEntries(Object.entries(measures).map(([name, measure]) => [name, asExact(measure)]));
}
