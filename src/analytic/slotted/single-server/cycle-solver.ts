/** Contents, loss and periods under every order, and waits under `fifo`: with any room and any activation. */

import { distribution } from "../../../distributions/index.js";
import type { Pmf } from "../../../numerics/pmf/index.js";
import { total } from "../../../numerics/pmf/index.js";
import { Unsolved } from "../../../numerics/work-limit.js";
import type { CyclePhase, Quantity, Scalar } from "../../../scenario/measures/measure.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import { pmfLaw } from "../../shared/laws.js";
import { product, rounded, ZERO } from "../../shared/values.js";
import type { Law, Solution, Solver, Value } from "../../solver.js";
import { boundedBusyPeriod, boundedCycle } from "./bounded-periods.js";
import { Cycle } from "./cycle.js";
import { meanWaits } from "./mean-waits.js";
import { busyPeriod, busyPeriodVariance, cycleLength, cycleVariance } from "./periods.js";
import { isRanked, SINGLE_QUEUE, type SingleQueue, singleQueue } from "./queue.js";
import { type TruncatedLaw, Truncations, withService } from "./truncation.js";
import { answeredWithin } from "./waiting-laws.js";

export const embeddedCycle: Solver<SlottedModel> = {
  method: "chain embedded at service starts",
  accepts: [
    SINGLE_QUEUE,
    ["fifo", "lifo", "random", "priority", "reservation", "capacity"],
    ["activation", "activationTimer", "setup", "shutdown"],
  ],
  solve(model, limit) {
    const queue = singleQueue(model);
    if (!queue) return undefined;
    return new CycleSolution(
      queue,
      new Truncations(queue, limit, (truncated) => {
        if (queue.hasVacations && truncated.counts.all[0] === 0)
          throw new Unsolved("every slot brings a customer, so the server never switches off");
        return new Cycle(truncated);
      }),
    );
  },
};

class CycleSolution implements Solution {
  readonly cost = 1e4;

  constructor(
    private readonly queue: SingleQueue,
    private readonly truncations: Truncations<Cycle>,
  ) {}

  law(quantity: Quantity): Law | undefined {
    const { name, phase, class: tagged } = quantity;
    if (name === "wait" || name === "delay") {
      if (this.queue.discipline !== "fifo") return undefined;
      return this.truncations.law((cycle) => {
        const wait = { masses: within(phase, cycle, (p) => cycle.wait([p, tagged])), max: this.longestWait() };
        return name === "wait" ? wait : withService(wait, cycle.truncated);
      });
    }
    const masses = tagged === undefined ? this.massesOf(quantity) : undefined;
    return masses && this.truncations.law(masses);
  }

  moment(quantity: Quantity, which: "mean" | "variance"): Value | undefined {
    const { name, phase, class: tagged } = quantity;
    if (phase) return undefined;
    if (tagged === undefined && (name === "busyPeriod" || name === "cycle")) return this.periodMoment(name, which);
    return which === "mean" && (name === "wait" || name === "delay") ? this.meanTime(name, tagged) : undefined;
  }

  scalar(scalar: Scalar): Value | undefined {
    const { name, class: tagged } = scalar;
    switch (name) {
      case "loss":
        return this.queue.capacity === Infinity ? ZERO : this.figure((cycle) => cycle.admission(tagged).lost);
      case "throughput":
        return this.throughput(tagged);
      case "utilisation":
        return product(this.throughput(tagged), rounded(this.queue.service.mean));
      case "asleep":
        return this.figure(
          (cycle) => (cycle.vacation.slotsAsleep() * cycle.cyclesPerService) / cycle.slotsPerService(),
        );
      default:
        return answeredWithin(
          scalar,
          (quantity) => this.law(quantity),
          () => this.accepted(tagged),
        );
    }
  }

  whyNot({ name, phase }: Quantity): string | undefined {
    const { discipline, hasVacations } = this.queue;
    if (name !== "wait" && name !== "delay") return undefined;
    if (phase) return `${name} by phase is solved under fifo only`;
    return hasVacations ? `under ${discipline} with activation, the law of ${name} is not solved` : undefined;
  }

  private massesOf({ name, phase }: Quantity): ((cycle: Cycle) => TruncatedLaw) | undefined {
    const { capacity, n, t, setup, shutdown } = this.queue;
    const busy = Number(phase === "busy");
    const ends = (max: number): { min: number; max: number } => ({
      min: Number(name === "system" ? busy : 0) + Number(phase === "accumulating"),
      max: phase === "empty" ? 0 : max,
    });
    if (name === "queue") return (cycle) => ({ masses: within(phase, cycle, cycle.occupancy), ...ends(capacity) });
    if (name === "system")
      return (cycle) => ({
        masses: within(phase, cycle, (p) => cycle.content(p)),
        ...ends(phase === "accumulating" ? capacity : capacity + 1),
      });
    if (phase) return undefined;
    switch (name) {
      case "serving":
        return (cycle) => {
          const serving = (p: CyclePhase): Pmf =>
            Float64Array.of(...(p === "busy" ? [0] : []), total(cycle.occupancy(p)));
          return { masses: cycle.overAllPhases(serving), max: 1 };
        };
      case "accumulated":
        return ({ accumulated }) => ({ masses: accumulated, min: t === Infinity ? n : 1, max: capacity });
      case "emptyPeriod":
        return ({ vacation, truncated }) => {
          const mean = truncated.counts.all[0] * vacation.emptySlots;
          return {
            masses: distribution({ dist: "geometric", mean, shift: 1 }).pmf(
              truncated.arithmetic.floor,
              truncated.arithmetic.limit,
            ),
            min: 1,
          };
        };
      case "accumulatingPeriod":
        return (cycle) => ({
          masses: cycle.setup.addTo(Float64Array.from(cycle.vacation.switchOn, total)),
          min: distribution(setup).min,
          max: Math.max(n === 1 ? 0 : t, distribution(shutdown).max - 1) + distribution(setup).max,
        });
      case "busyPeriod":
        return capacity === Infinity ? busyPeriod : boundedBusyPeriod;
      case "cycle":
        return capacity === Infinity ? cycleLength : boundedCycle;
      default:
        return undefined;
    }
  }

  private periodMoment(name: "busyPeriod" | "cycle", which: "mean" | "variance"): Value | undefined {
    if (which === "variance")
      return this.queue.capacity === Infinity
        ? this.figure(name === "cycle" ? cycleVariance : busyPeriodVariance)
        : undefined;
    const cycles = this.figure((cycle) => cycle.cyclesPerService);
    if (cycles.value === 0) throw new Unsolved("the system all but never empties");
    const slots = name === "cycle" ? this.figure((cycle) => cycle.slotsPerService()) : rounded(this.queue.service.mean);
    return product(slots, rounded(1 / cycles.value, cycles.error / cycles.value));
  }

  /** Little's law gives the overall mean under any order, and that of any class which nothing sets apart. */
  private meanTime(name: "wait" | "delay", tagged: number | undefined): Value | undefined {
    const { queue } = this;
    const { discipline } = queue;
    const service = name === "delay" ? queue.service.mean : 0;
    if (tagged !== undefined && (isRanked(queue) || queue.arrivals.process !== "independent")) {
      if (
        queue.capacity < Infinity ||
        queue.rates[tagged] === 0 ||
        (discipline !== "priority" && discipline !== "lifo")
      )
        return undefined;
      return this.figure((cycle) => meanWaits(discipline, cycle)[tagged] + service);
    }
    return this.truncations.value((cycle) => {
      const { value, error } = pmfLaw(cycle.waiting(), { absoluteError: cycle.truncated.arithmetic.tolerance }).mean();
      return { value: value * cycle.slotsPerService() + service, error: error * cycle.slotsPerService() };
    });
  }

  private longestWait(): number {
    const { capacity, hasVacations, service } = this.queue;
    return hasVacations ? Infinity : capacity * service.max - 1;
  }

  private accepted(tagged: number | undefined): Value {
    return this.queue.capacity === Infinity ? rounded(1) : this.figure((cycle) => cycle.admission(tagged).accepted);
  }

  private throughput(tagged: number | undefined): Value {
    return product(this.accepted(tagged), rounded(tagged === undefined ? this.queue.rate : this.queue.rates[tagged]));
  }

  private figure(compute: (cycle: Cycle) => number): Value {
    return this.truncations.value((cycle) => ({ value: compute(cycle), error: cycle.truncated.arithmetic.tolerance }));
  }
}

function within(phase: CyclePhase | undefined, cycle: Cycle, inPhase: (phase: CyclePhase) => Pmf): Pmf {
  return phase ? inPhase(phase) : cycle.overAllPhases(inPhase);
}
