import { type Distribution, type DistributionSpec, distribution } from "../../../distributions/index.js";
import { lazy } from "../../../numerics/lazy.js";
import { total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { AvailabilityChain } from "./availability.js";
import { emptyState } from "./empty-state.js";
import { cumulant, type TrafficSource } from "./traffic.js";

/** One server fed by sessions. Service times and work are counted in up slots, those in which it is available. */
export class SessionQueue {
  readonly time: Distribution;
  /** The packets, and the work, that arrive per slot. */
  readonly packetRate: number;
  readonly workRate: number;
  readonly empty = lazy(() => emptyState(this));

  constructor(
    readonly sources: readonly TrafficSource[],
    readonly timeSpec: DistributionSpec,
    readonly availability: AvailabilityChain,
    readonly limit: WorkLimit,
  ) {
    this.time = distribution(timeSpec);
    this.packetRate = total(sources.map(({ starts, length, bandwidth }) => starts.mean * length.mean * bandwidth.mean));
    this.workRate = this.packetRate * this.time.mean;
  }

  /** The cumulant generating function of all the work of the sessions that start in one slot. */
  workCumulant(tilt: number): number {
    const ofSource = ({ starts, length, bandwidth }: TrafficSource): number =>
      cumulant(starts, cumulant(length, cumulant(bandwidth, cumulant(this.time, tilt))));
    return total(this.sources.map(ofSource));
  }
}
