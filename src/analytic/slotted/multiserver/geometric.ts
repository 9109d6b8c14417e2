/** The D-BMAP/Geo/c queue: its contents and waits, from the chain of the customers who remain after a slot. */

import { binomialWindow } from "../../../numerics/pmf/index.js";
import { type LevelSum, levelSums } from "../../../numerics/structured/level-sum.js";
import { onesColumn, seriesProduct } from "../../../numerics/structured/matrix-series.js";
import { stationaryLevels } from "../../../numerics/structured/mg1-type.js";
import { extrapolatedTail, integerLaw } from "../../shared/integer-law.js";
import type { Value } from "../../solver.js";
import { remainingChain } from "./geometric-chain.js";
import { aheadInSlot, type MultiserverLaws, type MultiserverStation } from "./station.js";

export function geometricService(station: MultiserverStation): MultiserverLaws {
  const { servers, time, arrivals, floor, cutOff, limit } = station;
  const remainingPlus = levelSums(stationaryLevels(remainingChain(station), cutOff, limit), limit);
  return {
    system: remainingPlus(seriesProduct(arrivals.matrices, onesColumn(arrivals.phases), 1, 0, limit)),
    times(withError, mean) {
      const ahead = remainingPlus(aheadInSlot(arrivals));
      const ends = 1 / time;
      const ratio = Math.exp(servers * Math.log1p(ends * (ahead.ratio - 1)));
      const waits = extrapolatedTail((slots) => withError(stillWaiting(station, ahead, slots)), ratio, floor);
      let present = 1;
      const nextDelayTail = (slots: number): Value => {
        limit.spend(100, "the law of the delay");
        if (slots > 0) present += ends * (waits.tail(slots - 1).value - present);
        return slots === 0 ? { value: 1, error: 0 } : withError(present);
      };
      const wait = integerLaw({ ...waits, mean }, limit);
      const plus = ({ value, error }: Value, constant: number): Value => ({ value: value + constant, error });
      const delay = integerLaw(
        {
          ...extrapolatedTail(nextDelayTail, Math.max(ratio, 1 - ends), floor),
          mean: () => plus(mean(), time),
          variance: () => plus(wait.variance(), time * (time - 1)),
        },
        limit,
      );
      return { wait, delay };
    },
  };
}

/** P(wait > slots): all servers were busy throughout, and c or more of those ahead are still there. */
function stillWaiting({ servers, time, cutOff, limit }: MultiserverStation, ahead: LevelSum, slots: number): number {
  const { first, masses } = binomialWindow(servers * slots, 1 / time, cutOff);
  limit.spend(60 * masses.length + 500, "the law of the wait");
  let sum = 0;
  for (let k = 0; k < masses.length; k++) sum += masses[k] * ahead.tail(servers - 1 + first + k);
  return sum;
}
