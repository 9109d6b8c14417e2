import type { Stability } from "../solver.js";

/** A load this close to 1 is 1: 0.1 × 3 / 0.3 must not pass as stable. */
const ROUNDING = 1e-12;

/** Whether a queue of unlimited capacity, slotted or not, is stable at this load. */
export function stabilityAt(load: number): Stability {
  if (load < 1 - ROUNDING) return { load, stable: true };
  if (!Number.isFinite(load))
    return { load: null, stable: false, reason: "the load is infinite, so the queue grows without end" };
  const reason =
    load > 1 + ROUNDING
      ? `the load is ${Number(load.toPrecision(load < 1.001 ? 13 : 4))}, so the queue grows without end; it must be below 1`
      : "the load is 1, so the queue fluctuates without bound or, if nothing is random, depends on its start for ever; it must be below 1";
  return { load, stable: false, reason };
}
