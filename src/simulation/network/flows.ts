import type { RatioSums } from "../recorders/recorder.js";
import type { Flow } from "../tallies.js";
import type { Way } from "./routes.js";

/** Sums the flows along the ways of a network, and the denominators of `visits`, over all paths of a replication. */
export class FlowMeter {
  /** The ways of the present path. */
  ways: Way[] = [];
  private readonly visits: readonly RatioSums[];
  private readonly totals = new Map<string, Omit<Flow, "rate"> & { taken: number }>();
  private time = 0;

  constructor(visits: readonly RatioSums[]) {
    this.visits = visits;
  }

  /** `arrivals` and `time` are those measured since the last flush. */
  flush(arrivals: number, time: number, isMeasured: boolean): void {
    this.time += time;
    for (const ratio of this.visits) ratio.denominator += arrivals;
    for (const way of this.ways) {
      const { kind, from, to } = way;
      const key = `${kind} ${from} ${to.index}`;
      const taken = (this.totals.get(key)?.taken ?? 0) + (isMeasured ? way.taken : 0);
      this.totals.set(key, { kind, from, to: to.index, taken });
      way.taken = 0;
    }
  }

  get flows(): Flow[] {
    return [...this.totals.values()].map(({ taken, ...flow }) => ({ ...flow, rate: taken && taken / this.time }));
  }
}
