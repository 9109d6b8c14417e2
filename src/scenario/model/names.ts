/** Lists of names for messages. A network may have thousands. */
import type { NetworkSystem } from "./system.js";

const MOST_LISTED = 20;

/** `a, b, c`, or past the first `most` of them, `a, b and 3 more`. */
export function listed(names: readonly string[], most = MOST_LISTED): string {
  const more = names.length > most ? ` and ${names.length - most} more` : "";
  return names.slice(0, most).join(", ") + more;
}

/** "station db", or "stations a, b". */
export function namedStations({ stations }: NetworkSystem, indices: readonly number[]): string {
  return `station${indices.length > 1 ? "s" : ""} ${listed(indices.map((index) => stations[index].name))}`;
}
