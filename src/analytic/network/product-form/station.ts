/** The measures of one station of a product-form network, for each class and for all. */
import { distribution } from "../../../distributions/index.js";
import { total } from "../../../numerics/pmf/index.js";
import { constantSpeed } from "../../event/shared/inputs.js";
import { serviceLaw } from "../../event/shared/real-laws.js";
import { constantLaw, mixtureLaw } from "../../shared/laws.js";
import { type NamedResults, solutionByClass } from "../../shared/solution.js";
import { EXACT_ONE, EXACT_ZERO, weightedSum } from "../../shared/values.js";
import type { Law, Solution, Value } from "../../solver.js";
import { type Centre, OPEN, type Visitor } from "./centres.js";
import type { Count, Occupancy } from "./occupancy.js";

export interface Flows {
  /** Multiplies the visits of a source to give a rate. */
  perTime(source: number): number;
  /** The customers of all classes who arrive in a unit of time, or NaN if that is not known. */
  arrivals(): number;
}

export function stationSolution(centre: Centre, occupancy: Occupancy, flows: Flows): Solution {
  return solutionByClass(0, (classIndex) => {
    const own = centre.visitors.filter((visitor) => (classIndex ?? visitor.class) === visitor.class);
    return resultsOf(centre, own, occupancy, flows);
  });
}

/** The part of a source's demand that these visitors bring, which is the chance that one of its customers is theirs. */
function shareOf({ visitors }: Centre, own: readonly Visitor[], source: number): number {
  const demand = (some: readonly Visitor[]): number =>
    total(some.map((one) => (one.source === source ? one.visits * one.meanWork : 0)));
  return demand(own) && Math.min(1, demand(own) / demand(visitors));
}

function resultsOf(centre: Centre, own: readonly Visitor[], occupancy: Occupancy, flows: Flows): NamedResults {
  const { model, order, replicas } = centre;
  const { count: servers, speed } = model.server;
  const rateOf = ({ source, visits }: Visitor): number => visits * flows.perTime(source);
  const rate = total(own.map(rateOf));
  const isVisited = rate > 0;
  const isAll = own.length === centre.visitors.length;
  const startsAtOnce = order === "at-once" || order === "preemptive";
  const zero = (): Law => constantLaw(0);

  const meanCount = (count: Count, per = 1): Value =>
    weightedSum(own.map((one) => [(rateOf(one) * one.meanWork) / per, occupancy.time(count, one.source)]));
  const count = (name: Count) => (): Law | undefined => occupancy.count(name, (source) => shareOf(centre, own, source));
  /** The law over all visits, if each kind of visitor has one. */
  const perVisit = (lawOf: (visitor: Visitor) => Law | undefined) => (): Law | undefined => {
    const parts = own.map((one) => [rateOf(one) / rate, lawOf(one)] as const);
    if (!isVisited || parts.some(([, law]) => !law)) return undefined;
    return parts.length === 1 ? parts[0][1] : mixtureLaw(parts as [number, Law][]);
  };
  const found = perVisit(({ source }) => occupancy.found("found", source));
  const ownSpeed = order === "at-once" && (model.queue.discipline !== "sharing" || constantSpeed(model)) && speed;
  const inOrder = (name: "wait" | "delay", { source }: Visitor): Law | undefined =>
    order === "fifo" ? occupancy.found(name, source) : undefined;
  const delay = perVisit((one) =>
    typeof ownSpeed === "number" ? serviceLaw(one.work, ownSpeed) : inOrder("delay", one),
  );
  const meanDelay = isVisited && (() => meanCount("system", rate));
  /** Where any work keeps product form, the mean delay is in proportion to the work. */
  const slowdown = (): Value | undefined => {
    const weights = own.map((one) => rateOf(one) * distribution(one.work).tail(0));
    const sum = total(weights);
    return sum > 0
      ? weightedSum(own.map((one, i) => [weights[i] / sum, occupancy.time("system", one.source)]))
      : undefined;
  };
  const ifVisited = (value: number): false | (() => number) => isVisited && (() => value);
  return {
    laws: {
      system: count("system"),
      queue: order === "at-once" ? zero : count("queue"),
      serving: count(order === "at-once" ? "system" : "serving"),
      orbit: zero,
      found,
      wait: perVisit((one) => (startsAtOnce ? zero() : inOrder("wait", one))),
      delay,
      totalDelay: delay,
    },
    means: {
      system: () => meanCount("system"),
      queue: () => (order === "at-once" ? EXACT_ZERO : meanCount("queue")),
      serving: () => meanCount(order === "at-once" ? "system" : "serving"),
      wait: isVisited && (() => (startsAtOnce ? EXACT_ZERO : meanCount("queue", rate))),
      delay: meanDelay,
      totalDelay: meanDelay,
      slowdown: (order === "at-once" || (order === "preemptive" && servers === 1)) && slowdown,
      interarrival: ifVisited(replicas / rate),
      interdeparture: ifVisited(replicas / rate),
    },
    served: () => EXACT_ONE,
    scalars: {
      throughput: () => rate,
      visits: () => (flows.arrivals() > 0 ? rate / flows.arrivals() : undefined),
      utilisation: () => meanCount("serving", replicas * servers),
      asleep: () => (isVisited ? occupancy.found("found", OPEN)?.cdf(0) : 1),
      preemptions: order === "preemptive" ? isAll && (() => found()?.tail(servers - 1)) : ifVisited(0),
      loss: ifVisited(0),
      abandonment: ifVisited(0),
      blocking: ifVisited(0),
      attempts: ifVisited(1),
      blocked: () => 0,
      down: () => 0,
    },
  };
}
