/** The output line. Its state at a slot boundary is the one it had during the slot before. */

import { attempt } from "../../../numerics/lazy.js";
import { solve } from "../../../numerics/lu.js";
import { addScaled, dot, fromRows, identity, type Matrix, zeros } from "../../../numerics/matrix.js";
import { bisect } from "../../../numerics/roots.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { Availability } from "../../../scenario/model/model.js";
import { lineStates } from "../stability.js";

export interface AvailabilityChain {
  readonly states: number;
  readonly stationary: Float64Array;
  /** The moves into a slot in which the line is up, and into one in which it is down. */
  readonly up: Matrix;
  readonly down: Matrix;
  readonly upFraction: number;
}

/** Only recurrent states are kept, and a line without memory gets a single one. */
export function availabilityChain(availability: Availability = { transitions: [[1]], up: [1] }): AvailabilityChain {
  const { transitions, up } = availability;
  const shares = lineStates(availability);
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

/** The moves of one slot, with a factor exp(-tilt) if it is up. */
export function tiltedMoves({ up, down }: AvailabilityChain, tilt: number): Matrix {
  const data = down.data.slice();
  addScaled(data, up.data, Math.exp(-tilt));
  return { ...down, data };
}

/** Whether the powers of `factor` times the tilted moves die out: just then is their sum positive. */
export function powersVanish(availability: AvailabilityChain, tilt: number, factor: number, limit: WorkLimit): boolean {
  if (factor === Infinity) return false;
  const system = identity(availability.states);
  addScaled(system.data, tiltedMoves(availability, tilt).data, -factor);
  const ones = zeros(availability.states, 1);
  ones.data.fill(1);
  return attempt(() => solve(system, ones, limit))?.data.every((sum) => sum > 0) ?? false;
}

/** The factor by which E[exp(-tilt × slots up)] shrinks per slot in the long run. */
export function spectralRadius(availability: AvailabilityChain, tilt: number, limit: WorkLimit): number {
  return bisect((rate) => (powersVanish(availability, tilt, 1 / rate, limit) ? 1 : -1), Math.exp(-tilt) / 2, 2);
}
