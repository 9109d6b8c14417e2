import type { Due } from "./time.js";

/** Success, or the measure under which the failure counts. */
export type Outcome = "success" | "loss" | "abandonment" | "timeouts";

/** One customer's visit to one station, or its whole stay in a network. */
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
  /** In a network: whether it keeps its server although its work is done, and whether it waits for room meanwhile. */
  holds?: boolean;
  isBlocked?(): boolean;
  /** Whether it has just left this very station, and so has a place in it. */
  hasPlace?: boolean;
  /** Whether it was refused for want of room, and goes to another station. */
  overflows?: boolean;
  left?: number;
  fate?: "served" | "collided" | "refused" | "abandoned" | "failed" | "cancelled";
  /** How the path of a customer of a network ended. */
  outcome?: Outcome;
}
