import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { capped, cumulative, mix, NOTHING, type Pmf, plus, scaled, tails, total } from "../../../numerics/pmf/index.js";
import { skipFreeVisits } from "../../../numerics/structured/scalar-ramaswami.js";
import type { CyclePhase } from "../../../scenario/measures/measure.js";
import { DurationPmf } from "./duration.js";
import { residualVacation } from "./residual-vacation.js";
import { TruncatedQueue } from "./truncation.js";
import { SlottedVacation } from "./vacation.js";

const PHASES: readonly CyclePhase[] = ["empty", "accumulating", "busy"];

/**
 * A regeneration cycle, from the end of one busy period to the end of the next, with the queue embedded at service
 * starts. Slots of the empty and accumulating phases are counted per cycle. Those of the busy phase are counted per
 * service, since in overload the length of a cycle may overflow.
 */
export class Cycle extends TruncatedQueue {
  readonly vacation = new SlottedVacation(this, this.trigger);
  readonly setup = new DurationPmf(this.queue.setup, this.arithmetic);
  /** The law of `system` when the server switches on, and when the first service starts. */
  readonly accumulated = mix(this.vacation.switchOn);
  readonly atFirstService = this.afterArrivals(this.accumulated, this.setup.pmf);
  /** The mean number of service starts in a cycle, by the number left waiting, times `scale`. */
  private readonly starts = skipFreeVisits(
    tails(this.atFirstService),
    this.arithmetic.compound(this.service.pmf, this.counts.all),
    this.arithmetic.floor,
    this.arithmetic.limit,
    this.queue.capacity,
  );
  /** The law of `queue` just after a service has started. */
  readonly leftWaiting = scaled(this.starts.visits, 1 / total(this.starts.visits));
  readonly cyclesPerService = this.starts.scale / total(this.starts.visits);

  /** The mean number of slots of a phase, by the number waiting. */
  readonly occupancy = lazyBy((phase: CyclePhase): Pmf => {
    if (phase === "empty") return Float64Array.of(this.vacation.emptySlots);
    if (phase === "busy") return this.afterArrivals(this.leftWaiting, this.service.tails);
    return plus(this.vacation.occupancy(), this.afterArrivals(this.accumulated, this.setup.tails));
  });
  readonly slotsPerService = lazy(() => total(this.overAllPhases(this.occupancy)));
  readonly cyclesPerSlot = (): number => this.cyclesPerService / this.slotsPerService();
  /** The law of `queue`. */
  readonly waiting = lazy(() => scaled(this.overAllPhases(this.occupancy), 1 / this.slotsPerService()));
  /** The wait under `fifo` of the accepted arrivals of a phase. */
  readonly wait = lazyBy(([phase, tagged]: [CyclePhase, number | undefined]) => this.waitIn(phase, tagged), String);

  override get share(): number {
    return this.vacation.share;
  }

  /** Sums over the phases what `inPhase` counts, per service. */
  overAllPhases(inPhase: (phase: CyclePhase) => Pmf): Pmf {
    const weights = PHASES.map((phase) => (phase === "busy" ? 1 : this.cyclesPerService));
    return mix(PHASES.map(inPhase), weights);
  }

  /** The shares of a class's arrivals that are lost and accepted. Each is summed separately, since either may be tiny. */
  admission(tagged: number | undefined): { lost: number; accepted: number } {
    const { queue, counts } = this;
    if (queue.capacity === Infinity) return { lost: 0, accepted: 1 };
    const ahead = counts.ahead(tagged);
    const notFull = this.waiting().subarray(0, queue.capacity);
    const share = (byAhead: Pmf, pastEnd: number): number =>
      total(notFull.map((mass, waiting) => mass * (byAhead[queue.capacity - waiting - 1] ?? pastEnd)));
    const full = this.waiting()[queue.capacity] ?? 0;
    return { lost: share(tails(ahead), 0) + full, accepted: share(cumulative(ahead), 1) };
  }

  /** The number waiting after a random number of `slots` without a service start. */
  private afterArrivals(waiting: Pmf, slots: Pmf): Pmf {
    const { queue, counts, arithmetic } = this;
    const arrivals = capped(arithmetic.compound(slots, counts.all), queue.capacity);
    return capped(arithmetic.add(waiting, arrivals), queue.capacity);
  }

  private waitIn(phase: CyclePhase, tagged: number | undefined): Pmf {
    const { service, arithmetic } = this;
    const withServices = (rows: readonly Pmf[]): Pmf => service.compose(arithmetic.transpose(rows));
    if (phase === "busy") return withServices(this.arrivingDuring(service, this.leftWaiting, tagged));
    const onVacation = this.setup.addTo(withServices(residualVacation(phase, tagged, this)));
    if (phase === "empty") return onVacation;
    return plus(onVacation, withServices(this.arrivingDuring(this.setup, this.accumulated, tagged)));
  }

  /** `rows[r][j]`: the slots of a service or set-up whose tagged arrival is accepted, with r to go and j in front. */
  private arrivingDuring({ pmf }: DurationPmf, waiting: Pmf, tagged: number | undefined): Pmf[] {
    const { queue, counts, arithmetic } = this;
    const inFirstSlot = arithmetic.add(waiting, counts.ahead(tagged)).subarray(0, queue.capacity);
    arithmetic.limit.hold(2 * pmf.length * inFirstSlot.length, "the law of the wait");
    const rows: Pmf[] = [];
    for (let r = pmf.length - 2, row = NOTHING; r >= 0; r--) {
      row = plus(arithmetic.add(row, counts.all).subarray(0, queue.capacity), inFirstSlot, pmf[r + 1]);
      rows.push(row);
    }
    return rows.reverse();
  }
}
