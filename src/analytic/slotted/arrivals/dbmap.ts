/** Slotted arrivals as a discrete batch Markovian arrival process (D-BMAP; Blondia 1993). */
import { distribution } from "../../../distributions/index.js";
import type { DistributionSpec } from "../../../distributions/spec.js";
import { longRun } from "../../../numerics/markov/gth.js";
import { addScaled, fromRows, type Matrix, row, submatrix, sumOfMatrices, zeros } from "../../../numerics/matrix.js";
import { convolve, type Pmf, total, trim } from "../../../numerics/pmf/index.js";
import { ARRAY_COST, ARRAY_SIZE, Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { slottedRate } from "../../../scenario/model/arrival-rate.js";
import type { SlottedArrivals } from "../../../scenario/model/model.js";
import { onOffSource } from "./on-off.js";
import { renewalSource } from "./renewal.js";
import type { SparseDbmap } from "./source.js";

const WHAT = "the arrival process";

export interface Dbmap {
  readonly phases: number;
  /** `matrices[n]` (i, j) = P(n arrivals in a slot and then phase j, given phase i). Only recurrent phases are kept. */
  readonly matrices: readonly Matrix[];
  /** The law of the phase during a slot. */
  readonly stationary: Float64Array;
  /** Customers per slot, exactly. */
  readonly rate: number;
}

/** Each row lacks at most `cutOff`, for the counts left out. Sessions have no such form. */
export function dbmapOf(arrivals: SlottedArrivals, limit: WorkLimit, cutOff: number): Dbmap | undefined {
  const matrices = matricesOf(arrivals, limit, cutOff);
  if (!matrices) return undefined;
  const shares = longRun(sumOfMatrices(matrices), limit);
  const kept = [...shares.keys()].filter((phase) => shares[phase] > 0);
  return {
    phases: kept.length,
    matrices: kept.length === shares.length ? matrices : matrices.map((matrix) => submatrix(matrix, kept, kept)),
    stationary: shares.filter((share) => share > 0),
    rate: slottedRate(arrivals),
  };
}

/** The matrices of `dbmapOf` with every phase, transient ones too. The process starts in phase 0. */
export function matricesOf(arrivals: SlottedArrivals, limit: WorkLimit, cutOff: number): Matrix[] | undefined {
  const pmfOf = (count: DistributionSpec, tolerance = cutOff): Pmf => distribution(count).pmf(tolerance, limit);
  const independent = (count: Pmf): Matrix[] => modulated([[1]], [count], limit);
  switch (arrivals.process) {
    case "independent":
      return independent(pmfOf(arrivals.count));
    case "per-class": {
      const each = cutOff / (2 * arrivals.counts.length);
      const counts = arrivals.counts.map((count) => pmfOf(count, each));
      return independent(counts.reduce((a, b) => trim(convolve(a, b, limit), each)));
    }
    case "joint": {
      const { values, probabilities } = arrivals;
      return independent(pmfOf({ dist: "pmf", values: values.map(total), probabilities }));
    }
    case "modulated": {
      const counts = arrivals.counts.map((count) => pmfOf(count));
      return modulated(arrivals.transitions, counts, limit);
    }
    case "on-off":
      return dense(onOffSource(arrivals, cutOff / 2, limit), limit);
    case "dbmap":
      return arrivals.matrices.map(fromRows);
    case "renewal": {
      if (distribution(arrivals.interarrival).tail(0) === 0) throw new Unsolved("all interarrival times are 0");
      // Numbered backwards, so that phase 0 is the start of the longest interarrival time.
      const source = renewalSource(arrivals.interarrival, cutOff, limit);
      return dense(source, limit, (phase) => source.phases - 1 - phase);
    }
    default:
      return undefined;
  }
}

function blank(counts: number, phases: number, limit: WorkLimit): Matrix[] {
  limit.hold(2 * counts * (phases ** 2 + 2 * ARRAY_SIZE), WHAT);
  limit.spend(counts * (4 * phases ** 2 + 3 * ARRAY_COST), WHAT);
  return Array.from({ length: counts }, () => zeros(phases));
}

function modulated(transitions: readonly ArrayLike<number>[], counts: readonly Pmf[], limit: WorkLimit): Matrix[] {
  const matrices = blank(Math.max(...counts.map(({ length }) => length)), transitions.length, limit);
  for (const [phase, count] of counts.entries())
    for (let n = 0; n < count.length; n++) addScaled(row(matrices[n], phase), transitions[phase], count[n]);
  return matrices;
}

/** `number` gives the new number of each phase. */
function dense({ phases, moves }: SparseDbmap, limit: WorkLimit, number = (phase: number): number => phase): Matrix[] {
  const matrices = blank(moves.length, phases, limit);
  for (const [count, term] of moves.entries()) {
    term.each((from, to, chance) => {
      matrices[count].data[number(from) * phases + number(to)] += chance;
    });
  }
  return matrices;
}
