import { addScaled, type Matrix, rowSums, zeros } from "../../../numerics/matrix.js";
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
  const ahead = zeros(phases, Math.max(1, matrices.length - 1));
  const more = new Float64Array(phases);
  for (let n = matrices.length - 2; n >= 0; n--) {
    addScaled(more, rowSums(matrices[n + 1]), 1 / rate);
    for (let i = 0; i < phases; i++) ahead.data[i * ahead.columns + n] = more[i];
  }
  return ahead;
}
