/** Raises a plan until it meets the targets in every interval. */
import type { TargetResult } from "../../../result.js";
import { isSame, missesIn, opposedTargets, type Plan, type Stage, stride, type Trial } from "./trial.js";

/** After so many rises of an interval's own entry, its neighbours rise too: they leave it a queue, or take its own over. */
const RISES_ALONE = 3;

/** The last plan that was tried, and whether it passes. If even the top plan misses a target, it is that one. */
export async function repair(stage: Stage, start: Plan, repeats: boolean): Promise<{ trial: Trial; passed: boolean }> {
  const { top } = stage;
  const ceilings = [...top.plan];
  const [rises, shortages] = [start.map(() => 0), start.map(() => 0)];
  const opposed = new Set<string>();
  for (let [plan, earlier] = [start, start]; ; ) {
    const trial = await stage.evaluate(plan);
    const { rows } = trial;
    if (rows) for (const target of opposedTargets(rows, top.rows)) opposed.add(target);
    const misses = plan.map((_, interval) => rows && missesIn(stage, rows, interval));
    if (misses.every((own) => own?.length === 0)) return { trial, passed: true };

    const isOpposed = ({ target }: TargetResult): boolean => opposed.has(target);
    const isHopeless = (miss: TargetResult, interval: number): boolean =>
      !isOpposed(miss) && top.rows?.[interval].targets.find(({ target }) => target === miss.target)?.met === false;
    if (misses.some((own, interval) => own?.some((miss) => isHopeless(miss, interval))))
      return { trial: top, passed: false };

    const next = [...plan];
    const excesses = new Set(misses.flatMap((own, interval) => (own?.some(isOpposed) ? [interval] : [])));
    for (const interval of excesses) {
      ceilings[interval] = plan[interval].map((index) => Math.max(0, index - 1));
      next[interval] = ceilings[interval].map((most, axis) => Math.min(most, earlier[interval][axis]));
      rises[interval] = 0;
    }
    const canRise = (interval: number): boolean =>
      !excesses.has(interval) && !isSame(plan[interval], ceilings[interval]);
    const rising = new Set<number>();
    for (const [interval, own] of misses.entries()) {
      if (own?.every(isOpposed)) continue;
      const least = ++shortages[interval] > RISES_ALONE ? 1 : 0;
      for (const near of nearest(interval, least, plan.length, repeats, canRise)) rising.add(near);
    }
    for (const interval of rising) {
      const step = stride(rises[interval]++);
      next[interval] = plan[interval].map((index, axis) => Math.min(ceilings[interval][axis], index + step));
    }
    if (next.every((position, interval) => isSame(position, plan[interval]))) return { trial, passed: false };
    [plan, earlier] = [next, plan];
  }
}

/** The intervals that are `wanted` within `least` of `centre`, or else within a window that is doubled until it has some. */
function nearest(
  centre: number,
  least: number,
  count: number,
  repeats: boolean,
  wanted: (interval: number) => boolean,
): number[] {
  for (let radius = least; ; radius = 2 * radius + 1) {
    const found = Array.from({ length: 2 * radius + 1 }, (_, offset) => centre - radius + offset)
      .map((interval) => (repeats ? ((interval % count) + count) % count : interval))
      .filter((interval) => interval >= 0 && interval < count && wanted(interval));
    if (found.length > 0 || radius >= count) return found;
  }
}
