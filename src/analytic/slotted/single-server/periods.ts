/** The busy period and the whole cycle, with unlimited room. */
import { distribution } from "../../../distributions/index.js";
import { shiftPmf, total } from "../../../numerics/pmf/index.js";
import {
  compoundOf,
  type MeanVariance,
  meanVarianceOf,
  mixtureOf,
  passageOf,
  sumOf,
} from "../../shared/mean-variance.js";
import { NOTHING, plus } from "./arithmetic.js";
import type { Cycle } from "./cycle.js";
import { passage } from "./passage.js";
import type { Masses, Setting } from "./refinement.js";

export function busyPeriod({ opening, setting: { queue, counts, service, arithmetic } }: Cycle): Masses {
  return { ...passage(service.compound(opening), service.compound(counts.all), arithmetic), min: queue.service.min };
}

export function busyPeriodVariance({ opening, setting }: Cycle): number {
  return timeToClear(compoundOf(meanVarianceOf(opening), setting.queue.service), setting).variance;
}

/** The set-up counts as work. The walk is stepped for as long as the server may still switch on, and then let run. */
export function wholeCycle({ sleep, setup, setting: { queue, counts, service, arithmetic } }: Cycle): Masses {
  const inflow = service.compound(counts.all);
  const waking = sleep.wakingByTime();
  const ended = new Float64Array(waking.length);
  let work = NOTHING;
  waking.forEach((present, time) => {
    ended[time] = work[0];
    const started = total(present) > 0 ? setup.addTo(service.compound(present)) : NOTHING;
    work = plus(NOTHING, arithmetic.add(shiftPmf(plus(work, started), -1), inflow));
  });
  const rest = passage(work, inflow, arithmetic);
  return { masses: plus(ended, shiftPmf(rest.masses, waking.length)), beyond: rest.beyond, min: 1 + queue.service.min };
}

export function cycleVariance({ sleep, setting }: Cycle): number {
  const setup = distribution(setting.queue.setup);
  const parts = sleep.wakingByTime().flatMap((present, time): [number, MeanVariance][] => {
    const chance = total(present);
    if (chance === 0) return [];
    const work = sumOf(setup, compoundOf(meanVarianceOf(present.map((mass) => mass / chance)), setting.queue.service));
    return [[chance, sumOf({ mean: time, variance: 0 }, timeToClear(work, setting))]];
  });
  return mixtureOf(parts).variance;
}

function timeToClear(work: MeanVariance, { queue, counts }: Setting): MeanVariance {
  return passageOf(work, compoundOf(meanVarianceOf(counts.all), queue.service));
}
