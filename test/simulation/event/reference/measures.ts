/** What each measure comes to on a reference path, by its definition. */
import type { Quantity, Scalar } from "../../../../src/scenario/measures/measure.js";
import type { Customer, Outcome } from "./customer.js";
import { Network } from "./network.js";
import type { ReferencePath } from "./path.js";
import type { Interval, Station } from "./station.js";
import { compare, sum } from "./time.js";

/** Values with their weights. A scalar is their weighted mean. */
export type Sample = [value: number, weight: number][];

/** Intervals and events count if they lie in the window, and customers if they arrive in it. */
export interface Window {
  readonly from: number;
  readonly to: number;
}

type Subject = Partial<Quantity & Scalar>;
type Samples = Record<string, () => Sample | undefined>;

const once = (values: number[]): Sample => values.map((value) => [value, 1]);
const wasServed = ({ fate }: Customer): boolean => fate === "served" || fate === "collided";

/**
 * The sample of every measure that the reference knows, for one class or for all. The path must have been advanced to
 * each end of the window in turn. A sample is undefined if it needs more of the path than there is.
 */
export function samplesOf({ system }: ReferencePath, window: Window, subject: Subject): Samples {
  if (!(system instanceof Network)) return ofStation([system], window, subject);
  if (subject.station === undefined) return endToEnd(system, window, subject);
  const { covers, isOwn } = selection(system.customers, system.stations[0][0], window, subject);
  const attempts = system.attempts.filter(
    (one) => one.to === subject.station && isOwn(one) && covers(system.customers[one.number].arrived),
  );
  return {
    ...ofStation(system.stations[subject.station], window, subject),
    visits: () => [[attempts.length / system.customers.filter(({ arrived }) => covers(arrived)).length || 0, 1]],
  };
}

/** What the measures of a station and of a network have in common. All stations have the same intervals. */
export function selection(customers: Customer[], { intervals }: Station, window: Window, subject: Subject) {
  const covers = (time: number): boolean => time > window.from && time <= window.to;
  const isOwn = ({ classIndex }: { classIndex: number }): boolean => classIndex === (subject.class ?? classIndex);
  const measured = customers.filter((customer) => covers(customer.arrived) && isOwn(customer));
  const overTime = (value: (index: number) => number): Sample =>
    intervals.flatMap(({ from, to }, index): Sample => (covers(to) ? [[value(index), to - from]] : []));
  const rate = (times: number[]): Sample => [
    [times.filter(covers).length / sum(overTime(() => 1).map(([, duration]) => duration)), 1],
  ];
  /** Of those who have left. */
  const perCustomer =
    (value: (customer: Customer) => number, counts: (customer: Customer) => boolean = () => true) =>
    (): Sample =>
      once(measured.filter((one) => one.fate && counts(one)).map(value));
  const samples: Samples = {
    throughput: () => rate(customers.filter((one) => one.fate === "served" && isOwn(one)).map(({ left }) => left)),
    batchDelay: perCustomer(
      ({ group, arrived }) => Math.max(...group.map(({ left }) => left)) - arrived,
      (one) => one === one.group[0] && one.group.every(({ fate }) => fate === "served"),
    ),
  };
  return { covers, isOwn, measured, overTime, rate, perCustomer, samples };
}

function endToEnd({ customers, stations: [[first]] }: Network, window: Window, subject: Subject): Samples {
  const { isOwn, measured, overTime, perCustomer, samples } = selection(customers, first, window, subject);
  const presentIn = ({ from, to }: Interval): number =>
    customers.filter((one) => isOwn(one) && one.arrived <= from && (one.left ?? Infinity) >= to).length;
  const share = (counts: (outcome: Outcome) => boolean) => (): Sample | undefined =>
    measured.every(({ fate }) => fate) ? once(measured.map(({ outcome }) => +counts(outcome))) : undefined;
  return {
    ...samples,
    system: () => overTime((index) => presentIn(first.intervals[index])),
    delay: perCustomer(({ arrived, left }) => left - arrived, wasServed),
    failure: share((outcome) => outcome !== "success"),
    loss: share((outcome) => outcome === "loss"),
    abandonment: share((outcome) => outcome === "abandonment"),
    timeouts: share((outcome) => outcome === "timeouts"),
  };
}

function ofStation(replicas: Station[], window: Window, subject: Subject): Samples {
  const { count, batch } = replicas[0].server;
  const visits = replicas.flatMap(({ customers }) => customers);
  const { covers, isOwn, measured, overTime, rate, perCustomer, samples } = selection(
    visits,
    replicas[0],
    window,
    subject,
  );
  const own = (customers: Customer[]): number => customers.filter(isOwn).length;
  const hasStarted = ({ started }: Customer): boolean => started !== undefined;
  const delayOf = ({ admitted, left }: Customer): number => left - admitted.time;
  const batches = replicas.flatMap((replica) => replica.batches).filter(({ time }) => covers(time));

  const summed = (value: (interval: Interval) => number) => (): Sample =>
    overTime((index) => sum(replicas.map(({ intervals }) => value(intervals[index]))));
  const pooled = (value: (interval: Interval) => number) => (): Sample =>
    replicas.flatMap(({ intervals }) => overTime((index) => value(intervals[index])));
  const gaps = (timesOf: (customers: Customer[]) => number[]) => (): Sample =>
    replicas.flatMap(({ customers }) => {
      const times = timesOf(customers).sort((a, b) => a - b);
      return once(times.flatMap((time, i) => (i > 0 && covers(time) ? time - times[i - 1] : [])));
    });
  const periods = (busy: boolean) => (): Sample | undefined => {
    // The end of a busy period is known only once the next has begun.
    const all = replicas.map(changesOf);
    if (!all.every((changes) => changes.some((change) => change.busy && change.time > window.to))) return undefined;
    return all.flatMap((changes) =>
      once(changes.flatMap((one, i) => (one.busy === busy && covers(one.time) ? changes[i + 1].time - one.time : []))),
    );
  };

  return {
    ...samples,
    system: summed(({ waiting, serving }) => own(waiting) + own(serving)),
    queue: summed(({ waiting }) => own(waiting)),
    serving: summed(({ serving }) => own(serving)),
    orbit: summed(({ orbit }) => own(orbit)),
    work: pooled(({ work }) => sum(work) / 2),
    utilisation: pooled(({ serving, shares }) => sum(shares.filter((_, i) => isOwn(serving[i]))) / count),
    blocked: pooled(({ blocked }) => own(blocked) / count),
    down: pooled(({ down }) => down / count),
    asleep: pooled(({ asleep }) => +asleep),
    found: () => once(measured.map(({ found }) => found)),
    workFound: () => once(measured.map(({ workFound }) => workFound)),
    wait: perCustomer(({ admitted, started }) => started - admitted.time, hasStarted),
    delay: perCustomer(delayOf, wasServed),
    totalDelay: perCustomer(({ arrived, left }) => left - arrived, wasServed),
    slowdown: perCustomer(
      (one) => delayOf(one) / one.work,
      (one) => wasServed(one) && one.work > 0,
    ),
    preemptions: perCustomer(({ preemptions }) => preemptions, wasServed),
    loss: perCustomer(({ fate }) => +(fate === "refused" || fate === "collided")),
    abandonment: perCustomer(({ fate }) => +(fate === "abandoned")),
    blocking: perCustomer(({ refusals }) => +(refusals > 0)),
    attempts: perCustomer(({ refusals, admitted }) => refusals + (admitted ? 1 : 0)),
    answeredWithin: perCustomer((one) => +(hasStarted(one) && compare(one.started - one.arrived, subject.within) <= 0)),
    interarrival: gaps((customers) => customers.map(({ arrived }) => arrived)),
    interdeparture: gaps((customers) => customers.filter(wasServed).map(({ left }) => left)),
    busyPeriod: periods(true),
    idlePeriod: periods(false),
    batchSize: () => once(batches.map(({ size }) => size)),
    fill: () => once(batches.map(({ size }) => size / batch.max)),
    batchRate: () => rate(batches.map(({ time }) => time)),
  };
}

/** The starts of busy and idle periods, from the first service on. An idle period of length 0 does not count. */
function changesOf({ intervals, batches }: Station): { time: number; busy: boolean }[] {
  const starts = batches.map(({ time }) => ({ time, busy: true }));
  return [...starts, ...intervals.map(({ from, serving }) => ({ time: from, busy: serving.length > 0 }))]
    .sort((a, b) => a.time - b.time)
    .filter(({ busy }, i, all) => busy !== (all[i - 1]?.busy ?? false));
}
