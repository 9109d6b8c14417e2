/** A station whose arrivals are known, and whose servers are not held, is a queue of the event model. */
import { lazy, lazyBy } from "../../numerics/lazy.js";
import { total } from "../../numerics/pmf/index.js";
import { OverWorkLimit, Unsolved, type WorkLimit } from "../../numerics/work-limit.js";
import type { Measure, Quantity, Scalar } from "../../scenario/measures/measure.js";
import { hasCustomers, withMergedArrivals } from "../../scenario/model/classes.js";
import { accepts, hasAny } from "../../scenario/model/features.js";
import type { EventModel, NetworkModel } from "../../scenario/model/model.js";
import { holdsServers, replicaCount, stationModels } from "../../scenario/model/network.js";
import { isOneVisit } from "../../scenario/model/station-systems.js";
import { eventStability } from "../event/stability.js";
import { SolverSelection } from "../selection.js";
import { conditionOf, LOAD_ERROR } from "../shared/conditioning.js";
import { NEVER_EMPTY, restsOnStarved } from "../shared/starvation.js";
import { EXACT_ZERO, INFINITE, rounded, sumOfValues, weightedSum } from "../shared/values.js";
import type { Law, Solution, Solver, Value } from "../solver.js";
import { centresOf, sourceOf } from "./product-form/centres.js";
import { sumOfTerms } from "./product-form/independent-counts.js";
import { inEventModel, overReplicas, withRates } from "./replicas.js";
import { ANY_NETWORK, byStation } from "./solutions.js";
import { hasFixedRates } from "./traffic/exactness.js";
import { trafficOf } from "./traffic/index.js";
import { Disturbance } from "./upstream.js";

/** Inside a loop of a product-form network the arrivals are not Poisson, but these are as if they were. */
const AS_IF_POISSON = ["work", "workFound"];

/** `solvers` gives those of the event model. */
export function singleQueue(solvers: () => readonly Solver<EventModel>[]): Solver<NetworkModel> {
  return {
    method: "the station as a single queue",
    byClass: true,
    byTrigger: true,
    wellConditioned: true,
    accepts: ANY_NETWORK,
    solve(model, limit) {
      const { endless, error } = trafficOf(model);
      if (endless || error === Infinity) return undefined;
      const stations = new SingleQueues(model, solvers(), limit);
      const solution = byStation(30, stations.solutionOf, (classIndex) => stations.endToEnd(classIndex));
      // Each station passes a quantity on to the solvers of the event model, selector and all.
      return { ...solution, ofWork: () => solution };
    },
  };
}

class SingleQueues {
  constructor(
    private readonly network: NetworkModel,
    private readonly solvers: readonly Solver<EventModel>[],
    private readonly limit: WorkLimit,
  ) {}

  private readonly models = lazy(() => stationModels(this.network));
  private readonly disturbance = lazy(() => this.disturbanceWith());

  /** The disturbance if this station caused one too. It then enters the station only if that lies on a loop. */
  private disturbanceWith(station?: number): Disturbance {
    const { network } = this;
    return new Disturbance(network, {
      source: (index) => (sourceOf(network, index) === "open" ? "open" : undefined),
      station: (index) => index !== station && centresOf(network)[index] !== undefined,
      asWhole: station,
    });
  }

  /** The station at which every customer starts and to which none returns, if the arrivals depend on no station. */
  private readonly entrance = lazy((): number | undefined => {
    const { network } = this;
    const firsts = network.paths.flatMap(([step], index) =>
      hasCustomers(network, index)
        ? [step?.type === "route" && step.route.type === "station" ? step.route.station : -1]
        : [],
    );
    const [first] = firsts;
    if (first < 0 || firsts.some((one) => one !== first) || network.stations[first].replicas) return undefined;
    if (hasAny(network, "finite", "rateBySystem")) return undefined;
    return new Disturbance(network, { source: () => "open", station: () => false }).entered.has(first)
      ? undefined
      : first;
  });

  /** Whether Poisson traffic, and no other, goes to the replicas of this station in turn. */
  private takesTurns(index: number): boolean {
    const { replicas, queue } = this.network.stations[index];
    if (replicas?.balance.rule !== "round-robin" || queue.retry) return false;
    const { entered, forked } = this.disturbanceWith(index);
    return !entered.has(index) && !forked.has(index);
  }

  /**
   * A customer who makes one visit has the figures of that station. Where nobody fails or is in two places at once, its
   * mean delay is the sum of those of its visits.
   */
  endToEnd(classIndex: number | undefined): Solution | undefined {
    const { network } = this;
    if (hasAny(network, "finite", "retries", "parallel", "calls")) return undefined;
    if (isOneVisit(network)) return asEndToEnd(this.solutionOf(0));
    // Product form gives these means without solving every station on its own.
    const { entered, left } = this.disturbance();
    if (entered.size + left.size === 0) return undefined;
    const { exact, arrivalRates, visitsOf, error } = trafficOf(network);
    const rates = arrivalRates.map((rate, one) => ((classIndex ?? one) === one ? rate : 0));
    if (!exact || total(rates) === 0) return undefined;
    const meanCount = (per: number): Value | undefined => {
      const visits = rates.flatMap((rate, one) =>
        rate > 0 ? visitsOf(one).map((own) => ({ ...own, count: (own.count * rate) / per })) : [],
      );
      if (!visits.every(({ station }) => this.solutionOf(station))) return undefined;
      const terms: [number, Value][] = [];
      for (const { station, class: own, count } of visits) {
        const quantity = { key: "delay", name: "delay", integerValued: false, ...(network.classes && { class: own }) };
        const delay = this.solutionOf(station)?.moment?.(quantity, "mean");
        if (!delay) return undefined;
        if (count > 0) terms.push([count, delay]);
      }
      const sum = weightedSum(terms);
      return sum.value === Infinity ? INFINITE : rounded(sum.value, 2 * error, sum.error);
    };
    return {
      cost: 0,
      moment({ name, work, trigger, phase }, which) {
        if (which !== "mean" || work || trigger || phase) return undefined;
        return name === "system" ? meanCount(1) : name === "delay" ? meanCount(total(rates)) : undefined;
      },
    };
  }

  readonly solutionOf = lazyBy((index: number): Solution | undefined => {
    const { network, limit } = this;
    const station = network.stations[index];
    const { rates, arrivalRates, chains, error } = trafficOf(network);
    // Those who overflow stay out of the orbit, unlike those whom the event model refuses.
    if (holdsServers(network, station) || (station.whenFull?.type === "overflow" && station.queue.retry))
      return undefined;
    const [given, replicas, disturbance] = [this.models()[index], replicaCount(station), this.disturbance()];
    const inTurn = this.takesTurns(index);
    const isPoisson =
      (inTurn || !disturbance.entered.has(index)) &&
      total(rates[index]) > 0 &&
      !hasAny({ ...given, arrivals: POISSON }, "timeByCustomer");
    if (!isPoisson && this.entrance() !== index) return undefined;
    const own = lazy(() => {
      const process = inTurn ? "in-turn" : "poisson";
      const model = isPoisson ? withRates(given, rates[index], replicas, process) : withMergedArrivals(given);
      const sumOf = (law: Law): Law => sumOfTerms([{ replicas, law }], limit);
      const solution = eventSolution(model, this.solvers, error, limit);
      return overReplicas(solution, replicas, inTurn || disturbance.forked.has(index) ? undefined : sumOf);
    });
    const hasProductForm = isPoisson && !disturbance.left.has(index);
    const isOnLoop = lazy(() => hasProductForm && this.disturbanceWith(index).entered.has(index));
    const of = ({ name }: Quantity | Scalar): Solution | undefined =>
      AS_IF_POISSON.includes(name) || !isOnLoop() ? own() : undefined;
    // A variance is asked for every mean, to tell whether it is a constant. That is not worth a search of all solvers.
    const beyondMeans = [
      ...given.distributions,
      ...given.measures.flatMap((one) => ("quantity" in one && one.type !== "mean" ? [one.quantity] : [])),
    ];
    const isWanted = ({ key }: Quantity): boolean => !hasProductForm || beyondMeans.some((one) => one.key === key);
    return {
      cost: 0,
      law: (quantity) => (isWanted(quantity) ? of(quantity)?.law?.(quantity) : undefined),
      moment(quantity, which) {
        // On a loop the counts are as if the arrivals were Poisson, and so by Little's law is the mean delay.
        const isMeanDelay = which === "mean" && quantity.name === "delay" && !quantity.work;
        const solution = isMeanDelay ? own() : which === "mean" || isWanted(quantity) ? of(quantity) : undefined;
        return solution?.moment?.(quantity, which);
      },
      autocorrelation: (quantity, lag) => of(quantity)?.autocorrelation?.(quantity, lag),
      scalar(scalar) {
        if (scalar.name === "blocked") return EXACT_ZERO;
        if (scalar.name !== "visits") return of(scalar)?.scalar?.(scalar);
        const rate = scalar.class === undefined ? total(rates[index]) : rates[index][scalar.class];
        return chains.length === 0 && hasFixedRates(network) ? rounded(rate / total(arrivalRates), error) : undefined;
      },
    };
  });
}

/** The end-to-end figures of customers who visit only this station, and do not retry. */
function asEndToEnd(station: Solution | undefined): Solution | undefined {
  if (!station) return undefined;
  const isSame = ({ name }: Quantity): boolean => name === "delay" || name === "system";
  return {
    cost: 0,
    law: (quantity) => (isSame(quantity) ? station.law?.(quantity) : undefined),
    moment: (quantity, which) => (isSame(quantity) ? station.moment?.(quantity, which) : undefined),
    scalar(scalar) {
      const named = (name: string): Value | undefined => station.scalar?.({ ...scalar, name });
      if (scalar.name === "failure") return sumOfValues([named("loss"), named("abandonment")]);
      return ["throughput", "loss", "abandonment"].includes(scalar.name) ? named(scalar.name) : undefined;
    },
  };
}

const POISSON: EventModel["arrivals"] = { process: "poisson", rate: 1 };

/** The best figures of all solvers, for a queue whose load has this relative error. */
function eventSolution(
  model: EventModel,
  solvers: readonly Solver<EventModel>[],
  error: number,
  limit: WorkLimit,
): Solution | undefined {
  if (hasAny(model, "custom") || !accepts(eventStability, model)) return undefined;
  const { load, stable, critical } = eventStability.judge(model);
  if (!stable || critical) return undefined;
  const selection = SolverSelection.of(model, solvers, limit, (conditionOf(model, load) * error) / LOAD_ERROR);
  const figure = (measure: Measure): Value | undefined => {
    const { exact, infinite, reason, overWorkLimit } = selection.figure(measure);
    if (exact && restsOnStarved(model, measure, (asked) => selection.figure(asked), false))
      throw new Unsolved(NEVER_EMPTY);
    if (overWorkLimit) throw new OverWorkLimit(reason);
    return infinite ? INFINITE : exact;
  };
  return {
    cost: 0,
    law: (quantity) => selection.law(inEventModel(model, quantity)),
    moment: (quantity, type) =>
      figure({ type, quantity: inEventModel(model, quantity), name: quantity.key, named: false }),
    autocorrelation: (quantity, lag) =>
      figure({
        type: "autocorrelation",
        quantity: inEventModel(model, quantity),
        lag,
        name: quantity.key,
        named: false,
      }),
    scalar: (scalar) => figure({ type: "scalar", scalar: inEventModel(model, scalar), name: scalar.key, named: false }),
  };
}
