/** Finds stations whose servers can come to wait for each other in a circle. */
import { Heap } from "heap-js";
import { allValues, sourceCount, streamsOf } from "../../../scenario/model/classes.js";
import type { Station } from "../../../scenario/model/model.js";
import { allSteps, targetsOf } from "../../../scenario/model/network.js";
import { entriesOf, hasNoTimeout, movesOf, reachedStations } from "../../../scenario/model/network-graph.js";
import type { NetworkSystem } from "../../../scenario/model/system.js";
import { Components } from "../traffic/components.js";

/** The stations of one such circle; none if there is none. */
export function circleOf(model: NetworkSystem): number[] {
  const { stations } = model;
  const { length } = stations;
  // Node i stands for the servers of station i, and node length + i for a call that goes through that station.
  const through = (index: number): number => length + index;
  const calls = ({ calls }: Station): number[] => entriesOf(calls, hasNoTimeout).map(through);
  const blockers = stations.map(({ next }, own) =>
    targetsOf(next).filter(
      (to) =>
        stations[to].whenFull?.type === "block" && canHoldUp(stations[to]) && (to !== own || stations[to].replicas),
    ),
  );
  const waitsFor = [
    ...stations.map((station, index) => [...blockers[index], ...calls(station)]),
    ...stations.map((station, index) => [
      ...(canHoldUp(station) ? [index] : []),
      ...calls(station),
      ...movesOf(station).map(through),
    ]),
  ];
  const components = new Components((node) => waitsFor[node]);
  const multiplies =
    streamsOf(model).some(({ group }) => group) || allSteps(model).some(({ type }) => type !== "route");
  const population = multiplies ? Infinity : sourceCount(model);
  for (const members of [...reachedStations(model)].flatMap((root) => components.from(root))) {
    const held = members.filter((node) => node < length);
    if (held.length === 0 || (members.length === 1 && !waitsFor[held[0]].includes(held[0]))) continue;
    if (held.length < members.length || population === Infinity || canFill(held, blockers, stations, population))
      return held.sort((a, b) => a - b);
  }
  return [];
}

/** Whether somebody can wait for the servers of this station for as long as they are all taken. */
function canHoldUp({ queue, server, whenFull }: Station): boolean {
  if (server.count === Infinity) return false;
  if (queue.capacity === 0) return whenFull?.type === "block" || queue.retry?.probability === 1;
  return !allValues(queue.patience).every(Boolean);
}

/**
 * Whether there are enough customers to fill every station of some circle, as a deadlock by blocking needs (Kundu and
 * Akyildiz 1989). The least number is found by Dijkstra's method from each station.
 */
function canFill(
  members: readonly number[],
  blockers: readonly (readonly number[])[],
  stations: readonly Station[],
  population: number,
): boolean {
  const places = (index: number): number => stations[index].server.count + (stations[index].queue.capacity ?? 0);
  return members.some((start) => {
    const seen = new Set<number>();
    const queue = new Heap<readonly [station: number, needed: number]>((a, b) => a[1] - b[1]);
    // A station that blocks itself needs two full replicas.
    queue.init(blockers[start].map((to) => [to, places(to) * (to === start ? 2 : 1)]));
    for (let next = queue.pop(); next && next[1] <= population; next = queue.pop()) {
      const [index, needed] = next;
      if (index === start) return true;
      if (seen.has(index)) continue;
      seen.add(index);
      for (const to of blockers[index]) queue.push([to, needed + places(to)]);
    }
    return false;
  });
}
