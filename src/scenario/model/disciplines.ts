/** What each queue discipline does. Code that depends on one of these properties reads it here, not from the name. */
import type { EventModel, SlottedModel } from "./model.js";

export type Discipline = (SlottedModel | EventModel)["queue"]["discipline"];

export interface DisciplineTraits {
  /** It looks at the service times. The order of service then changes the number present. */
  readonly usesSizes: boolean;
  /** It looks at the classes, so that they wait for different times. */
  readonly usesClasses: boolean;
  /** A customer in service may have to give up the server, or a share of it, to a later arrival, even without `queue.preempt`. */
  readonly preempts: boolean;
  /** The customers of one class start in order of arrival. */
  readonly fifoWithinClass: boolean;
  /** It may draw random numbers. */
  readonly isRandom: boolean;
  /** While the queue does not empty, a customer may be overtaken by every later arrival of its own class. */
  readonly starves: boolean;
}

/** `custom` is the user's own module. It is told the classes but not the sizes, and may do anything with them. */
// biome-ignore format: a table, one discipline a row
export const DISCIPLINES: Readonly<Record<Discipline, DisciplineTraits>> = {
  fifo:        { usesSizes: false, usesClasses: false, preempts: false, fifoWithinClass: true,  isRandom: false, starves: false },
  lifo:        { usesSizes: false, usesClasses: false, preempts: false, fifoWithinClass: false, isRandom: false, starves: true },
  random:      { usesSizes: false, usesClasses: false, preempts: false, fifoWithinClass: false, isRandom: true,  starves: false },
  priority:    { usesSizes: false, usesClasses: true,  preempts: false, fifoWithinClass: true,  isRandom: false, starves: false },
  reservation: { usesSizes: false, usesClasses: true,  preempts: false, fifoWithinClass: true,  isRandom: false, starves: false },
  shortest:    { usesSizes: true,  usesClasses: false, preempts: false, fifoWithinClass: false, isRandom: false, starves: true },
  "round-robin": { usesSizes: false, usesClasses: false, preempts: true, fifoWithinClass: true, isRandom: false, starves: false },
  sharing:     { usesSizes: false, usesClasses: false, preempts: true,  fifoWithinClass: true,  isRandom: false, starves: false },
  custom:      { usesSizes: false, usesClasses: true,  preempts: false, fifoWithinClass: false, isRandom: true,  starves: true },
};

/**
 * The disciplines that neither use sizes nor pre-empt. Under all of them services start at the same times as under
 * `fifo`, so the number present has the same distribution and, by Little's law, the mean wait is the same.
 */
export const SIZE_BLIND: readonly Discipline[] = (Object.keys(DISCIPLINES) as Discipline[]).filter(
  (name) => !DISCIPLINES[name].usesSizes && !DISCIPLINES[name].preempts,
);
