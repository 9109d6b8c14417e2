/** The waits under a finite capacity, from the queue and the residual service time that a customer finds. */

import { lazy } from "../../../numerics/lazy.js";
import { addAt, convolvePower, EMPTY, PmfSum, plus, scaled, total, trim } from "../../../numerics/pmf/index.js";
import { finiteSequence } from "../../../numerics/structured/geometric-tail.js";
import { byTime, groupsOf } from "./decisions.js";
import type { AgedDecisions } from "./finite-capacity.js";
import { FiniteTransitions, type PmfsByAge } from "./finite-transitions.js";
import { advance, clipped, endOf, isNegligible, KERNEL_CUT_OFF, padded, WHAT } from "./joint-pmf.js";
import type { BatchStation } from "./station.js";
import { enter, grown, type OpenBatchesByWait, type WaitRates, withPostponed } from "./tagged-customer.js";
import { delayed } from "./workload-chain.js";

/** For each number of closed batches ahead: customers by (residual service, own batch so far up to `max`, phase). */
type ByPlace = (Float64Array | undefined)[];

/** Records customers with this queueing wait, whose own batch can grow for another `slots` slots. */
type Reach = (wait: number, own: Float64Array, slots: number) => void;

export function finiteWaits(station: BatchStation, decisions: AgedDecisions): WaitRates {
  const { max, capacity, width, service, limit } = station;
  const fitting = Math.floor(capacity / max);
  const time = fitting > 0 ? service(max).pmf() : Float64Array.of(1);
  const allServices = lazy(() => convolvePower(time, fitting, limit, KERNEL_CUT_OFF));
  const [queueing, prompt] = [new PmfSum(), new PmfSum()];
  const entriesByAge = arrivalsByAge(station, decisions).map((byPlace) => {
    const entries: OpenBatchesByWait = [];
    const reach: Reach = (wait, own, slots) => {
      const { filled, rest } = grown(station, own.subarray(0, width), slots);
      queueing.addOne(wait, total(own));
      prompt.addOne(wait, filled + total(own.subarray(width)));
      if (rest) enter(entries, wait, rest);
    };
    followFitting(station, byPlace.slice(0, fitting), time, reach);
    const last = byPlace[fitting];
    if (last) {
      const surelyFull = followLast(station, last, allServices(), reach);
      for (const tally of [queueing, prompt]) tally.add(surelyFull);
    }
    return entries;
  });
  const known = { queueing: finiteSequence(queueing.masses), prompt: finiteSequence(prompt.masses) };
  return withPostponed(station, known, () => entriesByAge.entries());
}

/** Batches that fit within the capacity never lose a customer. The services ahead are added by Horner's rule. */
function followFitting(station: BatchStation, byPlace: ByPlace, time: Float64Array, reach: Reach): void {
  const stride = station.width + station.phases;
  let ahead: Float64Array = new Float64Array(0);
  for (const arrivals of byPlace.toReversed()) {
    if (ahead.length === 0 && !arrivals) continue;
    const length = Math.max(ahead.length + (time.length - 1) * stride, arrivals?.length ?? 0);
    ahead = delayed(ahead, stride, time, station, length);
    if (arrivals) addAt(ahead, 0, arrivals);
    ahead = ahead.subarray(0, Math.ceil(trim(ahead, KERNEL_CUT_OFF * station.rate).length / stride) * stride);
  }
  for (let wait = 0; wait * stride < ahead.length; wait++) {
    reach(wait, ahead.subarray(wait * stride, (wait + 1) * stride), wait);
  }
}

/**
 * The capacity limits the last batch, but only until the next start. Returns, by their wait, the customers whose batch
 * then has so long to fill that the chance of its not filling is negligible.
 */
function followLast(station: BatchStation, arrivals: Float64Array, services: Float64Array, reach: Reach): Float64Array {
  const { max, capacity, width, phases, limit } = station;
  const stride = width + phases;
  const filling = station.fillTime(services.length);
  const long = services.slice().fill(0, 0, filling);
  const surelyFull = new PmfSum();
  for (let residual = 0; residual * stride < arrivals.length; residual++) {
    const own = arrivals.subarray(residual * stride, (residual + 1) * stride);
    if (isNegligible(own)) continue;
    const held = clipped(advance(own, station.arrivalsIn(residual), limit), phases, capacity % max);
    for (const [slots, chance] of services.subarray(0, filling).entries()) {
      if (chance > 0) reach(residual + slots, scaled(held, chance), slots);
    }
    limit.spend(services.length, WHAT);
    surelyFull.add(long, residual, total(held));
  }
  return surelyFull.masses;
}

/** Accepted customers, by the age of their own batch at the end of their slot. */
function arrivalsByAge(station: BatchStation, { starts, idleByAge, fullByAge }: AgedDecisions): ByPlace[] {
  const { max, capacity, width, phases, slot, timeout = 0, service, limit } = station;
  const periods = new FiniteTransitions(station);
  const started = byTime(groupsOf(station, starts));
  const fullTime = capacity >= max ? service(max).pmf() : new Float64Array(0);
  const shortest = capacity >= max ? service(max).time.min : 0;
  const longest = Math.max(1, started.length / phases, fullTime.length);
  const stride = width + phases;
  const byAge = Array.from({ length: timeout + 1 }, (): ByPlace => []);
  let held = 0;
  const cell = (age: number, place: number): Float64Array => {
    const byPlace = byAge[place * shortest + age >= timeout ? timeout : age];
    if (!byPlace[place]) limit.hold(2 * ++held * longest * stride, WHAT);
    byPlace[place] ??= new Float64Array(longest * stride);
    return byPlace[place];
  };

  /** Places the arrivals of a slot that begins with this queue, a batch at a time. */
  const admit = (queue: Float64Array, age: number, residual: number): void => {
    limit.spend(5 * queue.length * (endOf(slot) + 10), WHAT);
    for (const [at, share] of queue.entries()) {
      if (share === 0) continue;
      const waiting = Math.floor(at / phases);
      const { masses } = slot[at % phases];
      const most = Math.min(capacity, waiting + masses.length / phases - 1);
      for (let place = Math.floor(waiting / max); place * max < most; place++) {
        const before = waiting - place * max;
        const target = cell(before > 0 ? age + 1 : 0, place);
        const places = Math.min(max, capacity - place * max);
        for (let count = Math.max(1, 1 - before); count * phases < masses.length; count++) {
          const size = Math.min(places, before + count);
          const customers = share * (size - Math.max(0, before));
          for (let phase = 0; phase < phases; phase++) {
            target[residual * stride + size * phases + phase] += customers * masses[count * phases + phase];
          }
        }
      }
    }
  };

  let queues: PmfsByAge = [];
  for (let residual = longest - 1; residual >= 0; residual--) {
    queues = periods.step(queues, capacity);
    join(queues, [started.subarray((residual + 1) * phases, (residual + 2) * phases)], 1, phases);
    join(queues, fullByAge, fullTime[residual + 1] ?? 0, phases);
    if (residual === 0) join(queues, idleByAge, 1, phases);
    for (const [age, queue] of queues.entries()) if (queue) admit(queue, age, residual);
  }
  return byAge;
}

function join(queues: PmfsByAge, more: PmfsByAge, weight: number, phases: number): void {
  for (const [age, law] of more.entries()) {
    if (!law || weight === 0) continue;
    queues[age] = plus(queues[age] ?? EMPTY, padded(law, phases), weight);
  }
}
