/**
 * Which classes can reach which station of a network, and which can circulate for ever. Only the routes and steps
 * count: any station with `whenFull` may overflow, and a failure is no way out.
 */
import { memoised } from "../memoised.js";
import { hasCustomers, streamOf } from "./classes.js";
import type { Route, Step } from "./model.js";
import { type Links, Outcomes } from "./outcomes.js";
import type { NetworkSystem } from "./system.js";

export type Topology = Pick<NetworkSystem, "arrivals" | "classes" | "paths"> & { readonly stations: readonly Links[] };

export interface Reach {
  /** For each station, the classes in which customers can try to enter it, ascending. */
  readonly classesAt: readonly (readonly number[])[];
  /** For each station, those of its classes that no route leads out from. */
  readonly trappedAt: readonly (readonly number[])[];
  /** For each class of arrival, whether a customer, or a call or branch of it that nothing cancels, can be trapped. */
  readonly circulates: readonly boolean[];
  /** The classes in which customers can take a route or start a step, ascending. */
  classesTaking(part: Route | Step): readonly number[];
}

export const reachOf = memoised(analyse);

/** Whether a closed class, or any, circulates for ever, and so has only the measures of stations. */
export function isEndless(network: Topology, classIndex?: number): boolean {
  return reachOf(network).circulates.some(
    (does, index) => does && (classIndex ?? index) === index && streamOf(network, index)?.arrivals.process === "finite",
  );
}

function analyse(network: Topology): Reach {
  const table = new Outcomes(network);
  const paths = network.paths.map((path, index) =>
    hasCustomers(network, index) ? table.steps(path, index) : undefined,
  );
  table.complete();
  const classesTaking = (part: Links | Route | Step): number[] =>
    [...new Set(table.summariesOf(part).map(({ start }) => start))].sort((a, b) => a - b);
  const traps = network.stations.map((station) => table.summariesOf(station).filter(({ ends }) => ends.size === 0));
  const trapped = new Set(traps.flat());
  for (const { users } of trapped) for (const user of users) if (!user.cancels) trapped.add(user);
  return {
    classesAt: network.stations.map(classesTaking),
    trappedAt: traps.map((own) => own.map(({ start }) => start).sort((a, b) => a - b)),
    circulates: paths.map((path) => path !== undefined && trapped.has(path)),
    classesTaking,
  };
}
