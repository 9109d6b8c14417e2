import { LIMITS } from "../scenario/limits.js";
import { Overflow } from "./tallies.js";

/** Stops an unstable run before it exhausts memory. A kernel calls this before it stores more customers. */
export function checkNumberPresent(present: number): void {
  if (present > LIMITS.customers) overflow();
}

function overflow(): never {
  throw new Overflow("more than 50 million customers were present at once: the queue grows without end");
}
