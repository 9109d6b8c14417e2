/** Mean waits by class under `priority` and `lifo` with activation and unlimited capacity, after Cobham (1954). */
import { pmfMoment, total } from "../../../numerics/pmf/index.js";
import type { Cycle } from "./cycle.js";
import { rateOf } from "./queue.js";
import { residualVacation } from "./residual-vacation.js";

/**
 * A wait is the time until the server next chooses, plus the services of those who were waiting and stay in front
 * (by Little's law), of those in front in the same slot, and of those who overtake meanwhile (by Wald's identity).
 */
export function meanWaits(cycle: Cycle): number[] {
  const { queue, counts } = cycle;
  const waits: number[] = [];
  for (const [tagged, rate] of queue.rates.entries()) {
    if (rate === 0) {
      waits.push(0);
      continue;
    }
    const { earlier, ahead, later } = counts.precedence(tagged);
    const found = total(earlier.filter((c) => c !== tagged).map((c) => queue.rates[c] * waits[c]));
    const inProportion = rateOf(queue, later) + (earlier.includes(tagged) ? rate : 0);
    const fixed = untilNextChoice(tagged, cycle) + queue.service.mean * (found + pmfMoment(ahead));
    waits.push(fixed / (1 - queue.service.mean * inProportion));
  }
  return waits;
}

function untilNextChoice(tagged: number, cycle: Cycle): number {
  const { service, setup } = cycle;
  const onVacation = (["empty", "accumulating"] as const).map((phase) => {
    const slots = residualVacation(phase, tagged, cycle).map(total);
    return pmfMoment(slots) + total(slots) * pmfMoment(setup.pmf);
  });
  const perCycle = total(onVacation) + pmfMoment(setup.tails);
  return perCycle * cycle.cyclesPerSlot() + pmfMoment(service.tails) / cycle.slotsPerService();
}
