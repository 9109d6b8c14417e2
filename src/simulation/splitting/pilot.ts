/**
 * The pilot run, which finds the thresholds. Each round splits at the thresholds found so far, and so reaches a little
 * further into the tail.
 */

import { MOST_LEVELS, Splitter } from "./splitter.js";
import { levelOf, TailSample } from "./tail-sample.js";
import { effectiveExcursions, type Pilot, type SplitTallies } from "./tallies.js";
import { levelCount, type Thresholds } from "./thresholds.js";
import { IMPORTANCE, type Trajectory } from "./trajectory.js";

const FIRST_EFFORT = 1e5;
/** The number of levels that a round adds by extrapolation, at the mean spacing of the last `TREND` levels. */
const EXTRAPOLATED_LEVELS = 4;
const TREND = 8;
/** A round that gains fewer levels is followed by a longer one. */
const GOOD_GAIN = 4;
/** This many effective excursions to the rare event are enough to tell its order of magnitude. */
const ENOUGH = 8;

/** `trajectoryWith` makes a warmed-up trajectory for a value of `SplittingPlan.timePerCustomer`. */
export function runPilot(
  trajectoryWith: (timePerCustomer: number) => Trajectory,
  leastTimePerCustomer: number,
  budget: number,
): Pilot {
  const spent = { effort: 0, customers: 0 };
  const round = (splitter: Splitter, thresholds: Thresholds, effort: number, sample: TailSample): SplitTallies => {
    const tallies = splitter.run(thresholds, effort, sample);
    spent.effort += tallies.effort;
    spent.customers += tallies.customers;
    return tallies;
  };

  let trajectory = trajectoryWith(leastTimePerCustomer);
  let timePerCustomer = leastTimePerCustomer;
  if (trajectory.functionCount > IMPORTANCE.age) {
    const effort = budget / 25;
    const sample = new TailSample(trajectory.functionCount, effort);
    round(new Splitter(trajectory), [], effort, sample);
    timePerCustomer = Math.max(
      leastTimePerCustomer,
      sample.tailScale(IMPORTANCE.age, false) / sample.tailScale(IMPORTANCE.count, true) || 0,
    );
    if (timePerCustomer === Infinity) timePerCustomer = leastTimePerCustomer;
    trajectory = trajectoryWith(timePerCustomer);
  }

  const splitter = new Splitter(trajectory);
  let known: Thresholds = Array.from({ length: trajectory.functionCount }, () => []);
  for (let effort = Math.min(FIRST_EFFORT, budget / 10); ; ) {
    const sample = new TailSample(trajectory.functionCount, effort);
    const tallies = round(splitter, known.map(extended), effort, sample);
    const levels = levelCount(known);
    known = known.map((old, fn) => merged(sample.thresholds(fn), old));
    const gain = levelCount(known) - levels;
    const needed = tallies.hits > 0 ? Math.max(0, levelOf(tallies.hits / tallies.exposure)) : MOST_LEVELS;
    const excursions = effectiveExcursions(tallies);
    const arrived =
      excursions >= ENOUGH && (levels >= needed - EXTRAPOLATED_LEVELS || (gain <= 0 && excursions >= 5 * ENOUGH));
    if (gain < GOOD_GAIN) effort *= 2;
    effort = Math.min(effort, budget - spent.effort);
    if (arrived || effort < budget / 20_000 || (effort < tallies.effort / 2 && spent.effort > budget / 2)) {
      const thresholds = known.map((own) => (own.length >= needed ? own : extended(own)).slice(0, needed));
      return {
        plan: { thresholds, timePerCustomer },
        tallies: { ...tallies, ...spent },
        effortPerExcursion: tallies.effort / excursions,
      };
    }
  }
}

/** The new thresholds, followed by the old ones for the levels that the round did not reach. */
function merged(fresh: readonly number[], old: readonly number[]): number[] {
  const last = fresh.at(-1) ?? -Infinity;
  return [...fresh, ...old.slice(fresh.length).map((threshold) => Math.max(last, threshold))].slice(0, MOST_LEVELS);
}

function extended(thresholds: readonly number[]): number[] {
  const last = thresholds[thresholds.length - 1];
  const span = Math.min(TREND, thresholds.length - 1);
  const spacing = (last - thresholds[thresholds.length - 1 - span]) / span;
  const integerValued = thresholds.every(Number.isInteger);
  // Rounding up keeps a count that has reached the capacity from passing the extrapolated thresholds.
  const at = (step: number): number => (integerValued ? Math.ceil(last + step * spacing) : last + step * spacing);
  const further = spacing > 0 ? Array.from({ length: EXTRAPOLATED_LEVELS }, (_, index) => at(index + 1)) : [];
  return [...thresholds, ...further].slice(0, MOST_LEVELS);
}
