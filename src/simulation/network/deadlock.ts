/** Finds servers that can never be freed, because they block or call each other in a circle. */
import { NOBODY } from "../collections/arrival-order.js";
import { NO_EVENT } from "../collections/event-heap.js";
import { type Customers, NOT_STARTED } from "../event/customers.js";
import type { Frames } from "./frames.js";
import type { Instruction } from "./program.js";
import { NOWHERE, type Replica } from "./routes.js";

export interface DeadlockParts {
  readonly customers: Customers;
  readonly frames: Frames;
  readonly replicas: readonly Replica[];
  readonly instructions: readonly Instruction[];
}

/**
 * The names of the stations whose servers are stuck; none if there is no deadlock. A frame can move if an event is due
 * for it, or if something that it waits for can move. That spreads through the wait-for graph, and whoever
 * it does not reach is stuck.
 */
export function deadlockedStations({ customers, frames, replicas, instructions }: DeadlockParts): string[] {
  const inUse = customers.inUse();
  // The nodes are the frames, and after them two for each replica: one for a free server, and one for a free place.
  const base = frames.at.length;
  const serverAt = (replica: number): number => base + 2 * replica;
  const placeAt = (replica: number): number => base + 2 * replica + 1;
  const frees = new Map<number, number[]>();
  const movable = new Set<number>();
  const waits = (node: number, on: number): void => void (frees.get(on)?.push(node) ?? frees.set(on, [node]));

  for (const frame of inUse) {
    const at = frames.at[frame];
    const parent = frames.parent[frame];
    const place = at === NOWHERE ? "outside" : customers.placeOf(frame);
    if (parent !== NOBODY) waits(parent, frame);
    if (place === "server") waits(serverAt(at), frame);
    if (place !== "outside") waits(placeAt(at), frame);
    for (let above = parent; above !== NOBODY; above = frames.parent[above]) {
      if (frames.at[above] !== NOWHERE || !instructions[frames.instruction[above]].cancels) continue;
      waits(frame, above);
      break;
    }

    if (frames.blockedAt[frame] !== NOWHERE) waits(frame, placeAt(frames.blockedAt[frame]));
    else if (frames.child[frame] !== NOBODY) {
      if (frames.timer[frame] !== NO_EVENT) movable.add(frame);
    } else if (place === "line" && replicas[at].station.held >= replicas[at].destination.servers) {
      if (
        replicas[at].destination.hasPatience &&
        customers.wait[frame] === NOT_STARTED &&
        customers.event[frame] !== NO_EVENT
      )
        movable.add(frame);
      else waits(frame, serverAt(at));
    } else movable.add(frame);
  }
  // A place may also come free when nobody is at the station, as after a repair or a set-up.
  for (const [index, { station, destination }] of replicas.entries())
    if (station.held < destination.servers) movable.add(placeAt(index));
  for (const node of movable) for (const freed of frees.get(node) ?? []) movable.add(freed);

  const stuck = inUse
    .filter((frame) => !movable.has(frame) && frames.at[frame] !== NOWHERE)
    .map((frame) => frames.at[frame]);
  const names = [...new Set(stuck)]
    .sort((first, second) => first - second)
    .map((index) => replicas[index].station.name as string);
  return [...new Set(names)];
}
