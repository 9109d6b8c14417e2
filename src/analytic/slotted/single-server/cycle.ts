import { lazy, lazyBy } from "../../../numerics/lazy.js";
import {
  capped,
  cumulative,
  NOTHING,
  type Pmf,
  plus,
  scaled,
  shiftPmf,
  tails,
  total,
} from "../../../numerics/pmf/index.js";
import { skipFreeVisits } from "../../../numerics/structured/scalar-ramaswami.js";
import type { CyclePhase } from "../../../scenario/measures/measure.js";
import { DurationPmf } from "./duration.js";
import { residualVacation } from "./residual-vacation.js";
import type { TruncatedQueue } from "./truncation.js";
import { Vacation } from "./vacation.js";

const PHASES: readonly CyclePhase[] = ["empty", "accumulating", "busy"];

/**
 * One cycle, from an emptying to the next, with the line seen at the starts of services. The empty and the accumulating
 * phase are counted per cycle, the busy one per service: in overload a cycle may be too long for a number.
 */
export class Cycle {
  readonly vacation: Vacation;
  readonly setup: DurationPmf;
  readonly accumulated: Pmf;
  /** The law of `system` where the first service starts. */
  readonly atFirstService: Pmf;
  /** The law of `queue` just after a service has started. */
  readonly leftWaiting: Pmf;
  readonly cyclesPerService: number;

  /** The slots of a phase, by `queue`. */
  readonly occupancy = lazyBy((phase: CyclePhase): Pmf => {
    if (phase === "empty") return Float64Array.of(this.vacation.emptySlots);
    if (phase === "busy") return this.afterArrivals(this.leftWaiting, this.truncated.service.tails);
    return plus(this.vacation.occupancy(), this.afterArrivals(this.accumulated, this.setup.tails));
  });
  readonly slotsPerService = lazy(() => total(this.overAllPhases(this.occupancy)));
  /** The law of `queue`. */
  readonly waiting = lazy(() => scaled(this.overAllPhases(this.occupancy), 1 / this.slotsPerService()));
  /** The wait under `fifo` of the accepted arrivals of a phase. */
  readonly wait = lazyBy(([phase, tagged]: [CyclePhase, number | undefined]) => this.waitIn(phase, tagged), String);

  constructor(readonly truncated: TruncatedQueue) {
    const { queue, counts, service, arithmetic } = truncated;
    this.vacation = new Vacation(truncated);
    this.setup = new DurationPmf(queue.setup, arithmetic);
    this.accumulated = this.vacation.accumulated();
    this.atFirstService = this.afterArrivals(this.accumulated, this.setup.pmf);
    const { visits, scale } = skipFreeVisits(
      tails(this.atFirstService),
      arithmetic.compound(service.pmf, counts.all),
      arithmetic.floor,
      arithmetic.limit,
      queue.capacity,
    );
    const services = total(visits);
    this.leftWaiting = scaled(visits, 1 / services);
    this.cyclesPerService = scale / services;
  }

  /** Joins what `inPhase` counts, per service. */
  overAllPhases(inPhase: (phase: CyclePhase) => Pmf): Pmf {
    return PHASES.reduce(
      (sum, phase) => plus(sum, inPhase(phase), phase === "busy" ? 1 : this.cyclesPerService),
      NOTHING,
    );
  }

  /** The slots of a phase, by `system`. */
  content(phase: CyclePhase): Pmf {
    return phase === "busy" ? shiftPmf(this.occupancy(phase), 1) : this.occupancy(phase);
  }

  /** The shares of a class's arrivals that are lost and accepted. Each is its own sum, since either may be tiny. */
  admission(tagged: number | undefined): { lost: number; accepted: number } {
    const { queue, counts } = this.truncated;
    if (queue.capacity === Infinity) return { lost: 0, accepted: 1 };
    const ahead = counts.ahead(tagged);
    const share = (byAhead: Pmf, pastEnd: number): number =>
      total(
        this.waiting()
          .map((mass, waiting) => mass * (byAhead[queue.capacity - waiting - 1] ?? pastEnd))
          .subarray(0, queue.capacity),
      );
    return {
      lost: share(tails(ahead), 0) + (this.waiting()[queue.capacity] ?? 0),
      accepted: share(cumulative(ahead), 1),
    };
  }

  private afterArrivals(waiting: Pmf, slots: Pmf): Pmf {
    const { queue, counts, arithmetic } = this.truncated;
    return capped(
      arithmetic.add(waiting, capped(arithmetic.compound(slots, counts.all), queue.capacity)),
      queue.capacity,
    );
  }

  private waitIn(phase: CyclePhase, tagged: number | undefined): Pmf {
    const { counts, service, arithmetic } = this.truncated;
    const withServices = (rows: readonly Pmf[]): Pmf => service.compose(arithmetic.transpose(rows));
    if (phase === "busy") return withServices(this.arrivingDuring(service, this.leftWaiting, tagged));
    const whileOff = this.setup.addTo(
      withServices(residualVacation(phase, counts.places(tagged), this.vacation, this.truncated)),
    );
    return phase === "empty"
      ? whileOff
      : plus(whileOff, withServices(this.arrivingDuring(this.setup, this.accumulated, tagged)));
  }

  /** `rows[r][j]`: the slots of a duration whose tagged arrival is accepted, sees r more of them, and has j in front. */
  private arrivingDuring({ pmf }: DurationPmf, waiting: Pmf, tagged: number | undefined): Pmf[] {
    const { queue, counts, arithmetic } = this.truncated;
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
