/** Poisson arrivals at unlimited servers under a schedule, at one station or in an open network. */
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { EventModel, NetworkModel } from "../../../scenario/model/model.js";
import type { Solver } from "../../solver.js";
import { isScheduled } from "../scheduled.js";
import { UnlimitedResults } from "./results.js";

export const scheduledUnlimited: Solver<EventModel | NetworkModel> = {
  method: "Poisson counts at unlimited servers over time",
  byClass: true,
  accepts: [
    ["poisson", "classes", "per-class", "unlimitedServers", "timeByClass", "replicas", "becomes"],
    [...SIZE_BLIND, "shortest", "sharing", "capacity", "patience", "patienceByClass"],
    ["schedule", "repeat", "backlog", "scheduledRate", "scheduledCapacity"],
    ["scheduledTime", "scheduledSpeed", "scheduledRoute"],
  ],
  solve(model, limit) {
    const network = model.kind === "event" ? networkOfOne(model) : model;
    if (!isScheduled(network) || network.stations.some(({ server }) => server.count < Infinity)) return undefined;
    return new UnlimitedResults(network, model.kind === "event", limit).solution();
  },
};

function networkOfOne({ queue, server, ...shared }: EventModel): NetworkModel {
  const path = [{ type: "route", route: { type: "station", station: 0 } }] as const;
  const stations = [{ name: "", queue, server, next: { type: "exit" } }] as const;
  return { ...shared, kind: "network", stations, paths: (shared.classes?.names ?? [""]).map(() => path) };
}
