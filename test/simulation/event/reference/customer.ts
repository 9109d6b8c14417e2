import type { Due } from "./time.js";

/** One customer's visit to one station. */
export interface Customer {
  readonly number: number;
  readonly classIndex: number;
  /** All who arrived with it, and itself. */
  readonly group: Customer[];
  readonly arrived: number;
  /** The customers and the work present just before its first attempt. */
  found?: number;
  workFound?: number;
  refusals: number;
  retrial?: Due;
  admitted?: Due;
  /** When its patience ends. Absent once its service has started. */
  reneges?: Due;
  /** Whether it has waited for `batch.timeout`, and for `activation.t`. */
  timedOut?: boolean;
  wakes?: boolean;
  /** As last drawn, and what is still to do of it. The members of a batch each have that of the batch. */
  work?: number;
  workLeft?: number;
  started?: number;
  preemptions: number;
  collided?: boolean;
  left?: number;
  fate?: "served" | "collided" | "refused" | "abandoned";
}
