/** The laws of `wait` and `delay` under FIFO, by following a tagged customer from the slot of its arrival. */

import { SPARSE_COST, SparseMatrix } from "../../../numerics/markov/sparse.js";
import { tails, total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { CyclePhase } from "../../../scenario/measures/measure.js";
import { ABSORBED } from "../../shared/phase-type/phases.js";
import type { MarkedArrivals } from "./admission.js";
import { withAvailability } from "./availability.js";
import { CustomersAhead } from "./customers-ahead.js";
import { RemainingVacation } from "./remaining-vacation.js";
import type { SolvedChain } from "./steady-state.js";
import type { VacationVisits } from "./vacation.js";

/** Accepted customers per slot, by the number of slots that they wait or stay. */
interface CustomersByTime {
  readonly masses: Float64Array;
  /** The customers who were dropped by truncation. They would have waited long. */
  readonly dropped: number;
}

interface CustomersByWait extends CustomersByTime {
  /** `[wait × availability states + state]`: jointly with the availability state in the first slot of service. */
  readonly starts: readonly number[];
}

/** The waits of the marked customers who arrive in a slot of this `phase`, or of any. */
export function fifoWaits(
  solved: SolvedChain,
  marking: MarkedArrivals,
  phase: CyclePhase | undefined,
  tolerance: number,
  limit: WorkLimit,
): CustomersByWait {
  const { modes, availability, departureInterval, rate, service } = solved;
  const visits = vacationVisits(solved, phase);
  const length = longestAhead(solved, tolerance);
  const customers = new CustomersAhead(solved, length, limit);
  const vacation =
    modes && visits.length > 0 ? new RemainingVacation(solved, modes, visits, marking, limit) : undefined;
  const slots = length * departureInterval + service.phases.length;
  const inQueue = slots * (customers.overhead + (customers.cost * length) / 2);
  const what = `following a customer past up to ${length} others, for some ${Math.round(slots)} slots,`;
  limit.foresee(inQueue + (vacation ? vacation.cost * vacationSlots(solved, tolerance) : 0), what);
  const places = Math.min(solved.capacity, solved.source.moves.length);
  limit.spend(solved.levels.length * solved.chain.phases * (4 * places + 30), "finding who is ahead of a customer");
  enter(customers, solved, marking, phase);
  const negligible = (tolerance * Math.min(rate, 1 / departureInterval)) / (10 * length);
  const starts: number[] = [];
  const masses: number[] = [];
  const isOnVacation = (): boolean => vacation !== undefined && vacation.remaining > tolerance;
  do {
    customers.advance();
    if (isOnVacation()) vacation?.step((state, ahead, mass) => customers.add(state, ahead, mass));
    const started = customers.start(negligible);
    for (let state = 0; state < availability.states; state++) starts.push(started[state]);
    masses.push(total(started));
  } while (!customers.isEmpty || isOnVacation());
  return { starts, masses: Float64Array.from(masses), dropped: customers.dropped + (vacation?.remaining ?? 0) * rate };
}

/** Adds the customer's own service, which begins in the availability state in which the wait ended. */
export function fifoDelays(
  { service, availability }: SolvedChain,
  { starts, masses, dropped }: CustomersByWait,
  tolerance: number,
  limit: WorkLimit,
): CustomersByTime {
  const done = service.phases.length;
  const progress = new SparseMatrix();
  for (const [phase, { stays, leaves, next }] of service.phases.entries()) {
    progress.add(phase, phase, stays);
    progress.add(phase, next === ABSORBED ? done : next, leaves);
  }
  const slot = withAvailability(progress, done, availability);
  const negligible = tolerance * total(masses);
  const delays = [0];
  let [serving, spare] = [0, 1].map(() => new Float64Array((done + 1) * availability.states));
  for (let time = 0; time < masses.length || total(serving) > negligible; time++) {
    limit.spend(SPARSE_COST * slot.size + 3 * serving.length + 100, "following a customer through its service");
    for (let state = 0; time < masses.length && state < availability.states; state++) {
      for (const [phase, chance] of service.initial[1])
        serving[phase * availability.states + state] += chance * starts[time * availability.states + state];
    }
    slot.addVectorTimes(serving, spare.fill(0));
    [serving, spare] = [spare, serving];
    delays.push(total(serving.subarray(done * availability.states)));
    serving.fill(0, done * availability.states);
  }
  return { masses: Float64Array.from(delays), dropped: dropped + total(serving) };
}

/** Adds the marked customers who arrive outside vacations, with the state at the start of their slot. */
function enter(
  customers: CustomersAhead,
  { levels, source, availability, capacity, chain }: SolvedChain,
  { places }: MarkedArrivals,
  phase: CyclePhase | undefined,
): void {
  const states = chain.phases / source.phases;
  const masses = new Float64Array(source.moves.length);
  for (const [queue, shares] of levels.entries()) {
    const most = Math.min(capacity - queue, masses.length);
    for (let state = 0; state < states; state++) {
      if (phase !== undefined && phase !== (state < availability.states ? "empty" : "busy")) continue;
      masses.fill(0);
      for (let from = 0; from < source.phases; from++) {
        const [share, marked] = [shares[state * source.phases + from], places[from]];
        if (share > 0) for (let place = 0; place < most; place++) masses[place] += share * marked[place];
      }
      for (let place = 0; place < most; place++) customers.add(state, queue + place, masses[place]);
    }
  }
}

function vacationVisits({ vacation }: SolvedChain, phase: CyclePhase | undefined): VacationVisits["visits"] {
  if (!vacation || phase === "busy") return [];
  if (phase === "empty") return vacation.visits.slice(0, 1);
  return phase ? [new Map(), ...vacation.visits.slice(1)] : vacation.visits;
}

/** A number of customers ahead that is reached with negligible probability. */
function longestAhead({ levels, vacation, source, capacity, rate }: SolvedChain, tolerance: number): number {
  const shares = Array.from({ length: Math.max(levels.length, vacation?.visits.length ?? 0) }, (_, queue) =>
    total([levels[queue] ?? [], ...(vacation?.visits[queue]?.values() ?? [])].map(total)),
  );
  const queue = tails(shares).findIndex((above) => above <= tolerance * Math.min(1, rate));
  return Math.min(capacity, queue + source.moves.length);
}

/** An estimate of the slots after which nearly every vacation has ended. */
function vacationSlots({ modes, rate }: SolvedChain, tolerance: number): number {
  if (!modes) return 0;
  const oldest = modes.list.reduce((age, mode) => Math.max(age, mode.age), 0);
  return oldest > 0 || modes.threshold === 1 ? oldest + 1 : (modes.threshold - Math.log(tolerance)) / rate;
}
