/** The answer for an interval of a forecast in which nobody arrives: it needs no servers, whatever the range allows. */
import type { Point } from "../../result.js";
import type { Design } from "../../scenario/design/design.js";
import type { Instance, PointSetting } from "../../scenario/design/instance.js";
import { namesWithin } from "../../scenario/design/keys.js";
import { ScenarioError } from "../../scenario/error.js";
import { NO_ARRIVALS } from "../../scenario/read/slotted-arrivals.js";
import { valueAt } from "../../scenario/text/plain.js";
import { withoutMeasures } from "../sweep/point.js";
import { intervalOf, readingOf } from "./interval-arithmetic.js";

/** Undefined unless the search is one of several, minimises, varies a number of servers, and nobody arrives in it. */
export function unstaffedPoint(design: Design, setting: PointSetting): Point | undefined {
  const { goal, varied } = design;
  if (design.size === 1 || goal?.direction !== "minimise") return undefined;
  const { axes, at } = design.choices(setting);
  const first = at(axes.map(() => 0));
  const least = design.instance(first);
  if (!hasNoArrivals(least) || !hasNoArrivals(design.instance(at(axes.map(({ size }) => size - 1))))) return undefined;
  const stations = [least.scenario, ...Object.values(least.scenario.stations ?? {})];
  const counting = namesWithin(stations.map((station) => valueAt(station, ["server", "count"])));
  const counts = varied
    .map(({ name }) => name)
    .filter((name) => counting.includes(name) || /server\.count$/.test(name));
  if (counts.length === 0) return undefined;
  const changes = first.changes.map((change) => (counts.includes(change.name) ? { ...change, value: 0 } : change));
  const instance = design.instance({ ...first, changes });
  const point: Point = {
    variant: instance.variant,
    parameters: instance.parameters,
    ...withoutMeasures(instance),
    ...instance.units,
    load: 0,
    stable: true,
    complete: true,
    feasible: true,
    targets: [],
    reason: "nobody arrives, so no server is needed",
  };
  try {
    return { ...point, objective: readingOf(intervalOf(instance.formula(goal.objective.expression), point)) };
  } catch (error) {
    if (!(error instanceof ScenarioError)) throw error;
    // The objective uses a measure, and there is nothing to measure.
    return { ...point, objective: { value: null, low: null, high: null, source: "none" } };
  }
}

function hasNoArrivals({ checked }: Instance): boolean {
  return checked instanceof ScenarioError && checked.problems.some(({ cause }) => cause.startsWith(NO_ARRIVALS));
}
