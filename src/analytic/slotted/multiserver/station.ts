import { fromRows, type Matrix, rowSums } from "../../../numerics/matrix.js";
import { tails } from "../../../numerics/pmf/index.js";
import type { LevelSum } from "../../../numerics/structured/level-sum.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { Law, Value } from "../../solver.js";
import type { Dbmap } from "../arrivals/dbmap.js";

/** Servers in parallel with their arrivals, to be solved at one truncation tolerance. */
export interface MultiserverStation {
  readonly servers: number;
  /** The mean service time, in slots. */
  readonly time: number;
  readonly arrivals: Dbmap;
  /** Probabilities are resolved down to this. */
  readonly floor: number;
  /** The mass that one array may lose at its end. */
  readonly cutOff: number;
  readonly limit: WorkLimit;
}

/** The results of the method for one distribution of the service time. */
export interface MultiserverLaws {
  readonly system: LevelSum;
  /** The times under FIFO. `withError` attaches an error bound to a probability. `meanWait` is from Little's law. */
  times(withError: (probability: number) => Value, meanWait: () => Value): { wait: Law; delay: Law };
}

/** Entry (phase, n): P(more than n arrivals | phase) / rate, the weight of a customer with n of its own slot ahead. */
export function aheadInSlot({ matrices, phases, rate }: Dbmap): Matrix {
  const sums = matrices.map(rowSums);
  const byPhase = Array.from({ length: phases }, (_, phase) => tails(sums.map((sum) => sum[phase] / rate)));
  return fromRows(byPhase.map((more) => more.subarray(0, Math.max(1, matrices.length - 1))));
}
