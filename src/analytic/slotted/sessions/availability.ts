/** The Markov chain of the server's availability. Its state at a slot boundary is that of the slot before. */

import { attempt } from "../../../numerics/lazy.js";
import { solveLinear } from "../../../numerics/lu.js";
import { addScaled, dot, fromRows, identity, type Matrix } from "../../../numerics/matrix.js";
import { plus } from "../../../numerics/pmf/index.js";
import { bisect } from "../../../numerics/roots.js";
import { onesColumn } from "../../../numerics/structured/matrix-series.js";
import type { Availability } from "../../../scenario/model/model.js";
import { availabilityStates } from "../stability.js";
import type { SessionQueue } from "./queue.js";

export interface AvailabilityChain {
  readonly states: number;
  readonly stationary: Float64Array;
  /** The transition probabilities into a slot in which the server is up, and into one in which it is down. */
  readonly up: Matrix;
  readonly down: Matrix;
  readonly upFraction: number;
}

/** Only recurrent states are kept, and availability that is independent from slot to slot gets a single state. */
export function availabilityChain(availability: Availability): AvailabilityChain {
  const { transitions, up } = availability;
  const shares = availabilityStates(availability);
  const kept = [...shares.keys()].filter((state) => shares[state] > 0);
  const sameChance = kept.every((state) => up[state] === up[kept[0]]);
  const sameMoves = kept.every((from) => kept.every((to) => transitions[from][to] === transitions[kept[0]][to]));
  const upFraction = sameChance ? up[kept[0]] : dot(shares, up);
  if (up.length > 1 && (sameChance || sameMoves))
    return availabilityChain({ transitions: [[1]], up: [Math.min(1, upFraction)] });
  const moves = (chance: (to: number) => number): Matrix =>
    fromRows(kept.map((from) => kept.map((to) => transitions[from][to] * chance(to))));
  return {
    states: kept.length,
    stationary: shares.filter((share) => share > 0),
    up: moves((to) => up[to]),
    down: moves((to) => 1 - up[to]),
    upFraction,
  };
}

/** The transition matrix of one slot, with a factor exp(-tilt) if the server is up. */
export function tiltedMoves({ up, down }: AvailabilityChain, tilt: number): Matrix {
  return { ...down, data: plus(down.data, up.data, Math.exp(-tilt)) };
}

/** Whether the powers of A = `factor` × `tiltedMoves` tend to 0. They do if and only if (I - A)⁻¹ 1 is positive. */
export function powersVanish({ availability, limit }: SessionQueue, tilt: number, factor: number): boolean {
  if (factor === Infinity) return false;
  const system = identity(availability.states);
  addScaled(system.data, tiltedMoves(availability, tilt).data, -factor);
  const ones = onesColumn(availability.states);
  return attempt(() => solveLinear(system, ones, limit))?.data.every((sum) => sum > 0) ?? false;
}

/** The spectral radius of `tiltedMoves`: the long-run factor per slot of E[exp(-tilt × up slots)]. */
export function spectralRadius(queue: SessionQueue, tilt: number): number {
  return bisect((rate) => (powersVanish(queue, tilt, 1 / rate) ? 1 : -1), Math.exp(-tilt) / 2, 2);
}
