/** Customers who arrive while the servers are dormant: when service begins, and how many are then ahead of them. */

import { identity, largest, type Matrix, zeros } from "../../../numerics/matrix.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { ARRAY_COST } from "../../../numerics/work-limit.js";
import type { Marking } from "./admission.js";
import type { Passage } from "./dormancy.js";
import { AWAKE, type Modes } from "./modes.js";
import { SPARSE, sizeOf } from "./moves.js";
import type { Steady } from "./steady.js";

const WHAT = "following a customer until the servers wake";
const OVERHEAD = 40;

/** Columns of the table that is carried back in time. */
const EXACTLY = 0;
const LATER = 1;

/**
 * That time depends on later arrivals, but not on who is tagged. So its law is found once for every state, backwards,
 * a slot further at each `step`.
 */
export class Waking {
  /** `[mode][queue]`, by source phase: the chances that service begins after exactly `elapsed` slots, and later. */
  private table: Matrix[][] = [];
  private spare: Matrix[][] = [];
  private elapsed = 0;
  /** The line's moves from the slot of arrival to the first slot of service. */
  private lineMoves: Matrix;
  private readonly longest: number;
  private readonly awake: Matrix;
  private readonly blended: Matrix;
  /** The most that any state has still to wake. */
  remaining = 1;

  constructor(
    private readonly steady: Steady,
    private readonly modes: Modes,
    private readonly visits: Passage["visits"],
    private readonly marking: Marking,
    private readonly limit: WorkLimit,
  ) {
    const { phases } = steady.source;
    this.longest = Math.min(modes.enough, steady.room);
    limit.hold(2 * modes.list.length * this.longest * (2 * phases + 40), WHAT);
    this.awake = certainly(EXACTLY, phases);
    this.blended = zeros(phases, 2);
    this.lineMoves = identity(steady.line.states);
  }

  /** The work of one step. */
  get cost(): number {
    const { source, line } = this.steady;
    const states = this.visits.reduce((sum, modes) => sum + modes.size, 0);
    const each =
      2 * SPARSE * sizeOf(source.moves) + source.moves.length * (source.phases * (line.states + 4) + 3 * OVERHEAD);
    return (states + this.modes.list.length * this.longest) * each + this.visits.length * ARRAY_COST * 3;
  }

  /** Hands over those whose servers wake after one slot more than at the last call; at first, at once. */
  step(wake: (lineState: number, ahead: number, mass: number) => void): void {
    const { line } = this.steady;
    this.limit.spend(this.cost, WHAT);
    if (this.elapsed === 0) [this.table, this.spare] = [this.freshTable(), this.freshTable()];
    const further = zeros(line.states);
    line.moves.times(this.lineMoves, further);
    this.lineMoves = further;
    for (const [queue, modes] of this.visits.entries()) {
      const byCount = this.arrivalsAt(queue, modes);
      const behind = new Float64Array(line.states);
      for (let count = byCount.rows - 1; count >= 1; count--) {
        for (let state = 0; state < line.states; state++) behind[state] += byCount.data[count * line.states + state];
        if (queue + count > this.steady.room) continue;
        for (let at = 0; at < further.data.length; at++) {
          wake(at % line.states, queue + count - 1, behind[Math.floor(at / line.states)] * further.data[at]);
        }
      }
    }
    this.carryBack();
  }

  /** By the count of the slot and its line state: the marked share of the slots after which it takes `elapsed` more. */
  private arrivalsAt(queue: number, modes: ReadonlyMap<number, Float64Array>): Matrix {
    const { source, line } = this.steady;
    const byCount = zeros(source.moves.length, line.states);
    const chances = zeros(source.phases, 2);
    for (const [mode, shares] of modes) {
      for (let count = 1; count < source.moves.length; count++) {
        chances.data.fill(0);
        source.moves[count].times(this.after(mode, queue + count), chances);
        for (let state = 0; state < shares.length; state++) {
          const chance = chances.data[2 * (state % source.phases) + EXACTLY] * this.marking.shares[count];
          byCount.data[count * line.states + Math.floor(state / source.phases)] += shares[state] * chance;
        }
      }
    }
    return byCount;
  }

  private freshTable(): Matrix[][] {
    return this.modes.list.map(() =>
      Array.from({ length: this.longest }, () => certainly(LATER, this.steady.source.phases)),
    );
  }

  private carryBack(): void {
    const { moves } = this.steady.source;
    this.remaining = 0;
    for (const [mode, { age }] of this.modes.list.entries()) {
      for (let queue = 1; age >= 0 && queue <= this.longest; queue++) {
        const sum = this.spare[mode][queue - 1];
        sum.data.fill(0);
        for (let count = 0; count < moves.length; count++) moves[count].times(this.after(mode, queue + count), sum);
        this.remaining = Math.max(this.remaining, largest(sum.data));
      }
    }
    [this.table, this.spare] = [this.spare, this.table];
    this.elapsed++;
  }

  /** The table's entry for where a slot in `mode` leads, if it ends with this queue. */
  private after(mode: number, offered: number): Matrix {
    const queue = Math.min(offered, this.longest);
    const { data } = this.blended;
    data.fill(0);
    for (const [next, chance] of this.modes.next[mode][this.modes.backlog(queue)]) {
      if (next === AWAKE && this.elapsed > 0) continue;
      const entry = (next === AWAKE ? this.awake : this.table[next][queue - 1]).data;
      for (let n = 0; n < data.length; n++) data[n] += chance * entry[n];
    }
    return this.blended;
  }
}

function certainly(column: number, phases: number): Matrix {
  const table = zeros(phases, 2);
  for (let phase = 0; phase < phases; phase++) table.data[2 * phase + column] = 1;
  return table;
}
