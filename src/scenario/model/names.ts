import { listed } from "../text/wording.js";
import type { NetworkSystem } from "./system.js";

/** A network may have thousands of stations. */
const MOST_LISTED = 20;

/** "station db", or "stations a and b". */
export function namedStations({ stations }: NetworkSystem, indices: readonly number[]): string {
  const names = indices.map((index) => stations[index].name);
  return `station${names.length > 1 ? "s" : ""} ${listed(names, MOST_LISTED)}`;
}
