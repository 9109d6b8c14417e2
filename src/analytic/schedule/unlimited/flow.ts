/** The mean numbers of customers who pass a point over time. */
import { fitSum, type Panel, panelAt, valueAt } from "../../../numerics/piecewise.js";
import { total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";

/** Customers who all pass at one instant, as a backlog does until it meets a continuous time. */
export interface Burst {
  readonly interval: number;
  readonly time: number;
  readonly size: number;
}

export interface Flow {
  /** By interval: those who have passed since its start, without the bursts. It is empty if nobody does. */
  readonly passed: readonly (readonly Panel[])[];
  readonly bursts: readonly Burst[];
  /** A bound on the error of the number who have passed by any time. */
  readonly error: number;
}

/** The part of a flow that takes a way, with the probability of that in each interval. */
export type Share = readonly [flow: Flow, chance: (interval: number) => number];

export function passedBy(panels: readonly Panel[], time: number): number {
  return panels.length === 0 ? 0 : valueAt(panels[panelAt(panels, time)], time);
}

/** The customers of each interval. */
export function volumes({ passed, bursts }: Flow): Float64Array {
  const sums = Float64Array.from(passed, (panels) => passedBy(panels, Infinity));
  for (const { interval, size } of bursts) sums[interval] += size;
  return sums;
}

/** The sum is fitted afresh, so that it keeps no more panels than it needs. */
export function merged(shares: readonly Share[], bounds: Float64Array, tolerance: number, limit: WorkLimit): Flow {
  const largest = shares.map(() => 0);
  let misfit = 0;
  const passed = Array.from({ length: bounds.length - 1 }, (_, interval): readonly Panel[] => {
    const parts = shares.flatMap(([flow, chanceIn], index) => {
      const [panels, chance] = [flow.passed[interval], chanceIn(interval)];
      largest[index] = Math.max(largest[index], chance);
      return panels.length > 0 && chance > 0 ? { panels, chance } : [];
    });
    if (parts.length === 0) return [];
    const [{ panels, chance }] = parts;
    if (parts.length === 1 && panels.length === 1)
      return [{ ...panels[0], series: panels[0].series.map((coefficient) => chance * coefficient) }];
    const term = {
      from: bounds[interval],
      to: bounds[interval + 1],
      at: (time: number) => parts.reduce((sum, part) => sum + part.chance * passedBy(part.panels, time), 0),
      kinksNear: (time: number) =>
        parts.flatMap((part) => {
          const { from, to } = part.panels[panelAt(part.panels, time)];
          return [from, to];
        }),
    };
    const [fitted] = fitSum([term], [term.from, term.to], () => tolerance, limit);
    for (const { error } of fitted) misfit = Math.max(misfit, error);
    return fitted;
  });
  const bursts = new Map<string, Burst>();
  for (const [flow, chanceIn] of shares)
    for (const burst of flow.bursts) {
      const [key, size] = [burst.time.toPrecision(14), burst.size * chanceIn(burst.interval)];
      if (size > 0) bursts.set(key, { ...burst, size: size + (bursts.get(key)?.size ?? 0) });
    }
  const error = misfit + total(shares.map(([flow], index) => largest[index] * flow.error));
  return { passed, bursts: [...bursts.values()], error };
}
