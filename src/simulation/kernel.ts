/**
 * One sample path of a model, from an empty system at time 0. Everything that changes along the path lives in fields,
 * arrays and typed arrays, never in a closure, so that splitting can save and restore it. `Variates` and recorders are
 * not part of that state.
 */
export interface Kernel {
  /** The customers in the system now. */
  readonly present: number;
  /** In a network: the same with a different weight for each station, so that it changes as customers shift among them. */
  readonly weightedPresent?: number;
  /** The time of the next event: Infinity if there is none. */
  readonly upcoming: number;
  /** Customers, sessions and cycles that began while measuring and whose figures are not yet known. */
  readonly unfinished: number;
  /** The number of arrivals so far. */
  readonly customers: number;
  /** The number of arrivals so far, or of steps that had to be taken one by one if that is larger. */
  readonly effort: number;
  /**
   * Carries out every event up to and including `until`. A kernel whose events can come in sudden floods returns early
   * once its effort exceeds `maxEffort`.
   */
  advance(until: number, maxEffort?: number): void;
  /** Called right after `advance(now)`. Time counts from here on, and so does whatever begins later. */
  startMeasuring(now: number): void;
  /** Called right after `advance(now)`. What has begun by now is still followed to its end. */
  stopMeasuring(now: number): void;
}

/** Carries out the events of the next instant, and says whether there were any. */
export function stepOf(kernel: Kernel): boolean {
  const { upcoming } = kernel;
  if (upcoming < Infinity) kernel.advance(upcoming);
  return upcoming < Infinity;
}
