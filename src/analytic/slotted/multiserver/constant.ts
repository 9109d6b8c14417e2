/**
 * Servers with a constant time s. Whoever is in service now has left s slots later, and nobody else has. So, seen
 * every s slots, the queue is a walk: it gains the arrivals of s slots and loses c (Gao, Wittevrongel and Bruneel).
 */

import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { identity, type Matrix, row } from "../../../numerics/matrix.js";
import type { Window } from "../../../numerics/pmf/index.js";
import { levelSums } from "../../../numerics/structured/level-sum.js";
import { coefficientRowSums, seriesProduct } from "../../../numerics/structured/matrix-series.js";
import { stationaryLevels } from "../../../numerics/structured/mg1-type.js";
import { integerLaw } from "../../shared/integer-law.js";
import { shiftedLaw } from "../../shared/laws.js";
import { aheadInSlot, type MultiserverLaws, type MultiserverStation } from "./station.js";

/** The least that adding one slot's arrivals takes, in operations. */
const SLOT_COST = 3000;

export function constantService(station: MultiserverStation): MultiserverLaws {
  const { servers, time, arrivals, cutOff, limit } = station;
  const { phases } = arrivals;
  limit.spend(SLOT_COST * time, "so long a service time");
  let steps = identity(phases);
  for (let slot = 0; slot < time; slot++) steps = seriesProduct(arrivals.matrices, steps, phases, cutOff, limit);
  const movesFrom = (phase: number): Window => ({ first: -servers * phases, masses: row(steps, phase) });
  const chain = { steps, down: servers, boundary: { size: phases, movesFrom, start: arrivals.stationary } };
  const queuePlus = levelSums(stationaryLevels(chain, cutOff, limit), limit);
  return {
    system: queuePlus(coefficientRowSums(steps)),
    times(withError, mean) {
      const arrivedBefore = arrivalsAhead(station);
      const ahead = lazyBy((slots: number) => queuePlus(arrivedBefore(slots)));
      // The wait exceeds ks + r if the queue of s - 1 - r slots ago, and all who came since, fill k + 1 rounds.
      const tail = (x: number): number => ahead(time - 1 - (x % time)).tail((Math.floor(x / time) + 1) * servers - 1);
      const geometric = lazy(() => {
        const rounds = Array.from({ length: time }, (_, slots) => Math.ceil(ahead(slots).from / servers));
        return { from: time * rounds.reduce((a, b) => Math.max(a, b)), period: time, ratio: ahead(0).ratio ** servers };
      });
      const wait = integerLaw({ tail: (x) => withError(tail(x)), geometric, mean }, limit);
      return { wait, delay: shiftedLaw(wait, time) };
    },
  };
}

/** The arrivals ahead of a customer: those of so many earlier slots, and of its own. */
function arrivalsAhead({ arrivals, cutOff, limit }: MultiserverStation): (slots: number) => Matrix {
  const known = [aheadInSlot(arrivals)];
  return (slots) => {
    for (let last = known.length - 1; last < slots; last++) {
      limit.hold(slots * (4 * known[last].data.length + 200), "the law of the wait");
      known.push(seriesProduct(arrivals.matrices, known[last], 1, cutOff, limit));
    }
    return known[slots];
  };
}
