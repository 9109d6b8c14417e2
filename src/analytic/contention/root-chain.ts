/** The Markov chain embedded just after the roots: unfinished work, position in the frame, and arrival phase. */

import { BandedChain } from "../../numerics/markov/banded-chain.js";
import { closedClasses } from "../../numerics/markov/gth.js";
import { firstAbove, NEGLIGIBLE_MASS, type Pmf, PmfSum, total } from "../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../numerics/work-limit.js";
import type { AccessSchedule } from "./schedule.js";
import type { CountMatrix } from "./traffic.js";

/** Roots with the same position in the frame, the same gap and the same phase at the start of that gap. */
export interface RootType {
  readonly position: number;
  /** The number of slots whose arrivals the root takes, and the phase in the first of them. */
  readonly gap: number;
  readonly phase: number;
  /** The share of all roots that are of this type. */
  readonly share: number;
  /** The law of the unfinished work that they find, times `share`. */
  readonly backlog: Pmf;
}

export interface RootChain {
  readonly schedule: AccessSchedule;
  /** The law of the phase at the first root. */
  readonly start: Float64Array;
  /**
   * The law of the slots that a tree takes after its root, by the gap. Only values below `levels` are needed. Gaps
   * that were not asked for at a smaller `levels` occur in at most the share `rarity` of the roots.
   */
  lengths(levels: number, rarity: number): (gap: number) => CountMatrix;
  /** The share of roots that may lie at the edge of the truncated chain. */
  readonly edge: number;
}

/** The transitions from one state to one position and phase (`column`). The new level is `base` plus the tree's slots. */
type Visit = (from: number, column: number, base: number, slots: Pmf) => void;

const FIRST_LEVELS = 32;
const GROWTH = 1.3;
/** The share at the edge of one truncation, times `MARGIN` and at least `RAREST`, estimates the share beyond it. */
const MARGIN = 10;
const RAREST = 1e-14;

export function rootTypesOf(roots: RootChain, limit: WorkLimit): RootType[] {
  for (let levels = FIRST_LEVELS, rarity = 1; ; levels = Math.ceil(GROWTH * levels)) {
    const { chain, overflow } = truncated(roots, levels, rarity, limit);
    const classes = closedClasses(chain, limit, roots.start);
    const atEdge = classes.map(({ stationary }) =>
      total(stationary.map((share, state) => share * (state >= 0.875 * stationary.length ? 1 : overflow[state]))),
    );
    rarity = Math.min(1, Math.max(RAREST, MARGIN * Math.max(...atEdge)));
    if (!atEdge.every((share) => share <= roots.edge)) continue;
    if (classes.length > 1)
      throw new Unsolved("the long run depends on how the period of the arrivals happens to fall against the roots");
    return gather(roots, classes[0].stationary, limit);
  }
}

/** The level is the work beyond the slack. A state has the number (level × positions + position) × phases + phase. */
function truncated(
  roots: RootChain,
  levels: number,
  rarity: number,
  limit: WorkLimit,
): { chain: BandedChain; overflow: Float64Array } {
  const { schedule } = roots;
  const phases = roots.start.length;
  const width = schedule.positions * phases;
  const lengths = roots.lengths(levels, rarity);
  const forEachMove = (visit: Visit): void => {
    limit.spend(200 * levels * width * phases, "the chain of the roots");
    for (let from = 0; from < levels * width; from++) {
      const { workLeft, position, phase } = stateOf(from, schedule, phases);
      const next = (position + 1) % schedule.positions;
      const base = schedule.backlog(position, workLeft) - schedule.slack(next);
      for (const [to, slots] of lengths(schedule.gap(position, workLeft))[phase].entries())
        if (slots.length > 0) visit(from, next * phases + to, base, slots);
    }
  };
  const stateAt = (level: number, column: number): number => Math.max(0, Math.min(level, levels - 1)) * width + column;
  let [down, up] = [0, 0];
  forEachMove((from, column, base, slots) => {
    down = Math.max(down, from - stateAt(base + firstAbove(slots), column));
    up = Math.max(up, stateAt(base + slots.length - 1, column) - from);
  });
  const chain = new BandedChain(levels * width, down, up, limit);
  const overflow = new Float64Array(chain.size);
  forEachMove((from, column, base, slots) => {
    limit.spend(4 * slots.length, "the chain of the roots");
    for (let k = firstAbove(slots); k < slots.length; k++) {
      chain.add(from, stateAt(base + k, column), slots[k]);
      if (base + k >= levels) overflow[from] += slots[k];
    }
  });
  return { chain, overflow };
}

function stateOf(
  state: number,
  { positions, slack }: AccessSchedule,
  phases: number,
): { workLeft: number; position: number; phase: number } {
  const place = Math.floor(state / phases);
  const position = place % positions;
  return { workLeft: Math.floor(place / positions) + slack(position), position, phase: state % phases };
}

function gather({ schedule, start }: RootChain, shares: Float64Array, limit: WorkLimit): RootType[] {
  const found = new Map<number, Omit<RootType, "share" | "backlog"> & { work: PmfSum }>();
  for (const [state, share] of shares.entries()) {
    if (share <= NEGLIGIBLE_MASS) continue;
    const { workLeft, position, phase } = stateOf(state, schedule, start.length);
    const gap = schedule.gap(position, workLeft);
    const key = (gap * schedule.positions + position) * start.length + phase;
    const root = found.get(key) ?? {
      position: (position + 1) % schedule.positions,
      gap,
      phase,
      work: new PmfSum(limit),
    };
    root.work.addOne(schedule.backlog(position, workLeft), share);
    found.set(key, root);
  }
  return Array.from(found.values(), ({ work, ...root }) => {
    const backlog = work.trimmed();
    return { ...root, backlog, share: total(backlog) };
  });
}
