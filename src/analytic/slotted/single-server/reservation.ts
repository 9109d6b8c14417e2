/** The reservation discipline (Feyaerts 2014, chapter 6), for any number of reservations. */
import { polynomial } from "../../../numerics/complex.js";
import { AT_ZERO, capped, NOTHING, type Pmf, plus, scaled, total } from "../../../numerics/pmf/index.js";
import type { TruncatedLaw, TruncatedQueue } from "./truncation.js";

/** With more reservations than this, it pays to check first whether the limit on overtaking is ever reached. */
const MANY = 300;

/** The wait of the high class, from the law of all the work left at the end of a slot. */
export function waitOnReservations(backlog: Pmf, truncated: TruncatedQueue): Pmf {
  const { queue, counts, service } = truncated;
  const high = counts.of([0]);
  // The work in front of reservation j, j + 1, ...; past the last one it is all the work.
  let upTo: Pmf[] = Array.from(high, () => backlog);
  for (let j = queue.reservations; j >= 1; j--) {
    const work = workBeforeReservation(upTo, high, truncated);
    if (upTo.every((later) => isSame(later, work))) break;
    upTo = [work, ...upTo.slice(0, -1)];
  }
  const ahead = counts.aheadByPriority(0);
  return service.compose(upTo.map((work, i) => scaled(work, ahead[i])));
}

/**
 * With a = P(no high arrival) and G the sum over k >= 1 of P(k high arrivals) S^k V(j + k), the pgf V(j) of the work
 * before reservation j obeys (z - a) V(j) = G + (1 - load)(z - 1) + (S - 1) c, where c makes the right side vanish at a.
 */
function workBeforeReservation(later: readonly Pmf[], high: Pmf, { queue, service }: TruncatedQueue): Pmf {
  const none = high[0];
  const some = total(high.subarray(1));
  const at = (masses: Pmf): number => polynomial(masses, { re: none, im: 0 }).re;
  const taken = service.compose(Array.from(high, (mass, k) => (k === 0 ? NOTHING : scaled(later[k - 1], mass))));
  const idle = 1 - queue.load;
  const reachesPast = some === 0 ? 0 : Math.max(0, at(taken) / some - idle) / at(service.tails);
  const product = plus(plus(taken, service.pmf, reachesPast), Float64Array.of(0, idle));
  // From the highest power down: upwards, errors would grow by 1 / a with each step.
  const work = product.slice(1);
  for (let k = work.length - 2; k >= 0; k--) work[k] += none * work[k + 1];
  return work;
}

function isSame(a: Pmf, b: Pmf): boolean {
  return a.length === b.length && a.every((mass, k) => Math.abs(mass - b[k]) <= 4 * Number.EPSILON * mass);
}

/**
 * The wait of a low customer who finds `work`, and whom at most one high arrival per reservation overtakes. With fewer
 * overtakers it is a first passage, given by the hitting-time theorem; otherwise it is `work` plus that many services.
 */
export function overtakenAtMost(work: Pmf, unlimited: () => TruncatedLaw, truncated: TruncatedQueue): TruncatedLaw {
  const { queue, counts, service, arithmetic } = truncated;
  const most = queue.reservations;
  if (most > MANY) {
    const wait = unlimited();
    if (!wait.beyond && wait.masses.length <= most * queue.service.min) return wait;
  }
  const high = counts.of([0]);
  const arrivals = [AT_ZERO];
  const arrivalsIn = (slots: number): Pmf => {
    arithmetic.limit.hold(slots * most, "the wait of the low class");
    while (arrivals.length <= slots) arrivals.push(capped(arithmetic.add(arrivals[arrivals.length - 1], high), most));
    return arrivals[slots];
  };
  // One who finds no work cannot be overtaken, and is kept out of the subtraction below.
  let [weighted, extended]: Pmf[] = [work.map((mass, x) => mass * x), work.map((mass, x) => (x === 0 ? 0 : mass))];
  let [early, earlyExtended] = [NOTHING, NOTHING];
  for (let overtakers = 0; overtakers < most; overtakers++) {
    const ending = weighted.map((mass, t) => (t === 0 ? 0 : (mass * (arrivalsIn(t)[overtakers] ?? 0)) / t));
    early = plus(early, ending);
    earlyExtended = service.addTo(plus(earlyExtended, ending));
    weighted = service.addTo(weighted);
    extended = service.addTo(extended);
  }
  // This is the only subtraction. Its result and error are at most the probability that so many arrive in time.
  const ceiling = extended.map((mass, t) => mass * (arrivalsIn(t)[most] ?? 0));
  const late = extended.map((mass, t) => Math.min(ceiling[t], Math.max(0, mass - (earlyExtended[t] ?? 0))));
  const errors = extended.map((mass, t) => Math.min(ceiling[t], Number.EPSILON * (20 + 2 * t) * mass));
  return { masses: plus(plus(early, late), AT_ZERO, work[0]), errors };
}
