/** The number of customers ahead of a tagged one under FIFO, slot by slot. Later arrivals do not affect it. */

import { SparseRows, timesIdentity } from "../../../numerics/markov/sparse.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { ModelChain } from "./chain.js";

type Rows = (Float64Array | undefined)[];

/** The work of starting on one vector, beside its entries. */
const OVERHEAD = 25;

export class CustomersAhead {
  /** By configuration and availability state, the mass by the number waiting ahead. Absent where there is none. */
  private rows: Rows;
  private readonly spares: Float64Array[] = [];
  private readonly slot: SparseRows;
  private readonly takes: SparseRows;
  private readonly availabilityStates: number;
  private readonly openStates: number;
  /** The work of one slot, for each customer ahead. */
  readonly cost: number = 0;
  /** Nobody has this many ahead, or more. */
  private reach = 0;
  private operations = 0;
  /** The mass that was dropped as negligible. */
  dropped = 0;

  constructor(
    { servers, serviceSlot, availability }: ModelChain,
    private readonly length: number,
    private readonly limit: WorkLimit,
  ) {
    const states = servers.configurations.length * availability.states;
    limit.hold(2 * states * (length + OVERHEAD), "following a customer through the queue");
    this.availabilityStates = availability.states;
    this.rows = new Array(states).fill(undefined);
    this.openStates = servers.open * availability.states;
    this.slot = new SparseRows(serviceSlot, states);
    this.takes = new SparseRows(timesIdentity(servers.takes, availability.states), this.openStates);
    for (let state = 0; state < states; state++) {
      if (state < this.openStates) this.cost += this.takes.count(state) + 0.5;
      else if (!this.isCertain(state)) this.cost += this.slot.count(state) + 0.5;
    }
  }

  /** The work of one slot that does not depend on the number ahead. */
  get overhead(): number {
    return OVERHEAD * (this.rows.length + this.cost + 8);
  }

  get isEmpty(): boolean {
    return this.reach === 0;
  }

  add(state: number, ahead: number, mass: number): void {
    if (ahead >= this.length) this.dropped += mass;
    else if (mass > 0) {
      this.rowOf(this.rows, state)[ahead] += mass;
      this.reach = Math.max(this.reach, ahead + 1);
    }
  }

  /** One slot of service. */
  advance(): void {
    const next: Rows = new Array(this.rows.length).fill(undefined);
    for (let state = 0; state < this.rows.length; state++) {
      const row = this.rows[state];
      if (!row) continue;
      const to = this.slot.targets[this.slot.offsets[state]];
      if (this.isCertain(state) && !next[to]) next[to] = row;
      else this.distribute(row, 0, this.slot, state, next);
    }
    this.rows = next;
  }

  /** Free servers take customers. Returns, by availability state, the mass of the tagged customers who start. */
  start(negligible: number): Float64Array {
    const started = new Float64Array(this.availabilityStates);
    for (let state = 0; state < this.openStates; state++) {
      const row = this.rows[state];
      if (!row) continue;
      started[state % this.availabilityStates] += row[0];
      this.rows[state] = undefined;
      this.distribute(row, 1, this.takes, state, this.rows);
    }
    this.shorten(negligible);
    this.limit.spend(this.operations + OVERHEAD * (this.rows.length + 8), "following a customer through the queue");
    this.operations = 0;
    return started;
  }

  private shorten(negligible: number): void {
    for (; this.reach > 0; this.reach--) {
      let mass = 0;
      for (const row of this.rows) if (row) mass += row[this.reach - 1];
      if (mass > negligible) return;
      this.dropped += mass;
      for (const row of this.rows) if (row) row[this.reach - 1] = 0;
    }
  }

  /** Uses up `row`, moving its mass forward by so many `places`. */
  private distribute(row: Float64Array, places: number, moves: SparseRows, from: number, onto: Rows): void {
    const end = this.reach - places;
    for (let n = moves.offsets[from]; n < moves.offsets[from + 1]; n++) {
      const target = this.rowOf(onto, moves.targets[n]);
      const chance = moves.values[n];
      for (let ahead = 0; ahead < end; ahead++) target[ahead] += chance * row[(ahead + places) | 0];
    }
    this.operations += (moves.count(from) + 0.5) * (this.reach + OVERHEAD);
    this.spares.push(row.fill(0, 0, this.reach));
  }

  private isCertain(state: number): boolean {
    return this.slot.count(state) === 1 && this.slot.values[this.slot.offsets[state]] === 1;
  }

  private rowOf(rows: Rows, state: number): Float64Array {
    rows[state] ??= this.spares.pop() ?? new Float64Array(this.length);
    return rows[state];
  }
}
