/** Queue lengths, loss and periods under every discipline, and waits under `fifo`, with any capacity and activation. */

import { distribution } from "../../../distributions/index.js";
import { lazyBy } from "../../../numerics/lazy.js";
import { type Pmf, shiftPmf, total, unit } from "../../../numerics/pmf/index.js";
import { Unsolved } from "../../../numerics/work-limit.js";
import type { CyclePhase, Quantity, Scalar, Trigger } from "../../../scenario/measures/measure.js";
import { DISCIPLINES } from "../../../scenario/model/disciplines.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import { pmfLaw } from "../../shared/laws.js";
import { namedSolution } from "../../shared/solution.js";
import { EXACT_ZERO, product, rounded, sumOfValues } from "../../shared/values.js";
import type { Law, Solver, Value } from "../../solver.js";
import { NO_ARRIVALS } from "../class-times.js";
import { Cycle } from "./cycle.js";
import { meanWaits } from "./mean-waits.js";
import { busyPeriod, cycleLength, periodVariance } from "./periods.js";
import { SINGLE_QUEUE, type SingleQueue, singleQueue } from "./queue.js";
import { type TruncatedLaw, Truncations, withService } from "./truncation.js";

export const embeddedCycle: Solver<SlottedModel> = {
  method: "chain embedded at service starts",
  byTrigger: true,
  accepts: [
    SINGLE_QUEUE,
    ["fifo", "lifo", "random", "priority", "reservation", "capacity"],
    ["activation", "activationTimer", "setup", "shutdown"],
  ],
  solve(model, limit) {
    const queue = singleQueue(model);
    if (!queue) return undefined;
    const of = lazyBy(
      (trigger?: Trigger) =>
        new CycleSolution(queue, new Truncations(queue, limit, (arithmetic) => new Cycle(queue, arithmetic, trigger))),
    );
    return {
      cost: 1e4,
      law: (quantity) => of(quantity.trigger).law(quantity),
      moment: (quantity, which) => of(quantity.trigger).moment(quantity, which),
      scalar: (scalar) => of(undefined).scalar(scalar),
      whyNot: (quantity) => of(undefined).whyNot(quantity),
    };
  },
};

/** The figures of all cycles, or of those of one trigger. */
class CycleSolution {
  constructor(
    private readonly queue: SingleQueue,
    private readonly truncations: Truncations<Cycle>,
  ) {}

  law(quantity: Quantity): Law | undefined {
    const { name, phase, class: tagged } = quantity;
    if (name === "wait" || name === "delay") {
      const { discipline, capacity, hasVacations, service } = this.queue;
      if (discipline !== "fifo") return undefined;
      const max = hasVacations ? Infinity : capacity * service.max - 1;
      return this.truncations.law((cycle) => {
        const wait = { masses: within(phase, cycle, (p) => cycle.wait([p, tagged])), max };
        return name === "wait" ? wait : withService(wait, cycle);
      });
    }
    const masses = tagged === undefined ? this.massesOf(quantity) : undefined;
    return masses && this.truncations.law(masses);
  }

  moment(quantity: Quantity, which: "mean" | "variance"): Value | undefined {
    const { name, phase, trigger, class: tagged } = quantity;
    if (phase) return undefined;
    if (trigger && name === "cycle" && which === "mean") return this.meanCycleOfTrigger();
    if (tagged === undefined && (name === "busyPeriod" || name === "cycle")) return this.periodMoment(name, which);
    return !trigger && which === "mean" && (name === "wait" || name === "delay")
      ? this.meanTime(name, tagged)
      : undefined;
  }

  scalar(scalar: Scalar): Value | undefined {
    const { capacity, rate, rates, service } = this.queue;
    const tagged = scalar.class;
    const isLossless = capacity === Infinity;
    const served = (): Value => (isLossless ? rounded(1) : this.figure((cycle) => cycle.admission(tagged).accepted));
    const throughput = (): Value => product(served(), rounded(tagged === undefined ? rate : rates[tagged]));
    const scalars = {
      loss: () => (isLossless ? EXACT_ZERO : this.figure((cycle) => cycle.admission(tagged).lost)),
      throughput,
      utilisation: () => product(throughput(), rounded(service.mean)),
      asleep: () => this.figure((cycle) => cycle.vacation.slotsAsleep() * cycle.cyclesPerSlot()),
    };
    const wait = () => this.law({ key: "wait", name: "wait", class: tagged, integerValued: true });
    return namedSolution(0, { scalars, laws: { wait }, served }).scalar?.(scalar);
  }

  whyNot({ name, phase, trigger }: Quantity): string | undefined {
    const { discipline, hasVacations } = this.queue;
    if (name !== "wait" && name !== "delay") return undefined;
    if (phase || trigger) return `${name} by ${phase ? "phase" : "trigger"} is solved under fifo only`;
    return hasVacations ? `under ${discipline} with activation, the distribution of ${name} is not solved` : undefined;
  }

  private massesOf({ name, phase, trigger }: Quantity): ((cycle: Cycle) => TruncatedLaw) | undefined {
    const { capacity, n, t, setup, shutdown } = this.queue;
    const busy = Number(phase === "busy");
    const ends = (max: number): { min: number; max: number } => ({
      min: Number(name === "system" ? busy : 0) + Number(phase === "accumulating"),
      max: phase === "empty" ? 0 : max,
    });
    if (name === "queue") return (cycle) => ({ masses: within(phase, cycle, cycle.occupancy), ...ends(capacity) });
    if (name === "system")
      return (cycle) => ({
        masses: within(phase, cycle, (p) => shiftPmf(cycle.occupancy(p), Number(p === "busy"))),
        ...ends(phase === "accumulating" ? capacity : capacity + 1),
      });
    if (phase) return undefined;
    switch (name) {
      case "serving":
        return (cycle) => {
          const serving = (p: CyclePhase): Pmf => unit(2, Number(p === "busy"), total(cycle.occupancy(p)));
          return { masses: cycle.overAllPhases(serving), max: 1 };
        };
      case "accumulated":
        return ({ accumulated }) => ({
          masses: accumulated,
          min: t === Infinity || trigger === "n" ? n : 1,
          max: trigger === "t" ? Math.min(capacity, n - 1) : capacity,
        });
      case "emptyPeriod":
        // An early arrival has more of the shutdown before it, in which n can be reached.
        if (trigger && distribution(shutdown).max > 0) return undefined;
        return ({ vacation, counts, arithmetic }) => {
          const period = distribution({ dist: "geometric", mean: counts.all[0] * vacation.emptySlots, shift: 1 });
          return { masses: period.pmf(arithmetic.floor, arithmetic.limit), min: 1 };
        };
      case "accumulatingPeriod":
        return (cycle) => ({
          masses: cycle.setup.addTo(Float64Array.from(cycle.vacation.switchOn, total)),
          min: (trigger === "t" ? t : 0) + distribution(setup).min,
          max: Math.max(n === 1 ? 0 : t, distribution(shutdown).max - 1) + distribution(setup).max,
        });
      case "busyPeriod":
        return busyPeriod;
      case "cycle":
        return cycleLength;
      default:
        return undefined;
    }
  }

  private periodMoment(name: "busyPeriod" | "cycle", which: "mean" | "variance"): Value | undefined {
    if (which === "variance")
      return this.queue.capacity === Infinity ? this.figure((cycle) => periodVariance(name, cycle)) : undefined;
    const cycles = this.figure((cycle) => cycle.cyclesPerService);
    if (cycles.value === 0)
      throw new Unsolved("the system empties so rarely that the mean period is too long to compute");
    const slots = name === "cycle" ? this.figure((cycle) => cycle.slotsPerService()) : rounded(this.queue.service.mean);
    return product(slots, rounded(1 / cycles.value, cycles.error / cycles.value));
  }

  private meanCycleOfTrigger(): Value | undefined {
    const untilOn = this.figure(({ vacation }) => total(vacation.switchOnByTime().map((on, time) => time * total(on))));
    return sumOfValues([
      untilOn,
      rounded(distribution(this.queue.setup).mean),
      this.periodMoment("busyPeriod", "mean"),
    ]);
  }

  /** Little's law gives the overall mean, and that of a class that is drawn by shares and ignored by the discipline. */
  private meanTime(name: "wait" | "delay", tagged: number | undefined): Value | undefined {
    const { discipline, arrivals, capacity, rates } = this.queue;
    if (tagged !== undefined && rates[tagged] === 0) throw new Unsolved(NO_ARRIVALS);
    const service = name === "delay" ? this.queue.service.mean : 0;
    if (tagged !== undefined && (DISCIPLINES[discipline].usesClasses || arrivals.process !== "independent")) {
      const isSolved = capacity === Infinity && (discipline === "priority" || discipline === "lifo");
      return isSolved ? this.figure((cycle) => meanWaits(cycle)[tagged] + service) : undefined;
    }
    return this.truncations.value((cycle) => {
      const { value, error } = pmfLaw(cycle.waiting(), { absoluteError: cycle.arithmetic.tolerance }).mean();
      return { value: value * cycle.slotsPerService() + service, error: error * cycle.slotsPerService() };
    });
  }

  private figure(compute: (cycle: Cycle) => number): Value {
    return this.truncations.value((cycle) => ({ value: compute(cycle), error: cycle.arithmetic.tolerance }));
  }
}

function within(phase: CyclePhase | undefined, cycle: Cycle, inPhase: (phase: CyclePhase) => Pmf): Pmf {
  return phase ? inPhase(phase) : cycle.overAllPhases(inPhase);
}
