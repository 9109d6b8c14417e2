import type { Stability } from "../solver.js";

/** A load this close to 1 is 1: 0.1 × 3 / 0.3 must not pass as stable. */
const ROUNDING = 1e-12;
/** Where a load of 1 is stable, only the rounding of a few operations is forgiven, since any true excess piles up. */
export const LOAD_NOISE = 1e-14;

/**
 * Whether a queue of unlimited capacity, slotted or not, is stable at this load. At a load of 1 that takes a
 * deterministic system, in which the work offered never strays far from the work that can be done (Loynes 1962).
 */
export function stabilityAt(load: number, isDeterministic = (): boolean => false): Stability {
  if (load < 1 - ROUNDING) return { load, stable: true };
  if (!Number.isFinite(load))
    return { load: null, stable: false, reason: "the load is infinite, so the queue grows without end" };
  if (load > 1 + ROUNDING) return overloaded(load, load < 1.001 ? 13 : 4);
  if (!isDeterministic()) {
    const reason =
      "the load is 1, so the queue fluctuates without bound or never recovers from a random delay; it must be below 1 unless nothing is random";
    return { load, stable: false, reason };
  }
  if (load > 1 + LOAD_NOISE) return overloaded(load, 15);
  return load < 1 - LOAD_NOISE ? { load, stable: true } : { load: 1, stable: true, critical: true };
}

function overloaded(load: number, digits: number): Stability {
  const reason = `the load is ${Number(load.toPrecision(digits))}, so the queue grows without end; it must be below 1`;
  return { load, stable: false, reason };
}
