/** Which heavy tails of other stations a station feels. Of each kind only the heaviest counts, so the work is linear. */
import { arrivalRate } from "../../scenario/model/arrival-rate.js";
import type { EventModel, NetworkModel } from "../../scenario/model/model.js";
import { targetsOf } from "../../scenario/model/network.js";
import { entriesOf, hasNoTimeout, reachable, reversed, successorsOf } from "../../scenario/model/network-graph.js";
import { Dependences } from "./dependence.js";
import type { DrawSource, Role } from "./draw-sources.js";

/** A tail with all its moments is passed on only if its squared coefficient of variation is above this. */
const LEAST_VARIATION = 2;

interface Candidate {
  readonly station: number;
  readonly source: DrawSource;
}

/**
 * For each station. A long draw holds the server that calls or is blocked like a service of its own. If the draw stops
 * its whole station, it stops all those servers, and the backlog then floods the stations that follow; both are as if
 * those had been switched off for as long.
 */
export function inheritedSources(
  model: NetworkModel,
  queues: readonly EventModel[],
  loads: readonly number[],
  own: readonly (readonly DrawSource[])[],
): DrawSource[][] {
  const weight = ({ station, source }: Candidate): number => arrivalRate(queues[station]) * source.variance;
  const heavy = own
    .flatMap((sources, station) => sources.filter(isHeavy).map((source) => ({ station, source })))
    .sort((a, b) => a.source.tailIndex - b.source.tailIndex || weight(b) - weight(a) || 0);
  const stopping = heavy.filter(({ station, source }) =>
    new Dependences(queues[station], loads[station]).congestion(source, { name: "system" }),
  );
  const successors = successorsOf(model);
  const predecessors = reversed(successors);
  const [heavyBelow, stoppingBelow] = [heavy, stopping].map((list) => firstToReach(list, predecessors));
  const stoppingAbove = firstToReach(stopping, successors);

  return model.stations.map(({ calls, next, server }, index) => {
    const blockers = targetsOf(next).filter((to) => model.stations[to].whenFull?.type === "block");
    const awaited = [...entriesOf(calls, hasNoTimeout), ...blockers];
    const feeding = server.count < Infinity ? predecessors[index] : [];
    const as = (role: Role, list: readonly Candidate[], ranks: readonly number[]): DrawSource[] => {
      const found: Candidate | undefined = list[ranks.reduce((a, b) => Math.min(a, b), Infinity)];
      return found && found.station !== index ? [{ ...found.source, role, class: undefined, isBound: true }] : [];
    };
    return [
      ...as(
        "service",
        heavy,
        awaited.map((to) => heavyBelow[to]),
      ),
      ...as("switch", stopping, [
        ...awaited.map((to) => stoppingBelow[to]),
        ...feeding.map((from) => stoppingAbove[from]),
      ]),
    ];
  });
}

function isHeavy({ role, tailIndex, mean, variance }: DrawSource): boolean {
  const holdsServer = ["service", "restart", "repair", "switch"].includes(role);
  return holdsServer && (tailIndex < Infinity || variance > LEAST_VARIATION * mean ** 2);
}

/** For each station, the place in `list` of the first candidate from whose station `links` lead to it, or Infinity. */
function firstToReach(list: readonly Candidate[], links: readonly (readonly number[])[]): number[] {
  const ranks = links.map(() => Infinity);
  const isFree = (station: number): boolean => ranks[station] === Infinity;
  for (const [rank, { station }] of list.entries())
    for (const index of reachable([station].filter(isFree), (from) => links[from].filter(isFree))) ranks[index] = rank;
  return ranks;
}
