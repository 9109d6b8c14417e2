/** The busy period and the whole cycle, with unlimited room. */
import { distribution } from "../../../distributions/index.js";
import { NOTHING, plus, shiftPmf, total } from "../../../numerics/pmf/index.js";
import {
  compoundOf,
  type MeanVariance,
  meanVarianceOf,
  mixtureOf,
  passageOf,
  sumOf,
} from "../../shared/mean-variance.js";
import type { Cycle } from "./cycle.js";
import { firstPassageTime } from "./first-passage.js";
import type { TruncatedLaw, TruncatedQueue } from "./truncation.js";

export function busyPeriod({ atFirstService, truncated: { queue, counts, service, arithmetic } }: Cycle): TruncatedLaw {
  return {
    ...firstPassageTime(service.compound(atFirstService), service.compound(counts.all), arithmetic),
    min: queue.service.min,
  };
}

export function busyPeriodVariance({ atFirstService, truncated }: Cycle): number {
  return timeToClear(compoundOf(meanVarianceOf(atFirstService), truncated.queue.service), truncated).variance;
}

/** The set-up counts as work. The walk is stepped for as long as the server may still switch on, and then let run. */
export function cycleLength({
  vacation,
  setup,
  truncated: { queue, counts, service, arithmetic },
}: Cycle): TruncatedLaw {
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
  return {
    masses: plus(ended, shiftPmf(rest.masses, switchOn.length)),
    beyond: rest.beyond,
    min: 1 + queue.service.min,
  };
}

export function cycleVariance({ vacation, truncated }: Cycle): number {
  const setup = distribution(truncated.queue.setup);
  const parts = vacation.switchOnByTime().flatMap((present, time): [number, MeanVariance][] => {
    const chance = total(present);
    if (chance === 0) return [];
    const work = sumOf(
      setup,
      compoundOf(meanVarianceOf(present.map((mass) => mass / chance)), truncated.queue.service),
    );
    return [[chance, sumOf({ mean: time, variance: 0 }, timeToClear(work, truncated))]];
  });
  return mixtureOf(parts).variance;
}

function timeToClear(work: MeanVariance, { queue, counts }: TruncatedQueue): MeanVariance {
  return passageOf(work, compoundOf(meanVarianceOf(counts.all), queue.service));
}
