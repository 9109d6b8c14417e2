import { hasCustomers } from "../model/classes.js";
import { isEndless, reachOf } from "../model/reach.js";
import type { ContentionSystem, EventSystem, NetworkSystem, SlottedSystem, System } from "../model/system.js";

const EVERYWHERE = [
  "system.mean",
  "wait.mean",
  "delay.mean",
  "delay.p99",
  "throughput",
  "utilisation",
  "loss",
  "state.mean",
];

/** As `defaultMeasures`, for the quantities whose distribution is reported. */
export function defaultDistributions(system: System): string[] {
  return system.kind === "network" && isEndless(system) ? [] : ["system", "delay", "state"];
}

/** The measures reported without asking. The caller drops those that have no meaning in `system`. */
export function defaultMeasures(system: System): string[] {
  if (system.kind === "chain") return EVERYWHERE;
  if (system.kind === "network") return ofNetwork(system);
  return [...EVERYWHERE, ...(system.kind === "contention" ? ofChannel(system) : ofQueue(system))];
}

function ofNetwork(network: NetworkSystem): string[] {
  const { classesAt } = reachOf(network);
  const ofStations = network.stations.flatMap(({ name, server }, index) => [
    ...(server.count < Infinity ? [`utilisation[${name}]`] : []),
    `throughput[${name}]`,
    `system[${name}].mean`,
    ...(classesAt[index].length > 0 ? [`wait[${name}].mean`, `delay[${name}].mean`] : []),
  ]);
  return isEndless(network)
    ? ofStations
    : ["system.mean", "delay.mean", "delay.p99", "throughput", "failure", ...ofStations];
}

function ofChannel({ tree, access }: ContentionSystem): string[] {
  if (tree.work) return ["work.mean", "treeWait.mean", "treeDelay.mean"];
  return access.mechanism === "single" ? ["treeLength.mean", "service.mean"] : ["capacity"];
}

function ofQueue(system: SlottedSystem | EventSystem): string[] {
  const { classes, server } = system;
  const populated = classes?.names.filter((_, index) => hasCustomers(system, index)) ?? [];
  const names = populated.map((name) => `delay[${name}].mean`);
  if (server.batch) names.push("batchSize.mean");
  if (server.activation) names.push("asleep", "cycle.mean");
  if (system.kind === "slotted") return [...names, "sessionDelay.mean"];
  if (system.queue.patience) names.push("abandonment");
  if (system.queue.retry) names.push("blocking", "attempts", "totalDelay.mean", "totalDelay.p99");
  if (system.queue.preempt) names.push("preemptions");
  if (system.server.failures) names.push("down");
  return names;
}
