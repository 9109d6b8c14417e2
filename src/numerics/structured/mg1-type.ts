import { solve } from "../lu.js";
import { Elimination } from "../markov/elimination.js";
import { closedClasses } from "../markov/gth.js";
import {
  addScaled,
  copy,
  dot,
  identity,
  type Matrix,
  multiply,
  rowSums,
  sumOf,
  vectorTimes,
  zeros,
} from "../matrix.js";
import { total } from "../pmf/index.js";
import { ARRAY_SIZE, Unsolved, type WorkLimit } from "../work-limit.js";
import { type Factored, factoredPassage, foldBack } from "./first-passage.js";
import { type Mg1Chain, reachablePart } from "./mg1-type-chain.js";

export type { Mg1Chain };

export interface Levels {
  /** `levels[n][phase]`: the long-run share of steps spent there. */
  readonly levels: Float64Array[];
  /** The share spent above the last level listed: computed, not one less the rest. */
  readonly beyond: number;
}

/** The chain watched only while it is no higher than the level being computed. */
interface Censored {
  /** `entries[k]`: from level 0, first at or below level k + 1 in that very level. */
  readonly entries: readonly Matrix[];
  /** `rises[k]`: the same from a level above 0, to k levels higher. */
  readonly rises: readonly Matrix[];
  /** A stay in one level, until the chain goes lower. */
  readonly stay: Elimination;
  /** The mean steps from each phase until the chain goes lower. */
  readonly descent: Float64Array;
}

const MASS_TOLERANCE = 1e-8;

/**
 * The long-run law of an M/G/1-type chain, up to the level above which at most `cutOff` lies. It uses the recursion
 * of Ramaswami (1988), which never subtracts. The chain may be periodic or reducible. Throws `Unsolved` if it is
 * unstable or too large.
 */
export function solveMg1(chain: Mg1Chain, limit: WorkLimit, cutOff = 1e-25): Levels {
  const doubles = total([...chain.blocks, ...chain.boundary].map(({ data }) => data.length + ARRAY_SIZE));
  limit.hold(3 * doubles, "the structured chain");
  limit.spend(6 * doubles, "the structured chain");
  const { blocks, boundary, down, start, boundaryStates, phases } = reachablePart(chain);
  const censored = censor(blocks, boundary, limit);
  const returns = multiply(censored.entries[0], censored.stay.accumulate(down), limit, copy(boundary[0]));
  const levels: Float64Array[] = [];
  let beyond = 0;
  for (const { weight, stationary } of closedClasses(returns, limit, start)) {
    const left = climb(stationary, censored, cutOff, limit, (shares, level) => {
      const [states, size] = level === 0 ? [boundaryStates, chain.boundary[0].rows] : [phases, chain.blocks[0].rows];
      limit.hold(2 * doubles + level * (size + ARRAY_SIZE), "listing the chain's levels");
      levels[level] ??= new Float64Array(size);
      for (let n = 0; n < states.length; n++) levels[level][states[n]] += weight * shares[n];
    });
    beyond += weight * left;
  }
  const mass = total(levels.map(total)) + beyond;
  if (!(Math.abs(mass - 1) <= MASS_TOLERANCE)) throw new Unsolved(`the chain's probabilities sum to ${mass}, not 1`);
  return { levels, beyond };
}

function censor(blocks: readonly Matrix[], boundary: readonly Matrix[], limit: WorkLimit): Censored {
  const size = blocks[0].rows;
  const passage: Factored = size > 0 ? factoredPassage(blocks, limit) : { left: blocks[0] };
  const folded = (series: readonly Matrix[]): Matrix[] => {
    const sums = series.slice(1);
    foldBack(series.slice(1), passage, limit, (sum, k) => {
      sums[k] = sum;
    });
    return sums;
  };
  const rises = folded(blocks);
  const system = identity(size);
  addScaled(system.data, sumOf(rises).data, -1);
  const ones = zeros(size, 1);
  ones.data.fill(1);
  const descent = solve(system, ones, limit).data;
  if (!descent.every((steps) => steps > 0.5)) throw new Unsolved("the chain is too close to instability");
  return { entries: folded(boundary), rises, stay: new Elimination(rises[0], limit, rowSums(blocks[0])), descent };
}

/** Hands over level after level of one closed class, and returns the mass left above. */
function climb(
  ground: Float64Array,
  { entries, rises, stay, descent }: Censored,
  cutOff: number,
  limit: WorkLimit,
  found: (shares: Float64Array, level: number) => void,
): number {
  const size = descent.length;
  // What the levels so far send into each of the next ones, in a ring.
  const ring = Math.max(entries.length, rises.length);
  const inflows = Array.from({ length: ring }, (_, k) =>
    entries[k] ? vectorTimes(ground, entries[k]) : new Float64Array(size),
  );
  const massAbove = (): number => inflows.reduce((sum, inflow) => sum + dot(inflow, descent), 0);
  const scale = 1 / (1 + massAbove());
  found(
    ground.map((share) => share * scale),
    0,
  );
  for (const inflow of inflows) for (let phase = 0; phase < size; phase++) inflow[phase] *= scale;
  for (let level = 1; ; level++) {
    const beyond = massAbove();
    if (beyond <= cutOff) return beyond;
    limit.spend(rises.length * ((size * size) / 2 + 10) + ring * (size + 5) + 500, "listing the chain's levels");
    const inflow = inflows[(level - 1) % ring];
    const shares = stay.visits(inflow);
    inflow.fill(0);
    for (let k = 1; k < rises.length; k++) vectorTimes(shares, rises[k], inflows[(level - 1 + k) % ring]);
    found(shares, level);
  }
}
