/**
 * M/M/c with one service rate under priority, with or without pre-emption (Cobham 1954; Davis 1966; Buzen and Bondi
 * 1983). Under pre-emption the classes down to any one form an M/M/c queue of their own.
 */
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { total } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { constantLaw, mixtureLaw } from "../../shared/laws.js";
import { difference, product, rounded, weightedSum } from "../../shared/values.js";
import type { Law, Solver, Value } from "../../solver.js";
import { type ClassTimes, classSolution } from "../classes/results.js";
import { delayCycle, delayCycleMoments } from "../mg1/delay-cycle.js";
import { NO_TIME, thenServed } from "../mg1/transforms.js";
import { exponentialServiceRate, poissonClassesOf } from "../shared/inputs.js";
import { invertedLaw } from "../shared/inversion.js";
import { RandomTime } from "../shared/random-time.js";
import { TINY } from "../shared/real-laws.js";
import { erlangC } from "./erlang-formulas.js";

export const erlangPriority: Solver<EventModel> = {
  method: "Erlang C formula, class by class",
  byClass: true,
  accepts: ["poisson", "renewal", "classes", "priority", "resume", "resample", "servers"],
  solve(model, limit) {
    const [rates, serviceRate] = [poissonClassesOf(model)?.rates, exponentialServiceRate(model)];
    const { count } = model.server;
    if (!rates || !(total(rates) < count * serviceRate)) return undefined;
    const topClasses = lazyBy((classes: number) =>
      erlangQueue(total(rates.slice(0, classes)), serviceRate, count, limit),
    );
    return classSolution(model, 25, rates, (index) => {
      const [higher, own] = [topClasses(index), topClasses(index + 1)];
      const met = model.queue.preempt ? own : topClasses(rates.length);
      const times = waitOf(met.waiting, higher, own, count * serviceRate, limit);
      const service = exponentialTime(serviceRate);
      const held = rounded(service.mean);
      if (!model.queue.preempt || higher.rate === 0)
        return { wait: times.wait, held, laws: { wait: () => times.law(), delay: () => times.law(service) } };
      if (rates[index] === 0) throw new Unsolved("nobody of this class arrives");
      const perCustomer = (factor: number, read: (queue: ErlangQueue) => Value): Value =>
        weightedSum([[factor / rates[index], difference(read(own), read(higher))]]);
      const inLine = perCustomer(1, ({ queue }) => queue);
      return {
        wait: times.wait,
        held,
        displaced: difference(inLine, times.wait),
        // A higher arrival displaces this class if it finds the servers full with it, but not without it.
        preemptions: perCustomer(higher.rate, ({ waiting }) => waiting),
        laws: { wait: () => times.law() },
      };
    });
  },
};

interface ErlangQueue {
  readonly rate: number;
  /** 1 - load. */
  readonly slack: number;
  /** The probability that all servers are busy, and the mean queue. */
  readonly waiting: Value;
  readonly queue: Value;
}

function erlangQueue(rate: number, serviceRate: number, servers: number, limit: WorkLimit): ErlangQueue {
  limit.spend(10 * servers, "Erlang's formula");
  const slack = (servers * serviceRate - rate) / (servers * serviceRate);
  const waiting = erlangC(servers, rate / serviceRate);
  const withError = (value: number): Value => rounded(value, 1e-15 * (servers + 10 / slack), rate > 0 ? TINY : 0);
  return {
    rate,
    slack,
    waiting: withError(waiting),
    queue: withError((waiting * rate) / (servers * serviceRate * slack)),
  };
}

function exponentialTime(rate: number): RandomTime {
  return new RandomTime({ dist: "exponential", mean: 1 / rate });
}

/**
 * While all servers are busy they act as one of their total rate. A customer who must wait finds a geometric number
 * ahead, which takes an exponential time, and the higher classes extend that to a delay cycle.
 */
function waitOf(
  waiting: Value,
  higher: ErlangQueue,
  own: ErlangQueue,
  totalRate: number,
  limit: WorkLimit,
): Pick<ClassTimes, "wait"> & { law(added?: RandomTime): Law } {
  const ahead = exponentialTime(totalRate * own.slack);
  const overtaking = higher.rate > 0 ? { rate: higher.rate, service: exponentialTime(totalRate) } : undefined;
  const moments = delayCycleMoments(ahead, overtaking);
  const cycle = lazy(() => ({ ...delayCycle(thenServed(NO_TIME, ahead), overtaking, limit), ...moments }));
  return {
    wait: product(waiting, rounded(moments.mean, 1e-12)),
    law: (added) =>
      mixtureLaw([
        [1 - waiting.value, added?.law() ?? constantLaw(0)],
        [waiting.value, invertedLaw(cycle(), limit, added)],
      ]),
  };
}
