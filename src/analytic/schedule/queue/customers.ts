/** Sums over the customers who arrive in each slice, under FIFO. */
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { EXACT_ZERO, rounded } from "../../shared/values.js";
import type { Value } from "../../solver.js";
import { WHAT } from "./cohorts.js";
import { outcomes, type Question } from "./outcomes.js";
import { type Figure, type Panel, panelOf } from "./panel.js";
import { meanOf, type Pass } from "./pass.js";
import { birthRate } from "./rates.js";
import { Shifts } from "./shifts.js";

/** The doubles that the cohorts of all slices may keep. Past that, they are followed again for each figure. */
const MOST_HELD = 3e7;
/** The least operations that the search for one quantile takes in each slice. */
const QUANTILE_COST = 1e6;

export type BySlice = (slice: number) => Value;

export interface Customers {
  /** Whether all who are admitted are served. */
  readonly servesAll: boolean;
  readonly speedChanges: boolean;
  count(outcome: Question["outcome"]): BySlice;
  /** The sum of a power of the time, over those served, divided by the factorial of that power. */
  moment(time: "wait" | "delay", power: number): BySlice;
  within(figure: Figure, time: number): BySlice;
}

/** `times` are those that the measures name. Their figures are remembered. */
export function customersOf(pass: Pass, repeats: boolean, times: readonly number[], limit: WorkLimit): Customers {
  const { slices } = pass;
  const last = slices[slices.length - 1].rates;
  const strands = !repeats && last.count === 0 && last.reneging === 0;
  const servesAll = last.reneging === 0 && !strands;
  const shifts = new Shifts(slices, repeats);
  const rates = lazy(() => slices.map((slice) => meanOf(slice, birthRate)));
  const admitted: BySlice = (index) => {
    const all = slices[index].weight * slices[index].duration * rates()[index];
    return rounded(all, pass.relative + pass.absolute);
  };

  const known = new Map<string, Value[][]>();
  /** One pass gives all lower powers too, and those served whichever the time. */
  const sums = (question: Question): BySlice => {
    const { outcome, time, order } = question;
    const key = (power: number): string => `${outcome} ${power > 0 ? time : ""} ${power}`;
    if (!known.has(key(order))) {
      const found = outcomes(pass, repeats, question, limit);
      for (let power = 0; power <= order; power++) known.set(key(power), found);
    }
    const own = (known.get(key(order)) as Value[][])[order];
    return (index) => own[index];
  };

  const usage = { limit, held: 0 };
  const panels: Panel[] = [];
  const figureOf = (figure: Figure, time: number, index: number): Value => {
    const [slice, unit] = [slices[index], rates()[index]];
    const { count, to } = shifts.at(shifts.ofSlice[index]);
    const staysClosed = count === 0 && slice.from + slice.duration + time <= to;
    if (unit === 0 || (figure === "started" && staysClosed)) return EXACT_ZERO;
    const setting = { shifts, shift: shifts.ofSlice[index], servesAll, unit, span: slice.duration, usage };
    const panel = panels[index] ?? panelOf(slice, slice.from, slice.average, setting);
    usage.held += panels[index] ? 0 : 500;
    if (usage.held < MOST_HELD) panels[index] = panel;
    const { value, error } = panel(figure, time);
    const all = slice.weight * unit;
    return rounded(all * Math.max(0, value), 3 * pass.relative, all * (error + slice.duration * pass.absolute));
  };
  const remembered = lazyBy((_: string): Value[] => []);
  const maySearch = lazy(() => limit.foresee(QUANTILE_COST * slices.length, WHAT));

  return {
    servesAll,
    speedChanges: shifts.speedChanges,
    count(outcome) {
      if (outcome === "served" && servesAll) return admitted;
      if (outcome === "abandoned" ? last.reneging === 0 : outcome === "stranded" && !strands) return () => EXACT_ZERO;
      return sums({ outcome, order: 0 });
    },
    moment: (time, order) => sums({ outcome: "served", time, order }),
    within(figure, time) {
      if (!times.includes(time)) {
        maySearch();
        return (index) => figureOf(figure, time, index);
      }
      const values = remembered(`${figure} ${time}`);
      return (index) => (values[index] ??= figureOf(figure, time, index));
    },
  };
}
