/** A station whose arrivals are known, and whose servers are not held, is a queue of the event model. */
import { lazy } from "../../numerics/lazy.js";
import { total } from "../../numerics/pmf/index.js";
import { OverWorkLimit, Unsolved, type WorkLimit } from "../../numerics/work-limit.js";
import type { Measure, Quantity, Scalar } from "../../scenario/measures/measure.js";
import { hasCustomers, withMergedArrivals } from "../../scenario/model/classes.js";
import { accepts, hasAny } from "../../scenario/model/features.js";
import type { EventModel, NetworkModel } from "../../scenario/model/model.js";
import { holdsServers, replicaCount, stationModels } from "../../scenario/model/network.js";
import { eventStability } from "../event/stability.js";
import { SolverSelection } from "../selection.js";
import { conditionOf, LOAD_ERROR } from "../shared/conditioning.js";
import { NEVER_EMPTY, restsOnStarved } from "../shared/starvation.js";
import { EXACT_ZERO, INFINITE, rounded } from "../shared/values.js";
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
      const solution = byStation(30, (index) => stations.solutionOf(index));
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

  solutionOf(index: number): Solution | undefined {
    const { network, limit } = this;
    const station = network.stations[index];
    const { rates, arrivalRates, chains, error } = trafficOf(network);
    // Those who overflow stay out of the orbit, unlike those whom the event model refuses.
    if (holdsServers(network, station) || (station.whenFull?.type === "overflow" && station.queue.retry))
      return undefined;
    const [given, replicas, disturbance] = [this.models()[index], replicaCount(station), this.disturbance()];
    const isPoisson =
      !disturbance.entered.has(index) &&
      total(rates[index]) > 0 &&
      !hasAny({ ...given, arrivals: POISSON }, "timeByCustomer");
    if (!isPoisson && this.entrance() !== index) return undefined;
    const own = lazy(() => {
      const model = isPoisson ? withRates(given, rates[index], replicas, "poisson") : withMergedArrivals(given);
      const sumOf = (law: Law): Law => sumOfTerms([{ replicas, law }], limit);
      const solution = eventSolution(model, this.solvers, error, limit);
      return overReplicas(solution, replicas, disturbance.forked.has(index) ? undefined : sumOf);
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
      moment: (quantity, which) =>
        which === "mean" || isWanted(quantity) ? of(quantity)?.moment?.(quantity, which) : undefined,
      autocorrelation: (quantity, lag) => of(quantity)?.autocorrelation?.(quantity, lag),
      scalar(scalar) {
        if (scalar.name === "blocked") return EXACT_ZERO;
        if (scalar.name !== "visits") return of(scalar)?.scalar?.(scalar);
        const rate = scalar.class === undefined ? total(rates[index]) : rates[index][scalar.class];
        return chains.length === 0 && hasFixedRates(network) ? rounded(rate / total(arrivalRates), error) : undefined;
      },
    };
  }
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
