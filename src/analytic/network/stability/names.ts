import type { NetworkSystem } from "../../../scenario/model/system.js";

const MOST_NAMED = 6;

/** For a message: "station db", or "stations a, b and 20 more". */
export function named({ stations }: NetworkSystem, indices: readonly number[]): string {
  const names = indices.slice(0, MOST_NAMED).map((index) => stations[index].name);
  const more = indices.length > MOST_NAMED ? ` and ${indices.length - MOST_NAMED} more` : "";
  return `station${indices.length > 1 ? "s" : ""} ${names.join(", ")}${more}`;
}
