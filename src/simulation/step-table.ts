/** The table that `slotq steps` prints, and what the kernels share to fill it. */
import { ScenarioError } from "../scenario/error.js";
import type { Replication } from "./tallies.js";

export interface StepTable {
  columns: string[];
  rows: string[][];
}

/** Names the random streams of the one path that `steps` and `log` both show. */
export function shownPath(seed: number): Pick<Replication, "seed" | "stage" | "index"> {
  return { seed, stage: "steps", index: 0 };
}

/** The rows of the table, unless more or fewer are asked for. */
export const DEFAULT_STEPS = 30;
const MOST_LISTED = 12;
/** Every row goes through the names of all customers present. These limits bound the memory and the time that takes. */
const MOST_NAMED = 1e6;
const MOST_NAMED_IN_ALL_ROWS = 1e8;

/** Throws if `customers` present at once are too many to follow by name through a table of `rows`. */
export function checkNamedCount(customers: number, rows: number): void {
  const most = Math.min(MOST_NAMED, Math.floor(MOST_NAMED_IN_ALL_ROWS / rows));
  if (customers <= most) return;
  const cause = `more than ${most} customers at once are too many to follow by name through ${rows} steps`;
  throw new ScenarioError([{ cause, remedy: "Ask for fewer steps, or lower the arrival rate." }]);
}

/** Names for one cell of `steps`. */
export function nameList(names: readonly string[]): string {
  const more = names.length - MOST_LISTED;
  return more > 0 ? `${names.slice(0, MOST_LISTED).join(" ")} and ${more} more` : names.join(" ");
}
