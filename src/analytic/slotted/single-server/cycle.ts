import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { capped, cumulative, scaled, shiftPmf, tails, total } from "../../../numerics/pmf/index.js";
import type { CyclePhase } from "../../../scenario/measures/measure.js";
import { NOTHING, type Pmf, plus } from "./arithmetic.js";
import { Duration } from "./duration.js";
import { ladder } from "./ladder.js";
import type { Setting } from "./refinement.js";
import { Sleep } from "./sleep.js";
import { timeToWaking } from "./time-to-waking.js";

const PHASES: readonly CyclePhase[] = ["empty", "accumulating", "busy"];

/**
 * One cycle, from an emptying to the next, with the line seen at the starts of services. The empty and the accumulating
 * phase are counted per cycle, the busy one per service: in overload a cycle may be too long for a number.
 */
export class Cycle {
  readonly sleep: Sleep;
  readonly setup: Duration;
  readonly accumulated: Pmf;
  /** The law of `system` where the first service starts. */
  readonly opening: Pmf;
  /** The law of `queue` just after a service has started. */
  readonly leftWaiting: Pmf;
  readonly cyclesPerService: number;

  /** The slots of a phase, by `queue`. */
  readonly occupancy = lazyBy((phase: CyclePhase): Pmf => {
    if (phase === "empty") return Float64Array.of(this.sleep.emptySlots);
    if (phase === "busy") return this.afterArrivals(this.leftWaiting, this.setting.service.tails);
    return plus(this.sleep.occupancy(), this.afterArrivals(this.accumulated, this.setup.tails));
  });
  readonly slotsPerService = lazy(() => total(this.overAllPhases(this.occupancy)));
  /** The law of `queue`. */
  readonly waiting = lazy(() => scaled(this.overAllPhases(this.occupancy), 1 / this.slotsPerService()));
  /** The wait under `fifo` of the accepted arrivals of a phase. */
  readonly wait = lazyBy(([phase, tagged]: [CyclePhase, number | undefined]) => this.waitIn(phase, tagged), String);

  constructor(readonly setting: Setting) {
    const { queue, counts, service, arithmetic } = setting;
    this.sleep = new Sleep(setting);
    this.setup = new Duration(queue.setup, arithmetic);
    this.accumulated = this.sleep.accumulated();
    this.opening = this.afterArrivals(this.accumulated, this.setup.pmf);
    const { visits, scale } = ladder(
      tails(this.opening),
      arithmetic.compound(service.pmf, counts.all),
      arithmetic,
      queue.room,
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
    const { queue, counts } = this.setting;
    if (queue.room === Infinity) return { lost: 0, accepted: 1 };
    const ahead = counts.ahead(tagged);
    const share = (byAhead: Pmf, withMoreRoom: number): number =>
      total(
        this.waiting()
          .map((mass, waiting) => mass * (byAhead[queue.room - waiting - 1] ?? withMoreRoom))
          .subarray(0, queue.room),
      );
    return { lost: share(tails(ahead), 0) + (this.waiting()[queue.room] ?? 0), accepted: share(cumulative(ahead), 1) };
  }

  private afterArrivals(waiting: Pmf, slots: Pmf): Pmf {
    const { queue, counts, arithmetic } = this.setting;
    return capped(arithmetic.add(waiting, capped(arithmetic.compound(slots, counts.all), queue.room)), queue.room);
  }

  private waitIn(phase: CyclePhase, tagged: number | undefined): Pmf {
    const { counts, service, arithmetic } = this.setting;
    const withServices = (rows: readonly Pmf[]): Pmf => service.compose(arithmetic.transpose(rows));
    if (phase === "busy") return withServices(this.arrivingDuring(service, this.leftWaiting, tagged));
    const whileOff = this.setup.addTo(
      withServices(timeToWaking(phase, counts.places(tagged), this.sleep, this.setting)),
    );
    return phase === "empty"
      ? whileOff
      : plus(whileOff, withServices(this.arrivingDuring(this.setup, this.accumulated, tagged)));
  }

  /** `rows[r][j]`: the slots of a duration whose tagged arrival is accepted, sees r more of them, and has j in front. */
  private arrivingDuring({ pmf }: Duration, waiting: Pmf, tagged: number | undefined): Pmf[] {
    const { queue, counts, arithmetic } = this.setting;
    const inFirstSlot = arithmetic.add(waiting, counts.ahead(tagged)).subarray(0, queue.room);
    arithmetic.limit.hold(2 * pmf.length * inFirstSlot.length, "the law of the wait");
    const rows: Pmf[] = [];
    for (let r = pmf.length - 2, row = NOTHING; r >= 0; r--) {
      row = plus(arithmetic.add(row, counts.all).subarray(0, queue.room), inFirstSlot, pmf[r + 1]);
      rows.push(row);
    }
    return rows.reverse();
  }
}
