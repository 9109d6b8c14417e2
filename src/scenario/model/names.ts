/** Lists of names for messages. A network may have thousands. */
import type { NetworkSystem } from "./system.js";

const MOST_LISTED = 20;

export function listed(names: readonly string[]): string {
  const more = names.length > MOST_LISTED ? ` and ${names.length - MOST_LISTED} more` : "";
  return names.slice(0, MOST_LISTED).join(", ") + more;
}

/** "station db", or "stations a, b". */
export function namedStations({ stations }: NetworkSystem, indices: readonly number[]): string {
  return `station${indices.length > 1 ? "s" : ""} ${listed(indices.map((index) => stations[index].name))}`;
}
