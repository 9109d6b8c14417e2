/** Finds the thresholds by simulation alone: each round splits at those found so far, and so sees a little further. */
import { heightOf, type Thresholds } from "./ladder.js";
import { GAUGE, type Path } from "./path.js";
import { MOST_LEVELS, Splitter } from "./splitter.js";
import { levelOf, Survey } from "./survey.js";
import { effectiveExcursions, type Pilot, type SplitTallies } from "./tallies.js";

const FIRST_EFFORT = 1e5;
/** The levels that a round adds on trust, at the spacing of the last `TREND`. */
const LEAP = 4;
const TREND = 8;
/** A round that gains fewer levels is followed by a longer one. */
const GOOD_GAIN = 4;
/** Effective excursions to the rare event that tell its order of magnitude. */
const ENOUGH = 8;

/** `pathAt` makes a warm path with the given pace, whose least value is `leastPace`. */
export function runPilot(pathAt: (pace: number) => Path, leastPace: number, budget: number): Pilot {
  const spent = { effort: 0, customers: 0 };
  const round = (splitter: Splitter, thresholds: Thresholds, effort: number, survey: Survey): SplitTallies => {
    const tallies = splitter.run(thresholds, effort, survey);
    spent.effort += tallies.effort;
    spent.customers += tallies.customers;
    return tallies;
  };

  let path = pathAt(leastPace);
  let pace = leastPace;
  if (path.gauges > GAUGE.age) {
    const effort = budget / 25;
    const survey = new Survey(path.gauges, effort);
    round(new Splitter(path), [], effort, survey);
    pace = Math.max(leastPace, survey.tailScale(GAUGE.age, false) / survey.tailScale(GAUGE.count, true) || 0);
    if (pace === Infinity) pace = leastPace;
    path = pathAt(pace);
  }

  const splitter = new Splitter(path);
  let known: Thresholds = Array.from({ length: path.gauges }, () => []);
  for (let effort = Math.min(FIRST_EFFORT, budget / 10); ; ) {
    const survey = new Survey(path.gauges, effort);
    const tallies = round(splitter, known.map(extended), effort, survey);
    const height = heightOf(known);
    known = known.map((old, gauge) => merged(survey.thresholds(gauge), old));
    const gain = heightOf(known) - height;
    const needed = tallies.hits > 0 ? Math.max(0, levelOf(tallies.hits / tallies.exposure)) : MOST_LEVELS;
    const excursions = effectiveExcursions(tallies);
    const arrived = excursions >= ENOUGH && (height >= needed - LEAP || (gain <= 0 && excursions >= 5 * ENOUGH));
    if (gain < GOOD_GAIN) effort *= 2;
    effort = Math.min(effort, budget - spent.effort);
    if (arrived || effort < budget / 20_000 || (effort < tallies.effort / 2 && spent.effort > budget / 2)) {
      const thresholds = known.map((rungs) => (rungs.length >= needed ? rungs : extended(rungs)).slice(0, needed));
      return { plan: { thresholds, pace }, tallies: { ...tallies, ...spent }, price: tallies.effort / excursions };
    }
  }
}

/** What a round did not reach stays as it was. */
function merged(fresh: readonly number[], old: readonly number[]): number[] {
  const last = fresh.at(-1) ?? -Infinity;
  return [...fresh, ...old.slice(fresh.length).map((threshold) => Math.max(last, threshold))].slice(0, MOST_LEVELS);
}

function extended(thresholds: readonly number[]): number[] {
  const last = thresholds[thresholds.length - 1];
  const span = Math.min(TREND, thresholds.length - 1);
  const spacing = (last - thresholds[thresholds.length - 1 - span]) / span;
  const whole = thresholds.every(Number.isInteger);
  // A count that has reached the end of its room must not earn the further levels.
  const at = (step: number): number => (whole ? Math.ceil(last + step * spacing) : last + step * spacing);
  const further = spacing > 0 ? Array.from({ length: LEAP }, (_, index) => at(index + 1)) : [];
  return [...thresholds, ...further].slice(0, MOST_LEVELS);
}
