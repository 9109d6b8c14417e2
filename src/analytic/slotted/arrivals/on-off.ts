import { distribution } from "../../../distributions/index.js";
import { type SparseMatrix, termOf } from "../../../numerics/markov/sparse.js";
import { convolve, total, unit } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { SlottedArrivals } from "../../../scenario/model/model.js";
import type { SparseDbmap } from "./source.js";

const MOST_ON = 2000;

/** The phase is the number of sources that are on, up to the most that are ever likely to be. */
export function onOffSource(
  { sources, burst, rate }: Extract<SlottedArrivals, { process: "on-off" }>,
  cutOff: number,
  limit: WorkLimit,
): SparseDbmap {
  const binomial = (trials: number, p: number, beyond: number): Float64Array =>
    trials === 0 || p === 0 || p === 1
      ? unit(trials * p + 1, trials * p)
      : distribution({ dist: "binomial", trials, p }).pmf(beyond, limit);
  const switchesOn = Math.min(1, rate / (burst * (sources - rate)));
  const most = binomial(sources, rate / sources, cutOff).length - 1;
  if (most > MOST_ON) throw new Unsolved(`its Markov chain would have to follow ${most} sources that are on at once`);
  // Sources that alternate in every slot stay synchronised, so the number that are on is not binomial.
  const highest = burst === 1 && switchesOn === 1 ? sources : most;
  const complete = highest === sources;
  const moves: SparseMatrix[] = [];
  for (let on = 0; on <= highest; on++) {
    const switchedOn = binomial(sources - on, switchesOn, complete ? 0 : cutOff);
    const next = convolve(binomial(on, 1 - 1 / burst, 0), switchedOn, limit);
    for (let to = 0; to < Math.min(highest, next.length); to++) termOf(moves, on).add(on, to, next[to]);
    termOf(moves, on).add(on, highest, total(next.subarray(highest)));
  }
  return { phases: highest + 1, moves, start: unit(highest + 1, 0), cut: complete ? 0 : 2 * cutOff };
}
