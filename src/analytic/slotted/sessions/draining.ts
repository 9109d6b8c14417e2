/** From a backlog of work to the time in which the server clears it, given its availability. */

import { flush } from "../../../numerics/convergence.js";
import { addRows, columnsOf, largest, type Matrix, row, timesVector, zeros } from "../../../numerics/matrix.js";
import { tails } from "../../../numerics/pmf/index.js";
import { onesColumn } from "../../../numerics/structured/matrix-series.js";
import type { Value } from "../../solver.js";
import { type AvailabilityChain, tiltedMoves } from "./availability.js";
import type { InvertedPgf } from "./contour.js";
import type { SessionQueue } from "./queue.js";

const WHAT = "following the server's availability through a delay";
/** More up slots leave less work, so large numbers of them are dropped once they are this improbable. */
const TOO_MANY = 1e-20;

/** Successive calls give, for t = 0, 1, 2, ..., the probability that more than `left` work remains after t slots. */
export function drainingTail(backlog: InvertedPgf, left: number, { availability, limit }: SessionQueue): () => Value {
  const { masses, tailNoise, tilt, floor } = backlog;
  const above = masses.map((own) => tails(own).subarray(left));
  // More than `most` up slots leave only tails that are lost in the noise.
  const aboveNoise = (tail: number, k: number): boolean => tail > floor + tailNoise * Math.exp(-tilt * k);
  const most = Math.max(...above.map((own) => own.findLastIndex(aboveNoise)));
  const tilted = tiltedMoves(availability, tilt);
  let counts: UpCounts = { least: 0, chances: onesColumn(availability.states) };
  // The noise falls by a factor of the radius with each unit of work, and so with each up slot.
  let damping: Float64Array = counts.chances.data.slice();
  return () => {
    const { least, chances } = counts;
    limit.spend(chances.data.length * (2.5 * availability.states + 8) + 2500, WHAT);
    let value = 0;
    for (const [state, tail] of above.entries()) {
      const end = Math.min(chances.columns, tail.length - least);
      for (let k = 0, at = state * chances.columns; k < end; k++) value += chances.data[at + k] * tail[least + k];
    }
    const error = (availability.states + 1) * (floor + largest(damping) * tailNoise);
    counts = oneSlotMore(counts, availability, 1e-6 * floor, most);
    damping = timesVector(tilted, damping);
    flush(damping);
    return { value: Math.max(0, value), error };
  };
}

/** Entry (state, k): the probability, from that state, that `least` + k of the coming slots are up. */
interface UpCounts {
  readonly least: number;
  readonly chances: Matrix;
}

function oneSlotMore({ least, chances }: UpCounts, chain: AvailabilityChain, tooFew: number, most: number): UpCounts {
  const { states, up, down } = chain;
  const wider = zeros(states, chances.columns + 1);
  let [from, to] = [wider.columns - 1, 0];
  for (let state = 0; state < states; state++) {
    addRows(wider.data, state * wider.columns, down.data, state * states, chances, 0, states);
    addRows(wider.data, state * wider.columns + 1, up.data, state * states, chances, 0, states);
    const own = row(wider, state);
    for (let k = 0; k < from; k++) if (own[k] > tooFew) from = k;
    for (let k = own.length; k > to; k--) if (own[k - 1] > TOO_MANY) to = k;
  }
  // Where all that is left is rare, the band is cut by `most` alone.
  const end = Math.min(least + wider.columns > most ? wider.columns : to, most + 1 - least);
  return { least: least + from, chances: columnsOf(wider, from, Math.max(from, end)) };
}
