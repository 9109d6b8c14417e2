/** What each measure comes to on a reference path, by its definition. */
import type { Quantity, Scalar } from "../../../../src/scenario/measures/measure.js";
import type { Customer } from "./customer.js";
import type { Interval, ReferencePath } from "./path.js";
import { compare, sum } from "./time.js";

/** Values with their weights. A scalar is their weighted mean. */
export type Sample = [value: number, weight: number][];

/** Intervals and events count if they lie in the window, and customers if they arrive in it. */
export interface Window {
  readonly from: number;
  readonly to: number;
}

/**
 * The sample of every measure that the reference knows, for one class or for all. The path must have been advanced to
 * each end of the window in turn. A sample is undefined if it needs more of the path than there is.
 */
export function samplesOf(
  path: ReferencePath,
  window: Window,
  { class: selected, within }: Partial<Quantity & Scalar>,
): Record<string, () => Sample | undefined> {
  const { count, batch } = path.model.server;
  const covers = (time: number): boolean => time > window.from && time <= window.to;
  const isOwn = ({ classIndex }: Customer): boolean => classIndex === (selected ?? classIndex);
  const own = (customers: Customer[]): number => customers.filter(isOwn).length;
  const wasServed = ({ fate }: Customer): boolean => fate === "served" || fate === "collided";
  const once = (values: number[]): Sample => values.map((value) => [value, 1]);
  const rate = (times: number[]): Sample => [[times.filter(covers).length / (window.to - window.from), 1]];
  const gaps = (times: number[]): Sample =>
    once(times.toSorted((a, b) => a - b).flatMap((time, i, all) => (i > 0 && covers(time) ? time - all[i - 1] : [])));

  const overTime = (value: (interval: Interval) => number) => (): Sample =>
    path.intervals.filter(({ to }) => covers(to)).map((interval) => [value(interval), interval.to - interval.from]);
  const measured = path.customers.filter((customer) => covers(customer.arrived) && isOwn(customer));
  const perCustomer =
    (value: (customer: Customer) => number, counts: (customer: Customer) => boolean = () => true) =>
    (): Sample | undefined =>
      measured.every(({ fate }) => fate) ? once(measured.filter(counts).map(value)) : undefined;
  const periods = (busy: boolean) => (): Sample | undefined => {
    // The end of a busy period is known only once the next has begun.
    const changes = changesOf(path.intervals);
    if (!changes.some((change) => change.busy && change.time > window.to)) return undefined;
    return once(
      changes.flatMap((change, i) =>
        change.busy === busy && covers(change.time) ? changes[i + 1].time - change.time : [],
      ),
    );
  };
  const delayOf = ({ admitted, left }: Customer): number => left - admitted.time;
  const batches = path.station.batches.filter(({ time }) => covers(time));

  return {
    system: overTime(({ waiting, serving }) => own(waiting) + own(serving)),
    queue: overTime(({ waiting }) => own(waiting)),
    serving: overTime(({ serving }) => own(serving)),
    orbit: overTime(({ orbit }) => own(orbit)),
    work: overTime(({ work }) => sum(work) / 2),
    utilisation: overTime(({ serving, shares }) => sum(shares.filter((_, i) => isOwn(serving[i]))) / count),
    down: overTime(({ down }) => down / count),
    asleep: overTime(({ asleep }) => +asleep),
    found: perCustomer(({ found }) => found),
    workFound: perCustomer(({ workFound }) => workFound),
    wait: perCustomer(({ admitted, started }) => started - admitted.time, wasServed),
    delay: perCustomer(delayOf, wasServed),
    totalDelay: perCustomer(({ arrived, left }) => left - arrived, wasServed),
    slowdown: perCustomer(
      (one) => delayOf(one) / one.work,
      (one) => wasServed(one) && one.work > 0,
    ),
    preemptions: perCustomer(({ preemptions }) => preemptions, wasServed),
    batchDelay: perCustomer(
      ({ group, arrived }) => Math.max(...group.map(({ left }) => left)) - arrived,
      (one) => one === one.group[0] && one.group.every(({ fate }) => fate === "served"),
    ),
    loss: perCustomer(({ fate }) => +(fate === "refused" || fate === "collided")),
    abandonment: perCustomer(({ fate }) => +(fate === "abandoned")),
    blocking: perCustomer(({ refusals }) => +(refusals > 0)),
    attempts: perCustomer(({ refusals, admitted }) => refusals + (admitted ? 1 : 0)),
    answeredWithin: perCustomer((one) => +(wasServed(one) && compare(one.started - one.arrived, within) <= 0)),
    throughput: () => rate(path.customers.filter((one) => one.fate === "served" && isOwn(one)).map(({ left }) => left)),
    interarrival: () => gaps(path.customers.map(({ arrived }) => arrived)),
    interdeparture: () => gaps(path.customers.filter(wasServed).map(({ left }) => left)),
    busyPeriod: periods(true),
    idlePeriod: periods(false),
    batchSize: () => once(batches.map(({ size }) => size)),
    fill: () => once(batches.map(({ size }) => size / batch.max)),
    batchRate: () => rate(batches.map(({ time }) => time)),
  };
}

/** The starts of busy and idle periods, from the first service on. An idle period of length 0 does not count. */
function changesOf(intervals: Interval[]): { time: number; busy: boolean }[] {
  return intervals
    .filter(({ from, to, serving }) => serving.length > 0 || to > from)
    .map(({ from, serving }) => ({ time: from, busy: serving.length > 0 }))
    .filter(({ busy }, i, all) => busy !== (all[i - 1]?.busy ?? false));
}
