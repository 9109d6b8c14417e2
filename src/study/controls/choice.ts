/** Chooses the control variates for a figure, and how much of its error they may take out. `docs/control-variates.md` has the reasons. */
import { lazyBy } from "../../numerics/lazy.js";
import type { Tallies } from "../../simulation/tallies.js";
import { standardError } from "../../statistics/estimator.js";
import type { Pooled } from "../../statistics/pooling.js";
import { type ControlVariate, Regression } from "../../statistics/regression.js";
import { type SourceControls, sourcesOf } from "./variates.js";

/** With fewer effective draws of any source in a replication, its tail is too heavy for controls. */
const LEAST_DRAWS = 30;
/** The error that is left in is this many times a bias that the run could have without showing it. */
const ROOM_FOR_BIAS = 3;
/** Each control that explains nothing adds about 4% to the variance. */
const MOST_CONTROLS = 6;

/** What the controls are to narrow. */
export interface ControlTarget {
  /** The station that the figure is about, if any. */
  readonly station?: number;
  /** For a probability, that of the congested side. Without it, the figure is a mean. */
  readonly tail?: number;
  /** The effective sample size of the figure. */
  readonly effectiveSize: number;
}

export interface Adjustment {
  /** How many controls it fits. */
  readonly controls: number;
  readonly of: (plain: Pooled) => Pooled;
}

export class RunControls {
  private readonly tallies: readonly Tallies[];
  /** The most that starting empty may take off a figure, as a share of it. */
  private readonly initialBias: number;

  /** `warmupShare` is the warm-up over the length, and `effectiveSize` is that of the whole run. */
  constructor(tallies: readonly Tallies[], warmupShare: number, effectiveSize: number) {
    this.tallies = tallies;
    // The system forgets its start in about the time of one independent observation.
    const observations = effectiveSize / tallies.length;
    this.initialBias = Math.exp(-warmupShare * observations) / observations;
  }

  /** Those of a station, or else of the whole system. There are none if any source is too wild. */
  readonly sources = lazyBy((station: number | undefined): readonly SourceControls[] => {
    if (station !== undefined) return this.sources(undefined).length > 0 ? sourcesOf(this.tallies, station) : [];
    const all = sourcesOf(this.tallies);
    return all.every(({ effectiveDraws }) => effectiveDraws >= LEAST_DRAWS) ? all : [];
  });

  /** Whether the simulator kept controls at that station. */
  hasOwn(station: number | undefined): boolean {
    return station !== undefined && (this.tallies[0].controls ?? []).some((one) => one.station === station);
  }

  /** Undefined if there are no controls. */
  adjustment({ station, tail, effectiveSize }: ControlTarget): Adjustment | undefined {
    const own = this.hasOwn(station) ? station : undefined;
    const regression = tail === undefined ? this.forMean(own) : this.forTail(own, tail);
    if (regression.size === 0) return undefined;
    const of = (plain: Pooled): Pooled => {
      // Events that no replication saw bias a figure by about one observation's worth, and no control shows that.
      const error = standardError(plain.leaveOneOut) / Math.abs(plain.value);
      const bias = Math.max(1 / Math.sqrt(effectiveSize), error) + this.initialBias / error;
      return regression.adjust(plain, Math.min(1, ROOM_FOR_BIAS * bias || 1));
    };
    return { controls: regression.size, of };
  }

  private readonly forMean = lazyBy((station: number | undefined): Regression => {
    const sources = this.sources(station);
    return this.regression(sources, [(one) => one.byLevel, (one) => one.plain, (one) => one.squared]);
  });

  private forTail(station: number | undefined, tail: number): Regression {
    const sources = this.sources(station);
    return this.regression(sources, [(one) => one.forTail(tail), (one) => one.plain, (one) => one.byLevel]);
  }

  /** The most useful weighting comes first. */
  private regression(
    sources: readonly SourceControls[],
    weightings: readonly ((source: SourceControls) => ControlVariate | undefined)[],
  ): Regression {
    const controls = weightings.flatMap((weighted) => sources.flatMap((source) => weighted(source) ?? []));
    return new Regression(controls.slice(0, MOST_CONTROLS), this.tallies.length);
  }
}
