/** Any network whose times are all of phase type, as one Markov chain. */
import { distribution } from "../../../distributions/index.js";
import { lazy } from "../../../numerics/lazy.js";
import { truncatedLongRun } from "../../../numerics/markov/truncation.js";
import { total } from "../../../numerics/pmf/index.js";
import { WorkLimit } from "../../../numerics/work-limit.js";
import { allValues, streamsOf } from "../../../scenario/model/classes.js";
import type { NetworkModel, Station, Timing } from "../../../scenario/model/model.js";
import { allSteps, replicaCount } from "../../../scenario/model/network.js";
import { allTimes } from "../../../scenario/model/schedule.js";
import { specAt } from "../../../scenario/model/varying.js";
import { PHASE_CHAIN_COST } from "../../event/costs.js";
import { markovianArrivals } from "../../event/markov/phases/arrivals.js";
import { orderOf } from "../../event/markov/phases/kinds.js";
import type { Solver } from "../../solver.js";
import { LEAST_CHANCE } from "./choices.js";
import { Layout } from "./layout.js";
import { Marginals } from "./marginals.js";
import { NetworkResults, type Solved } from "./results.js";
import { NetworkRules } from "./rules.js";
import { NetworkSize } from "./size.js";

/** Every state lists all replicas, and every backoff that depends on `attempt` has a law of its own. */
const MOST_REPLICAS = 2000;
const MOST_BACKOFFS = 100;

export const networkChain: Solver<NetworkModel> = {
  method: "Markov chain of the network",
  byClass: true,
  accepts: [
    ["poisson", "rateBySystem", "renewal", "modulated", "finite", "classes", "per-class"],
    ["fifo", "lifo", "random", "priority", "resume", "resample", "sharing", "weights"],
    ["capacity", "balking", "balkingByClass", "patience", "patienceByClass"],
    ["servers", "unlimitedServers", "timeByClass", "speedBySystem", "unequalSpeeds", "failures"],
    ["replicas", "inTurn", "fewest", "sample", "overflow", "block", "becomes"],
    ["calls", "times", "timeout", "stepRetries", "parallel", "partialNeed", "cancel"],
  ],
  solve(model, limit) {
    if (!isMarkovian(model)) return undefined;
    const obstacle = whyNoChain(model);
    if (obstacle) return obstacle;
    // It is asked after a station's own chain, which is smaller.
    return new NetworkResults(
      model,
      lazy(() => longRun(model, limit)),
    ).solution(2 * PHASE_CHAIN_COST);
  },
};

/** For a network that `isMarkovian`. */
export function whyNoChain({ stations }: NetworkModel): string | undefined {
  if (stations.some(losesOrder))
    return "with failures at several servers, its Markov chain does not keep the order of displaced customers";
  if (total(stations.map(replicaCount)) > MOST_REPLICAS)
    return `its Markov chain follows at most ${MOST_REPLICAS.toLocaleString("en")} stations and replicas`;
  return undefined;
}

function longRun(model: NetworkModel, limit: WorkLimit): Solved {
  const listing = new WorkLimit(limit.remaining, limit);
  const size = new NetworkSize(model, listing);
  const layout = new Layout(model, listing);
  const rules = new NetworkRules(layout);
  // The rest of the work is kept for solving the chain.
  const shares = listing.narrowedTo(size.allowance, () => truncatedLongRun(rules, size, listing, limit));
  const dropped = rules.choices.hasDropped ? 1e3 * LEAST_CHANCE : 0;
  return {
    layout,
    marginals: new Marginals(layout, shares),
    rates: rules.events.averaged(shares.byLabel()),
    cutOff: shares.cutOff + dropped,
  };
}

export function isMarkovian(model: NetworkModel): boolean {
  const hasPhases = (time?: Timing): boolean => !time || distribution(specAt(time, {})).phaseType() !== undefined;
  const mayBeZero = (time: Timing): boolean => hasPhases(time) || distribution(specAt(time, {})).max === 0;
  const isStationMarkovian = (station: Station): boolean => {
    const { queue, server } = station;
    // Work of 0 ends at once, unless the server can stop or the customer can be displaced.
    const isPassed = typeof server.speed === "number" && !server.failures && !queue.preempt && !server.scheduled?.time;
    return (
      allTimes(server).every(isPassed ? mayBeZero : hasPhases) &&
      [...allValues(queue.patience), server.failures?.after, server.failures?.repair].every(hasPhases)
    );
  };
  return (
    model.stations.every(isStationMarkovian) &&
    streamsOf(model).every(({ arrivals }) =>
      arrivals.process === "finite"
        ? arrivals.excluding === "system" && mayBeZero(arrivals.idle)
        : markovianArrivals({ arrivals }),
    ) &&
    allSteps(model).every((step) => {
      if (step.type !== "to") return true;
      const { timeout, backoff, retries = 0 } = step;
      if (backoff?.dist !== "varying") return hasPhases(timeout) && (!backoff || mayBeZero(backoff));
      const laws = Array.from({ length: Math.min(retries, MOST_BACKOFFS) }, (_, n) =>
        specAt(backoff, { attempt: n + 1 }),
      );
      return hasPhases(timeout) && retries <= MOST_BACKOFFS && laws.every(mayBeZero);
    })
  );
}

/** Nobody is displaced from a server under repair, so services may then resume out of the order of arrival. */
function losesOrder(station: Station): boolean {
  const { discipline, preempt } = orderOf(station);
  return (
    discipline === "priority" &&
    preempt !== undefined &&
    station.server.failures !== undefined &&
    station.server.count > 1
  );
}
