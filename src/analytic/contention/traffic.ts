/** The requests that arrive over a stretch of slots, jointly with the phase of the arrival process. */
import { distribution } from "../../distributions/index.js";
import { fromRows, type Matrix, vectorTimes } from "../../numerics/matrix.js";
import { EMPTY, NEGLIGIBLE_MASS, type Pmf, PmfSum, total } from "../../numerics/pmf/index.js";
import type { WorkLimit } from "../../numerics/work-limit.js";
import type { SlottedArrivals } from "../../scenario/model/model.js";
import { dbmapOf } from "../slotted/arrivals/dbmap.js";

/** The arrival processes that the methods for contention know. Sessions get a reason where a method needs phases. */
export const CHANNEL_PROCESSES = ["independent", "modulated", "on-off", "dbmap", "renewal", "sessions"] as const;

/** Entry j is the law of a count on the event that the phase is then j. */
export type CountByPhase = readonly Pmf[];
/** Entry i is the joint law of a count and the final phase, given the initial phase i. */
export type CountMatrix = readonly CountByPhase[];

export function slotPoissonRate(arrivals: SlottedArrivals | undefined): number | undefined {
  const count = arrivals?.process === "independent" ? arrivals.count : undefined;
  return count?.dist === "poisson" && !count.shift ? count.mean : undefined;
}

export class PhasedTraffic {
  readonly phases: number;
  private readonly known = new Map<number, CountMatrix>();
  private lastAsked = 1;

  private constructor(
    slot: CountMatrix,
    /** The law of the phase in slot 0. It matters only where a period of the arrivals fits that of the channel. */
    private readonly start: Float64Array,
    readonly stationary: Float64Array,
    /** The mean count of a slot, where the counts are independent and Poisson. */
    readonly poisson: number | undefined,
    private readonly limit: WorkLimit,
  ) {
    this.phases = slot.length;
    this.known.set(1, slot);
  }

  /** Undefined for sessions, which have no finite set of phases. */
  static of(arrivals: SlottedArrivals, limit: WorkLimit): PhasedTraffic | undefined {
    const chain = dbmapOf(arrivals, limit, NEGLIGIBLE_MASS);
    if (!chain) return undefined;
    const { phases, matrices, stationary } = chain;
    const slot = Array.from({ length: phases }, (_, from) =>
      Array.from({ length: phases }, (_, to) =>
        new PmfSum(limit, 0).add(Float64Array.from(matrices, ({ data }) => data[from * phases + to])).trimmed(),
      ),
    );
    const start = statesWritten(arrivals) === phases ? stationary.map((_, phase) => Number(phase === 0)) : stationary;
    return new PhasedTraffic(slot, start, stationary, slotPoissonRate(arrivals), limit);
  }

  /** The arrivals of `slots` slots in a row, at least one. */
  over(slots: number): CountMatrix {
    const stretch = this.known.get(slots) ?? this.compose(slots);
    this.known.set(slots, stretch);
    this.lastAsked = slots;
    return stretch;
  }

  /** The law of the number of arrivals in `slots` slots, in steady state. */
  marginal(slots: number): Pmf {
    return sumOverPhases(addArrivals(this.withoutRequests(this.stationary), this.over(slots), this.limit), this.limit);
  }

  /** The transition matrix of the phase over `slots` slots. */
  moves(slots: number): Matrix {
    return fromRows(this.over(slots).map((counts) => counts.map(total)));
  }

  phaseIn(slot: number): Float64Array {
    return slot === 0 || this.phases === 1 ? this.start : vectorTimes(this.start, this.moves(slot));
  }

  withoutRequests(phaseWeights: ArrayLike<number>): CountByPhase {
    return Array.from(phaseWeights, (weight) => (weight > 0 ? Float64Array.of(weight) : EMPTY));
  }

  private compose(slots: number): CountMatrix {
    if (this.poisson !== undefined)
      return [[distribution({ dist: "poisson", mean: this.poisson * slots }).pmf(NEGLIGIBLE_MASS, this.limit)]];
    const { lastAsked } = this;
    const head = lastAsked < slots && 2 * lastAsked >= slots ? lastAsked : Math.floor(slots / 2);
    const [first, rest] = [this.over(head), this.over(slots - head)];
    return first.map((counts) => addArrivals(counts, rest, this.limit));
  }
}

/** The joint law after the arrivals of a further stretch of slots have been added to `counts`. */
export function addArrivals(counts: CountByPhase, stretch: CountMatrix, limit: WorkLimit): CountByPhase {
  limit.spend(5 * counts.length ** 2, "following the phases of the arrivals");
  return stretch[0].map((_, to) => {
    const sum = new PmfSum(limit);
    for (const [via, count] of counts.entries()) if (count.length > 0) sum.addConvolution(count, stretch[via][to]);
    return sum.trimmed();
  });
}

export function sumOverPhases(counts: CountByPhase, limit: WorkLimit): Pmf {
  return counts.length === 1 ? counts[0] : counts.reduce((sum, count) => sum.add(count), new PmfSum(limit)).trimmed();
}

function statesWritten(arrivals: SlottedArrivals): number | undefined {
  if (arrivals.process === "modulated") return arrivals.transitions.length;
  return arrivals.process === "dbmap" ? arrivals.matrices[0].length : undefined;
}
