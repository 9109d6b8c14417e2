/**
 * For customers who arrive during a vacation: the time until service begins, and the number then ahead of them. That
 * time depends on later arrivals, but not on who is tagged. So it is found once for all states, by backward recursion.
 */
import { entryCount, SPARSE_COST } from "../../../numerics/markov/sparse.js";
import { identity, largest, type Matrix, zeros } from "../../../numerics/matrix.js";
import { ARRAY_COST, type WorkLimit } from "../../../numerics/work-limit.js";
import type { MarkedArrivals } from "./admission.js";
import type { SolvedChain } from "./steady-state.js";
import type { VacationVisits } from "./vacation.js";
import { ACTIVE, type VacationModes } from "./vacation-modes.js";

const WHAT = "following a customer until the vacation ends";
const OVERHEAD = 40;

/** Columns of the table that the recursion updates. */
const EXACTLY = 0;
const LATER = 1;

export class RemainingVacation {
  /** `[mode][queue]`, by source phase: the probabilities that service begins after `elapsed` slots, and later. */
  private table: Matrix[][] = [];
  private spare: Matrix[][] = [];
  private elapsed = 0;
  /** The transition matrix of the availability from the slot of arrival to the first slot of service. */
  private availabilityMoves: Matrix;
  private readonly longest: number;
  private readonly ended: Matrix;
  private readonly blended: Matrix;
  /** The largest probability, over all states, that the vacation has not yet ended. */
  remaining = 1;

  constructor(
    private readonly solved: SolvedChain,
    private readonly modes: VacationModes,
    private readonly visits: VacationVisits["visits"],
    private readonly marking: MarkedArrivals,
    private readonly limit: WorkLimit,
  ) {
    const { phases } = solved.source;
    this.longest = Math.min(modes.threshold, solved.capacity);
    limit.hold(2 * modes.list.length * this.longest * (2 * phases + 40), WHAT);
    this.ended = certainly(EXACTLY, phases);
    this.blended = zeros(phases, 2);
    this.availabilityMoves = identity(solved.availability.states);
  }

  /** The work of one step. */
  get cost(): number {
    const { source, availability } = this.solved;
    const states = this.visits.reduce((sum, modes) => sum + modes.size, 0);
    const each =
      2 * SPARSE_COST * entryCount(source.moves) +
      source.moves.length * (source.phases * (availability.states + 4) + 3 * OVERHEAD);
    return (states + this.modes.list.length * this.longest) * each + this.visits.length * ARRAY_COST * 3;
  }

  /** Passes to `begin` the customers whose vacation ends `elapsed` slots after they arrive, then adds a slot. */
  step(begin: (availabilityState: number, ahead: number, mass: number) => void): void {
    const { states, moves } = this.solved.availability;
    this.limit.spend(this.cost, WHAT);
    if (this.elapsed === 0) [this.table, this.spare] = [this.freshTable(), this.freshTable()];
    const further = zeros(states);
    moves.addTimesMatrix(this.availabilityMoves, further);
    this.availabilityMoves = further;
    for (const [queue, modes] of this.visits.entries()) {
      const byCount = this.arrivalsAt(queue, modes);
      const behind = new Float64Array(states);
      for (let count = byCount.rows - 1; count >= 1; count--) {
        for (let state = 0; state < states; state++) behind[state] += byCount.data[count * states + state];
        if (queue + count > this.solved.capacity) continue;
        for (let at = 0; at < further.data.length; at++)
          begin(at % states, queue + count - 1, behind[Math.floor(at / states)] * further.data[at]);
      }
    }
    this.carryBack();
  }

  /** By the arrivals in a slot and its availability state: the marked share of slots that `elapsed` more follow. */
  private arrivalsAt(queue: number, modes: ReadonlyMap<number, Float64Array>): Matrix {
    const { source, availability } = this.solved;
    const byCount = zeros(source.moves.length, availability.states);
    const chances = zeros(source.phases, 2);
    for (const [mode, shares] of modes) {
      for (let count = 1; count < source.moves.length; count++) {
        chances.data.fill(0);
        source.moves[count].addTimesMatrix(this.after(mode, queue + count), chances);
        for (let state = 0; state < shares.length; state++) {
          const chance = chances.data[2 * (state % source.phases) + EXACTLY] * this.marking.shares[count];
          byCount.data[count * availability.states + Math.floor(state / source.phases)] += shares[state] * chance;
        }
      }
    }
    return byCount;
  }

  private freshTable(): Matrix[][] {
    return this.modes.list.map(() =>
      Array.from({ length: this.longest }, () => certainly(LATER, this.solved.source.phases)),
    );
  }

  private carryBack(): void {
    const { moves } = this.solved.source;
    this.remaining = 0;
    for (const [mode, { age }] of this.modes.list.entries()) {
      for (let queue = 1; age >= 0 && queue <= this.longest; queue++) {
        const sum = this.spare[mode][queue - 1];
        sum.data.fill(0);
        for (let count = 0; count < moves.length; count++)
          moves[count].addTimesMatrix(this.after(mode, queue + count), sum);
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
    for (const [next, chance] of this.modes.next[mode][this.modes.status(queue)]) {
      if (next === ACTIVE && this.elapsed > 0) continue;
      const entry = (next === ACTIVE ? this.ended : this.table[next][queue - 1]).data;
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
