/** The control variates of a run: the deviations of its draws, with weights that depend on the level of congestion. */
import { addUp } from "../../scenario/add-up.js";
import type { ControlTally, Tallies } from "../../simulation/tallies.js";
import type { ControlVariate } from "../../statistics/regression.js";

/** One control of the simulator, in each replication. */
type Series = readonly ControlTally[];

/**
 * The draws of one source, at all the stations or at one. Each weighting is the slope of the expected future total of some
 * measure, as a function of the number present.
 */
export class SourceControls {
  readonly source: ControlTally["source"];
  private readonly series: readonly Series[];

  constructor(series: readonly Series[]) {
    this.source = series[0][0].source;
    this.series = series;
  }

  /** The textbook control, which sees whether the draws were high or low on the whole. */
  get plain(): ControlVariate {
    return this.weighted(() => () => 1);
  }

  /** For a mean: a long service costs in proportion to the customers who are held up. */
  get byLevel(): ControlVariate {
    return this.weighted(
      ([{ slope = 1 }]) =>
        (level) =>
          slope * level,
    );
  }

  /** For a tail of this `probability`: the weight grows as the level gets rarer, up to a level as rare as that. */
  forTail(probability: number): ControlVariate {
    return this.weighted((series) => {
      const [{ slope = 1 }] = series;
      const reached = sharesAtOrAbove(series);
      return (level) => slope * Math.min(1, probability / reached[level]);
    });
  }

  /** Whether the draws varied more or less than their laws say. The square of a route's choice tells nothing more. */
  get squared(): ControlVariate | undefined {
    if (this.source === "routes") return undefined;
    const { series } = this;
    const values = series[0].map((_, i) => addUp(series.map((own) => own[i].squares - addUp(own[i].variances))));
    return { values, spread: Math.sqrt(addUp(series.flat().map(({ fourths }) => fourths)) / values.length) };
  }

  /**
   * How many draws a replication has, in effect, for their variance. Under a heavy tail that is far fewer than were made,
   * and it is 0 or NaN where the fourth moment is infinite.
   */
  get effectiveDraws(): number {
    const all = this.series.flat();
    const variance = addUp(all.map(({ variances }) => addUp(variances)));
    return variance ** 2 / addUp(all.map(({ fourths }) => fourths)) / this.series[0].length;
  }

  private weighted(weightsOf: (series: Series) => (level: number) => number): ControlVariate {
    const values = this.series[0].map(() => 0);
    let variance = 0;
    for (const series of this.series) {
      const weightAt = weightsOf(series);
      for (const [replication, { lowest, deviations, variances }] of series.entries()) {
        for (let i = 0; i < deviations.length; i++) {
          const weight = weightAt(lowest + i);
          values[replication] += weight * deviations[i];
          variance += weight * weight * variances[i];
        }
      }
    }
    return { values, spread: Math.sqrt(variance / values.length) };
  }
}

/** The sources that made random draws. With `station`, the services and routes are those of that station alone. */
export function sourcesOf(tallies: readonly Tallies[], station?: number): SourceControls[] {
  const random = (tallies[0].controls ?? [])
    .map((_, index) => tallies.map(({ controls = [] }) => controls[index]))
    .filter((series) => series.some(({ deviations }) => deviations.length > 0));
  const own = random.filter(([one]) => station === undefined || (one.station ?? station) === station);
  return (["arrivals", "service", "routes"] as const)
    .map((source) => own.filter(([one]) => one.source === source))
    .filter((series) => series.length > 0)
    .map((series) => new SourceControls(series));
}

/** By level, the share of the draws that were made at that level or above. */
function sharesAtOrAbove(series: Series): Float64Array {
  const shares = new Float64Array(series.reduce((most, one) => Math.max(most, one.lowest + one.variances.length), 0));
  for (const { lowest, variances } of series)
    for (let i = 0; i < variances.length; i++) shares[lowest + i] += variances[i];
  for (let level = shares.length - 2; level >= 0; level--) shares[level] += shares[level + 1];
  return shares.map((share) => share / shares[0]);
}
