/** What follows from the traffic equations alone, in a network that loses nobody. */
import { lazy } from "../../numerics/lazy.js";
import { total } from "../../numerics/pmf/index.js";
import type { Quantity, Scalar } from "../../scenario/measures/measure.js";
import type { EventModel, NetworkModel } from "../../scenario/model/model.js";
import { holdsServers, replicaCount, stationModels } from "../../scenario/model/network.js";
import { eventConservation } from "../event/conservation.js";
import { namedSolution } from "../shared/solution.js";
import { EXACT_ZERO, rounded } from "../shared/values.js";
import { type Solution, type Solver, solutionBy } from "../solver.js";
import { overReplicas, withRates } from "./replicas.js";
import { ANY_NETWORK, byStation, withTrafficError } from "./solutions.js";
import { mayStarveEachOther, mayStarveOpenClasses } from "./stability/doubts.js";
import { trafficOf } from "./traffic/index.js";

export const trafficEquations: Solver<NetworkModel> = {
  method: "traffic equations",
  byClass: true,
  wellConditioned: true,
  accepts: ANY_NETWORK,
  solve(model, limit) {
    const traffic = trafficOf(model);
    const { arrivalRates, rates, chains, exact } = traffic;
    if (!exact) return undefined;
    if (mayStarveEachOther(model))
      return "the classes that two stations favour have a load of 1 or more together, so there may be no steady state";
    if (mayStarveOpenClasses(model))
      return "the closed classes may leave the open ones too little of a station's time, so there may be no steady state";
    const models = lazy(() => stationModels(model));
    const arrivals = total(arrivalRates);
    const isOpen = chains.length === 0;
    const onlyChain = chains.length === 1 && arrivals === 0 && !chains[0].circulates ? chains[0] : undefined;
    const sum = (values: ArrayLike<number>, index?: number): number =>
      index === undefined ? total(values) : values[index];

    const ofStation = (index: number): Solution => {
      const station = model.stations[index];
      const isHeld = holdsServers(model, station);
      const isOpenHere = chains.every(({ visits }) => total(visits[index]) === 0);
      const conserved = lazy(() => {
        if (isHeld || !isOpenHere || total(rates[index]) === 0) return undefined;
        const own = withRates(models()[index], rates[index], replicaCount(station), "modulated");
        const solution = solutionBy(eventConservation, station.whenFull ? withoutCapacity(own) : own, limit);
        return overReplicas(solution as Solution | undefined, replicaCount(station));
      });
      // A variance is asked for every mean, to tell whether it is a constant, and nearly always in vain here.
      const mayBeKnown = (quantity: Quantity): boolean =>
        quantity.name !== "delay" || station.server.count === Infinity;
      const scalar = ({ name, class: classIndex }: Scalar): number | undefined => {
        if (name === "visits")
          return isOpen
            ? sum(rates[index], classIndex) / arrivals
            : onlyChain && sum(onlyChain.visits[index], classIndex);
        if (name === "throughput") return isOpenHere ? sum(rates[index], classIndex) : undefined;
        const isIdle = isOpenHere && total(rates[index]) === 0;
        return (name === "blocked" && !isHeld) ||
          (name === "utilisation" && isIdle) ||
          name === "loss" ||
          name === "abandonment"
          ? 0
          : undefined;
      };
      return {
        cost: 0,
        law: (quantity) => (mayBeKnown(quantity) ? conserved()?.law?.(quantity) : undefined),
        moment: (quantity, which) => (mayBeKnown(quantity) ? conserved()?.moment?.(quantity, which) : undefined),
        scalar(asked) {
          const value = scalar(asked);
          return value === undefined ? conserved()?.scalar?.(asked) : rounded(value);
        },
      };
    };
    const endToEnd = (index?: number): Solution => {
      const isKnown = index === undefined ? isOpen : chains.every(({ shares }) => shares[index] === 0);
      const none = () => EXACT_ZERO;
      const throughput = isKnown && (() => sum(arrivalRates, index));
      return namedSolution(0, {
        scalars: { throughput, failure: none, loss: none, abandonment: none, timeouts: none },
      });
    };
    return withTrafficError(byStation(20, ofStation, endToEnd), traffic);
  },
};

/** A station that blocks, in a network that loses nobody, lets everybody in. */
function withoutCapacity(model: EventModel): EventModel {
  const { capacity: _, ...queue } = model.queue;
  return { ...model, queue };
}
