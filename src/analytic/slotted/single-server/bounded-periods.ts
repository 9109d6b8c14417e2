/** The busy period and the whole cycle with finite room, slot by slot. */
import { mix, NOTHING, type Pmf, plus, scaled, shiftPmf, total } from "../../../numerics/pmf/index.js";
import { rounded } from "../../shared/values.js";
import { ageing } from "./ageing.js";
import type { Cycle } from "./cycle.js";
import type { TruncatedLaw, TruncatedQueue } from "./truncation.js";
import { afterSlot } from "./vacation.js";

export function boundedBusyPeriod({ atFirstService, truncated }: Cycle): TruncatedLaw {
  return { ...timeToEmpty([atFirstService], truncated), min: truncated.queue.service.min };
}

export function boundedCycle({ vacation, setup, truncated }: Cycle): TruncatedLaw {
  const firstServices: Pmf[] = [];
  for (let [time, present] of vacation.switchOnByTime().entries())
    for (const chance of setup.pmf) {
      firstServices[time] = plus(firstServices[time] ?? NOTHING, present, chance);
      present = afterSlot(present, truncated);
      time++;
    }
  return { ...timeToEmpty(firstServices, truncated), min: 1 + truncated.queue.service.min };
}

/** `openings[t]` is the part of the law of `system` with which the first service starts at time t. */
function timeToEmpty(firstServices: readonly Pmf[], truncated: TruncatedQueue): TruncatedLaw {
  const { limit, effort, tolerance } = truncated.arithmetic;
  const { ends, goesOn } = ageing(truncated.queue.time, truncated.arithmetic);
  const last = ends.length - 1;
  const stopAt = limit.remaining - effort;
  const masses: number[] = [];
  // The law of `queue` at the end of a slot, by the age of the service in that slot.
  let byAge: Pmf[] = Array.from(ends, () => NOTHING);
  for (let time = 0; ; time++) {
    limit.spend(3000 * ends.length, "a busy period");
    const free = mix([
      NOTHING,
      firstServices[time] ?? NOTHING,
      ...byAge.map((waiting, age) => scaled(waiting, ends[age])),
    ]);
    masses.push(free[0]);
    const older = byAge.map((waiting, age) => scaled(waiting, goesOn[age]));
    const next = [shiftPmf(free, -1), ...older.slice(0, last)];
    next[last] = plus(next[last], older[last]);
    const busy = total(next.map(total));
    if (time >= firstServices.length - 1) {
      if (busy <= tolerance / 100) return { masses: Float64Array.from(masses) };
      if (limit.remaining < stopAt)
        return { masses: Float64Array.from(masses), beyond: rounded(busy, 1e-15 * masses.length) };
    }
    byAge = next.map((waiting) => afterSlot(waiting, truncated));
  }
}
