/** The estimator of a rare event's probability from the replications of splitting. */
import { effectiveExcursions, type SplitTallies } from "../../simulation/splitting/tallies.js";
import { type Estimator, NO_MARGIN, UNIT_INTERVAL } from "../../statistics/estimator.js";
import { poolRatio } from "../../statistics/pooling.js";

/** With fewer effective excursions the mean is too skewed for Student's interval. */
const LEAST_EXCURSIONS = 100;
/** If one excursion contributes more than this share of the variance, the run has probably missed larger ones. */
const LARGEST_SHARE = 0.3;

/** How many excursions of equal score the replications are worth together. */
export function excursionsOf(tallies: readonly SplitTallies[]): number {
  return effectiveExcursions({
    hits: sumOverReplications(tallies, "hits"),
    squares: sumOverReplications(tallies, "squares"),
  });
}

/** Undefined if no path reached the event. An estimate from few paths is probably too low, by an unknown amount. */
export function splitEstimator(tallies: readonly SplitTallies[]): Estimator | undefined {
  if (sumOverReplications(tallies, "hits") === 0) return undefined;
  const pooled = poolRatio(tallies.map(({ hits, exposure }) => ({ numerator: hits, denominator: exposure })));
  if (!pooled) return undefined;
  const estimator = { ...pooled, value: Math.min(1, pooled.value), domain: UNIT_INTERVAL };
  const caveat = caveatOf(tallies);
  if (caveat === undefined) return { ...estimator, margin: () => NO_MARGIN, sparse: false };
  return {
    ...estimator,
    margin: () => ({ below: 0, above: pooled.value }),
    sparse: true,
    isOpenAbove: () => true,
    caveat,
  };
}

function caveatOf(tallies: readonly SplitTallies[]): string | undefined {
  if (tallies.some(({ cut }) => cut))
    return "splitting abandoned some paths as too costly, so the true value may be far higher";
  const largest = tallies.reduce((most, tally) => Math.max(most, tally.largest), 0);
  const isBroad =
    excursionsOf(tallies) >= LEAST_EXCURSIONS &&
    largest ** 2 <= LARGEST_SHARE * sumOverReplications(tallies, "squares");
  return isBroad
    ? undefined
    : "the estimate by splitting is dominated by a few paths, so the true value may be far higher";
}

export function sumOverReplications(tallies: readonly SplitTallies[], key: Exclude<keyof SplitTallies, "cut">): number {
  return tallies.reduce((sum, tally) => sum + tally[key], 0);
}
