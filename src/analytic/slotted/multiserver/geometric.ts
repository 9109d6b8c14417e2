import { binomialWindow } from "../../../numerics/pmf/index.js";
import { steadyLevels } from "../../../numerics/structured/levels.js";
import { afterOneSlot, aheadInSlot, noArrivals } from "../../../numerics/structured/matrix-series.js";
import { extrapolatedTail, integerLaw } from "../../shared/integer-law.js";
import type { Value } from "../../solver.js";
import { type Content, contentsOf } from "./content.js";
import type { Station, SteadyState } from "./station.js";
import { stayersWalk } from "./stayers.js";

export function geometricService(station: Station): SteadyState {
  const { servers, time, arrivals, floor, cutOff, limit } = station;
  const stayersPlus = contentsOf(steadyLevels(stayersWalk(station), cutOff, limit), limit);
  return {
    system: stayersPlus(afterOneSlot(arrivals, noArrivals(arrivals.phases), 1, 0, limit)),
    times(measured, mean) {
      const ahead = stayersPlus(aheadInSlot(arrivals));
      const ends = 1 / time;
      const ratio = Math.exp(servers * Math.log1p(ends * (ahead.ratio - 1)));
      const waits = extrapolatedTail((slots) => measured(stillWaiting(station, ahead, slots)), ratio, floor);
      let present = 1;
      const nextDelayTail = (slots: number): Value => {
        limit.spend(100, "the law of the delay");
        if (slots > 0) present += ends * (waits.tail(slots - 1).value - present);
        return slots === 0 ? { value: 1, error: 0 } : measured(present);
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

/** P(wait > slots): all servers were busy for so long, and c or more of those ahead are still there. */
function stillWaiting({ servers, time, cutOff, limit }: Station, ahead: Content, slots: number): number {
  const { first, masses } = binomialWindow(servers * slots, 1 / time, cutOff);
  limit.spend(60 * masses.length + 500, "the law of the wait");
  let sum = 0;
  for (let k = 0; k < masses.length; k++) sum += masses[k] * ahead.tail(servers - 1 + first + k);
  return sum;
}
