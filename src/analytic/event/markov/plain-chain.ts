/** A Markov chain that is given as a matrix: its stationary law, or its transient law at a given time. */
import { longRun } from "../../../numerics/markov/gth.js";
import { SparseMatrix } from "../../../numerics/markov/sparse.js";
import { transient, uniformise } from "../../../numerics/markov/uniformisation.js";
import { fromRows, identity, type Matrix, multiply, row, vectorTimes, withUnitRows } from "../../../numerics/matrix.js";
import { unit } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { ChainModel } from "../../../scenario/model/model.js";
import { pmfLaw } from "../../shared/laws.js";
import type { Law, Solver } from "../../solver.js";
import { TINY } from "../shared/real-laws.js";

const CUT_OFF = 1e-300;

export const steadyChain: Solver<ChainModel> = {
  method: "GTH elimination",
  accepts: [],
  solve: ({ matrix, start }, limit) => ({
    cost: 1,
    law: () => stateLaw(longRun(fromRows(matrix), limit, start), TINY),
  }),
};

export const transientChain: Solver<ChainModel> = {
  method: "powers of the transition matrix",
  accepts: ["atTime"],
  solve(model, limit) {
    const { observe, matrix, start } = model;
    if (!observe) return undefined;
    const law = (): Law => {
      const first = typeof start === "number" ? unit(matrix.length, start) : Float64Array.from(start);
      if (model.time === "steps") return stateLaw(afterSteps(first, fromRows(matrix), observe.time, limit), TINY);
      return stateLaw(afterTime(first, fromRows(matrix), observe.time, limit), CUT_OFF);
    };
    return { cost: 1, law };
  },
};

function stateLaw(shares: Float64Array, absoluteError: number): Law {
  return pmfLaw(shares, { relativeError: 1e-11, absoluteError, max: shares.length - 1 });
}

/** Squares the matrix for as long as that is cheaper than stepping. Periodic chains need no special care. */
function afterSteps(first: Float64Array, moves: Matrix, steps: number, limit: WorkLimit): Float64Array {
  let law = first;
  for (; steps > moves.rows; steps = Math.floor(steps / 2)) {
    if (steps % 2 === 1) law = vectorTimes(law, moves);
    // Squaring would double the rounding error of the row sums each time.
    moves = withUnitRows(multiply(moves, moves, limit));
  }
  limit.spend(steps * moves.data.length, "stepping the chain");
  for (; steps > 0; steps--) law = vectorTimes(law, moves);
  return law;
}

/** By uniformisation. A stiff chain, which would take too many steps, is solved for a short time and then squared. */
function afterTime(first: Float64Array, rates: Matrix, time: number, limit: WorkLimit): Float64Array {
  const chain = uniformise(SparseMatrix.fromDense(rates), new Float64Array(rates.rows));
  const at = (law: Float64Array, span: number): Float64Array => transient(chain, law, span, limit, CUT_OFF).at;
  const events = chain.rate * time;
  if (events < 300 * rates.rows) return at(first, time);
  const steps = 2 ** Math.ceil(Math.log2(events));
  const unit = identity(rates.rows);
  const moves = fromRows(Array.from(first, (_, state) => at(row(unit, state), time / steps)));
  return afterSteps(first, moves, steps, limit);
}
