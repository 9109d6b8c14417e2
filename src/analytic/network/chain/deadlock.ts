/** Finds servers that can never be freed. */
import { NONE } from "../../event/markov/phases/state.js";
import type { Layout } from "./layout.js";
import type { NetworkState } from "./state.js";
import type { Task } from "./tasks.js";

/** A customer with all the branches that it waits for: the replicas that hold it up, and those at which it takes room. */
interface Family {
  readonly awaits: number[];
  readonly occupies: number[];
  canMove: boolean;
}

/**
 * The names of the stations in a deadlock. A replica is suspect if all its servers are held, and is cleared by anybody
 * there who can move. A running timeout or patience clears it too: a deadlock then shows in a later state.
 */
export function deadlocked({ sites, siteOf }: Layout, { places, links, joins, parents }: NetworkState): string[] {
  const suspects = new Set<number>();
  for (const { holds, replicas, model } of sites) {
    for (const place of holds ? replicas : []) {
      const held = places[place].station.customers(({ mark }) => mark === 0);
      if (held === model.server.count) suspects.add(place);
    }
  }
  if (suspects.size === 0) return [];

  const families: Family[] = [];
  const byJoin: Family[] = [];
  const add = (task: Task, join: number): Family => {
    while (joins[parents[join]]) join = parents[join];
    const family = byJoin[join] ?? families[families.push({ awaits: [], occupies: [], canMove: false }) - 1];
    if (join !== NONE) byJoin[join] = family;
    for (const { place } of task.holds) family.occupies.push(place);
    family.canMove ||= task.timed.length > 0;
    return family;
  };
  for (const [join, task] of joins.entries()) if (task) add(task, join);
  for (const [place, { groups }] of places.entries()) {
    const replica = siteOf[place]?.replicas.includes(place) === false ? place - 1 : place;
    for (const { task, link, entry } of groups) {
      const family = add(task, link === NONE ? NONE : links[place][link]);
      family.awaits.push(replica);
      if (replica === place) family.occupies.push(place);
      family.canMove ||= entry.phase !== NONE;
    }
  }
  for (let before = Infinity; suspects.size < before && suspects.size > 0; ) {
    before = suspects.size;
    for (const { awaits, occupies, canMove } of families)
      if (canMove || awaits.some((place) => !suspects.has(place))) for (const place of occupies) suspects.delete(place);
  }
  return [...new Set([...suspects].map((place) => siteOf[place].model.name))];
}
