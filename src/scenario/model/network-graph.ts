/** The stations of a network as a graph, without regard to classes and probabilities. */
import type { Station, Step, Steps } from "./model.js";
import { targetsOf } from "./network.js";
import type { NetworkSystem } from "./system.js";

/** The stations that these steps enter themselves. It looks into a nested step only if that `counts`. */
export function entriesOf(steps: Steps = [], counts: (step: Step) => boolean = () => true): number[] {
  return steps.filter(counts).flatMap((step) => {
    if (step.type === "route") return targetsOf(step.route);
    return (step.type === "to" ? [step.steps] : step.branches).flatMap((inner) => entriesOf(inner, counts));
  });
}

/** The stations to which a customer moves from this one: after its visit, or for want of room. */
export function movesOf({ next, whenFull }: Station): number[] {
  return [...targetsOf(next), ...(whenFull?.type === "overflow" ? [whenFull.station] : [])];
}

/** For each station, those to which it sends customers or calls. */
export function successorsOf({ stations }: NetworkSystem): number[][] {
  return stations.map((station) => [...movesOf(station), ...entriesOf(station.calls)]);
}

export function reversed(successors: readonly (readonly number[])[]): number[][] {
  const predecessors = successors.map((): number[] => []);
  for (const [from, targets] of successors.entries()) for (const to of targets) predecessors[to].push(from);
  return predecessors;
}

/** The `roots`, and all that they lead to. */
export function reachable(roots: Iterable<number>, successors: (node: number) => Iterable<number>): Set<number> {
  const found = new Set(roots);
  for (const node of found) for (const next of successors(node)) found.add(next);
  return found;
}

/** The stations that some path leads to. It looks into a step only if that `counts`. */
export function reachedStations({ paths, stations }: NetworkSystem, counts?: (step: Step) => boolean): Set<number> {
  return reachable(
    paths.flatMap((path) => entriesOf(path, counts)),
    (index) => [...movesOf(stations[index]), ...entriesOf(stations[index].calls, counts)],
  );
}

/** Whether the customer waits for the end of this step, however long that takes. */
export function hasNoTimeout(step: Step): boolean {
  return step.type !== "to" || !step.timeout;
}
