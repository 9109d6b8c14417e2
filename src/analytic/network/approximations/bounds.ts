/**
 * The asymptotic bounds of a closed network (Muntz and Wong 1974; Denning and Buzen 1978). They follow from Little's law
 * alone, so they hold for any laws of the times, and also where servers are held by calls or by blocking.
 */
import { total } from "../../../numerics/pmf/index.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { NetworkModel } from "../../../scenario/model/model.js";
import { holdsServers, subjectOf } from "../../../scenario/model/network.js";
import type { Approximator } from "../../solver.js";
import type { Chain } from "../traffic/index.js";
import { closedTraffic } from "./closed.js";
import { type Means, perTime, readerOf, serverCount, visiting } from "./means.js";

const METHOD = "asymptotic bounds";

export const asymptoticBounds: Approximator<NetworkModel> = {
  byClass: true,
  accepts: [
    ["finite", "classes", "per-class", "timeByClass", "becomes", "times", "calls", "capacity", "block"],
    [...SIZE_BLIND, "shortest", "round-robin", "sharing", "weights", "resume"],
    ["servers", "unlimitedServers", "replicas", "inTurn", "fewest", "sample"],
  ],
  approximate(model) {
    const chains = closedTraffic(model)?.chains;
    if (!chains) return undefined;
    const ranges = chains.map((chain) => throughputRange(model, chain));
    const boundAt = (end: "least" | "most") =>
      readerOf(
        model,
        meansAt(
          model,
          chains,
          ranges.map((range) => range[end]),
        ),
      );
    // Among several chains, one may be kept from the servers for as long as the others like.
    const [atMost, atLeast] = [boundAt("most"), chains.length === 1 ? boundAt("least") : () => NaN];
    return (measure) => {
      // The times, and the number who are not resting, fall as the throughput rises.
      const rises = measure.type === "scalar";
      if (!rises && subjectOf(measure)?.station !== undefined) return [];
      return [
        { value: atMost(measure), kind: rises ? "upper-bound" : "lower-bound", method: METHOD },
        { value: atLeast(measure), kind: rises ? "lower-bound" : "upper-bound", method: METHOD },
      ];
    };
  },
};

/**
 * A cycle takes at least the rest and all its services, and no station works more than all the time. While any customer
 * of a lone chain is not resting, at least one server works at full speed.
 */
function throughputRange(
  { stations }: NetworkModel,
  { sources, idle, visits }: Chain,
): Record<"least" | "most", number> {
  const demands = stations.map((station, index) => perTime(visiting(station, visits[index]), ({ service }) => service));
  const capacity = stations.reduce(
    (least, station, index) => Math.min(least, serverCount(station) / demands[index]),
    Infinity,
  );
  const demand = total(demands);
  return { least: sources / (idle + sources * demand), most: Math.min(capacity, sources / (idle + demand)) };
}

function meansAt(model: NetworkModel, chains: readonly Chain[], throughputs: readonly number[]): Means {
  return (index) =>
    chains.flatMap(({ sources, idle, shares, circulates, visits }, chain) => {
      const rate = throughputs[chain];
      if (index === undefined) {
        const only = shares.indexOf(1);
        return { class: only < 0 ? undefined : only, rate: circulates ? NaN : rate, delay: sources / rate - idle };
      }
      const station = model.stations[index];
      const isHeld = holdsServers(model, station);
      return visiting(station, visits[index]).map((own) => ({
        ...own,
        rate: rate * own.rate,
        delay: NaN,
        service: isHeld ? NaN : own.service,
      }));
    });
}
