/**
 * The D-BMAP/D/c queue (Gao, Wittevrongel and Bruneel). Exactly the customers now in service have left one service time
 * s later. So, observed every s slots, the queue is a random walk: it gains the arrivals of s slots and loses c.
 */

import { lazy, lazyBy, sequence } from "../../../numerics/lazy.js";
import { identity, type Matrix, row } from "../../../numerics/matrix.js";
import type { Window } from "../../../numerics/pmf/index.js";
import { levelSums } from "../../../numerics/structured/level-sum.js";
import { coefficientRowSums, seriesProduct } from "../../../numerics/structured/matrix-series.js";
import { stationaryLevels } from "../../../numerics/structured/mg1-type.js";
import { integerLaw } from "../../shared/integer-law.js";
import { scaledLaw } from "../../shared/laws.js";
import { aheadInSlot, type MultiserverLaws, type MultiserverStation } from "./station.js";

/** The least cost, in operations, of adding the arrivals of one slot. */
const SLOT_COST = 3000;

export function constantService(station: MultiserverStation): MultiserverLaws {
  const { servers, time, arrivals, cutOff, limit } = station;
  const { phases } = arrivals;
  limit.spend(SLOT_COST * time, "a service time of so many slots");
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
      return { wait, delay: scaledLaw(wait, 1, time) };
    },
  };
}

/** The arrivals ahead of a customer: those of a number of earlier slots, and those ahead of it in its own. */
function arrivalsAhead({ arrivals, cutOff, limit }: MultiserverStation): (slots: number) => Matrix {
  let held = 0;
  return sequence(aheadInSlot(arrivals), (later) => {
    held += 4 * later.data.length + 200;
    limit.hold(held, "the law of the wait");
    return seriesProduct(arrivals.matrices, later, 1, cutOff, limit);
  });
}
