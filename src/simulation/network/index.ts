/** Networks run on the event kernel. This folder has the layer that takes customers from station to station. */

import { memoised } from "../../scenario/memoised.js";
import type { Feature } from "../../scenario/model/features.js";
import type { NetworkModel, TraceArrivals } from "../../scenario/model/model.js";
import { subjectOf } from "../../scenario/model/network.js";
import { STATION_FEATURES } from "../event/assemble-station.js";
import { type KernelContext, ReplicationContext, unmeasuredContext } from "../event/context.js";
import { longestPeriod } from "../event/horizon.js";
import { ARRIVAL_FEATURES, longRun } from "../event/index.js";
import { eventLog } from "../event/log.js";
import { averageOverPhases } from "../event/short-runs.js";
import { Streams } from "../random/streams.js";
import { Recorders } from "../recorders/recorders.js";
import { playEvents } from "../replay/index.js";
import { networkReplayIsRandom } from "../replay/randomness.js";
import { SCHEDULE_FEATURES } from "../schedule/features.js";
import type { Simulator } from "../simulator.js";
import type { Replication, Tallies } from "../tallies.js";
import { flowMeterOf } from "./assemble.js";
import { networkCongestion } from "./congestion.js";
import { networkHorizon, networkPeriods } from "./horizon.js";
import { networkSteps } from "./steps.js";

// biome-ignore format: one subject a line
const NETWORK_FEATURES: readonly Feature[] = [
  "replicas", "inTurn", "fewest", "sample", "overflow", "block", "becomes",
  "calls", "times", "timeout", "stepRetries", "parallel", "partialNeed", "cancel",
];

const endToEnd = memoised(({ measures, distributions, schedule }: NetworkModel) => ({
  schedule,
  measures: measures.filter((measure) => subjectOf(measure)?.station === undefined),
  distributions: distributions.filter(({ station }) => station === undefined),
}));

/** Its own recorders offer the measures from end to end. Each station has a view of them for its own. */
export function networkContext(
  model: NetworkModel,
  replication: Pick<Replication, "seed" | "stage" | "index">,
  exactQuantiles = false,
): ReplicationContext<NetworkModel> {
  return new ReplicationContext(model, new Streams(replication), new Recorders(endToEnd(model), { exactQuantiles }));
}

/** Adds the flows, if the model is a network. */
export function withFlows(context: KernelContext, tallies: Tallies): Tallies {
  if (context.model.kind !== "network") return tallies;
  return { ...tallies, flows: flowMeterOf(context as ReplicationContext<NetworkModel>).flows };
}

export const network: Simulator<NetworkModel> = {
  accepts: [STATION_FEATURES, ARRIVAL_FEATURES, NETWORK_FEATURES],
  horizon: networkHorizon,
  congestion: networkCongestion,
  replicate(model, replication, options) {
    const context = networkContext(model, replication);
    const period = longestPeriod(model);
    const tallies =
      period === undefined
        ? longRun(context, networkHorizon(model).firstLength, replication, options)
        : averageOverPhases(context, period, networkPeriods(model, period), replication, options);
    return withFlows(context, tallies);
  },
  steps: (model, seed, count, options) => networkSteps(unmeasuredContext(model, seed), count, options),
  log: (model, seed, count, options) => eventLog(unmeasuredContext(model, seed), count, options),
};

const isRandom = memoised((model: NetworkModel) => networkReplayIsRandom(model, model.arrivals as TraceArrivals));

export const networkReplay: Simulator<NetworkModel> = {
  ...network,
  accepts: [
    STATION_FEATURES,
    NETWORK_FEATURES,
    SCHEDULE_FEATURES,
    ["trace", "countedArrivals", "timeByColumn", "patienceByColumn", "classes", "classByColumn"],
  ],
  horizon: (model) => ({ type: "replay", random: isRandom(model) }),
  replicate(model, replication, options) {
    const context = networkContext(model, replication, !isRandom(model));
    const { customers, effort } = playEvents(context, options);
    return withFlows(context, {
      ...context.recorders.tallies(),
      customers,
      effort,
      unfinished: 0,
      trend: new Float64Array(0),
    });
  },
};
