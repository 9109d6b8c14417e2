/** The busy period, and the cycle from the end of one busy period to the end of the next. */
import { distribution } from "../../../distributions/index.js";
import { NOTHING, type Pmf, plus, shiftPmf, total } from "../../../numerics/pmf/index.js";
import { compoundOf, type MeanVariance, meanVarianceOf, mixtureOf, sumOf } from "../../shared/mean-variance.js";
import { timeToAbsorption } from "./absorption.js";
import type { Cycle } from "./cycle.js";
import { firstPassageTime } from "./first-passage.js";
import type { TruncatedLaw } from "./truncation.js";

export function busyPeriod(cycle: Cycle): TruncatedLaw {
  const { atFirstService, queue, counts, service, arithmetic } = cycle;
  const law =
    queue.capacity === Infinity
      ? firstPassageTime(service.compound(atFirstService), service.compound(counts.all), arithmetic)
      : timeToEmpty([atFirstService], cycle);
  return { ...law, min: queue.service.min };
}

export function cycleLength(cycle: Cycle): TruncatedLaw {
  const law = cycle.queue.capacity === Infinity ? unlimitedCycle(cycle) : finiteCycle(cycle);
  return { ...law, min: 1 + cycle.queue.service.min };
}

/** The set-up counts as work. The work is followed slot by slot while the vacation can last; a first passage follows. */
function unlimitedCycle({ vacation, setup, counts, service, arithmetic }: Cycle): TruncatedLaw {
  const inflow = service.compound(counts.all);
  const switchOn = vacation.switchOnByTime();
  const ended = new Float64Array(switchOn.length);
  let work = NOTHING;
  switchOn.forEach((present, time) => {
    ended[time] = work[0];
    const started = total(present) > 0 ? setup.addTo(service.compound(present)) : NOTHING;
    work = plus(NOTHING, arithmetic.add(shiftPmf(plus(work, started), -1), inflow));
  });
  const rest = firstPassageTime(work, inflow, arithmetic);
  return { masses: plus(ended, shiftPmf(rest.masses, switchOn.length)), beyond: rest.beyond };
}

function finiteCycle(cycle: Cycle): TruncatedLaw {
  const firstServices: Pmf[] = [];
  for (let [time, present] of cycle.vacation.switchOnByTime().entries())
    for (const chance of cycle.setup.pmf) {
      firstServices[time] = plus(firstServices[time] ?? NOTHING, present, chance);
      present = cycle.afterSlot(present);
      time++;
    }
  return timeToEmpty(firstServices, cycle);
}

/** `firstServices[t][k]` is the probability that the first service starts at time t, with k in the system. */
function timeToEmpty(firstServices: readonly Pmf[], cycle: Cycle): TruncatedLaw {
  return timeToAbsorption(cycle, {
    inService: [],
    serverFree: firstServices,
    absorbed: (waiting) => waiting[0],
    startService: (waiting) => shiftPmf(waiting, -1),
    arrive: (waiting) => cycle.afterSlot(waiting),
    effort: cycle.arithmetic.effort,
    costPerPhase: 3000,
    what: "a busy period",
  });
}

/** Only for unlimited capacity. */
export function periodVariance(name: "busyPeriod" | "cycle", cycle: Cycle): number {
  const { queue, vacation, atFirstService } = cycle;
  const workOf = (present: Pmf): MeanVariance => compoundOf(meanVarianceOf(present), queue.service);
  if (name === "busyPeriod") return cycle.timeToClear(workOf(atFirstService)).variance;
  const setup = distribution(queue.setup);
  const parts = vacation.switchOnByTime().flatMap((present, time): [number, MeanVariance][] => {
    const chance = total(present);
    if (chance === 0) return [];
    const work = sumOf(setup, workOf(present.map((mass) => mass / chance)));
    return [[chance, sumOf({ mean: time, variance: 0 }, cycle.timeToClear(work))]];
  });
  return mixtureOf(parts).variance;
}
