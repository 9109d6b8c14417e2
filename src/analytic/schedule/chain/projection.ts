/**
 * Moves the law of a chain through time on the states that it is likely to reach, and adds states as it needs them. The
 * mass that leaves those states bounds the error (the finite state projection of Munsky and Khammash 2006).
 */

import { LISTING, tooLarge } from "../../../numerics/markov/continuous-chain.js";
import { PackedStates } from "../../../numerics/markov/packed-states.js";
import { SparseMatrix } from "../../../numerics/markov/sparse.js";
import { transient, uniformise } from "../../../numerics/markov/uniformisation.js";
import { EMPTY, mix, plus, total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { TimedRules, Visit } from "./rules.js";
import type { ChainLimits } from "./size.js";

/** The mass that one pass may lose, by the states that are listed. */
const tolerated = (states: number): number => (states <= 2000 ? 1e-14 : states <= 1e4 ? 1e-10 : 1e-8);
/** The change, in one pass, that is ignored of a law that has settled. */
const SETTLED = 1e-10;
/** The mean events of one step in time. A step is taken again if it loses too much. */
const STEP_EVENTS = 2000;
/** The factor by which the states then grow. */
const GROWTH = 1.4;
/** A chain is given up if one step has added this share of the states allowed, and still loses this mass. */
const HOPELESS = { share: 0.1, leak: 0.01 };
/** The operations in numbering and storing one transition, and in taking it into the matrix of an interval. */
const TRANSITION_COST = 600;
const MATRIX_COST = 80;

/** The stream of a transition that is no arrival. */
const OWN = -1;

/** The transitions out of one state. */
export interface Row {
  readonly targets: number[];
  readonly weights: number[];
  readonly streams: number[];
  readonly events: (readonly number[] | undefined)[];
}

/** The rows that have been listed under one set of values, by the number of their state. */
export type Rows = Map<number, Row>;

/** All vectors are indexed by the numbers of the states, and may end before the last. */
export interface Stretch {
  readonly end: Float64Array;
  readonly average: Float64Array;
  /** A bound on the mass that is lost or misplaced. */
  readonly lost: number;
}

export class Projection<State> {
  private readonly packed = new PackedStates();
  private readonly states: State[] = [];
  private transitions = 0;

  constructor(
    private readonly rules: TimedRules<State>,
    private readonly allowed: ChainLimits,
    private readonly limit: WorkLimit,
  ) {}

  state(number: number): State {
    return this.states[number];
  }

  row(list: (visit: Visit<State>) => void): Row {
    const row: Row = { targets: [], weights: [], streams: [], events: [] };
    list((next, weight, events, stream = OWN) => {
      if (weight === 0) return;
      row.targets.push(this.numberOf(next));
      row.weights.push(weight);
      row.streams.push(stream);
      row.events.push(events?.length ? events : undefined);
    });
    this.transitions += row.targets.length + 8;
    this.limit.spend(TRANSITION_COST * (row.targets.length + 1), LISTING);
    this.limit.hold(12 * this.transitions, LISTING);
    return row;
  }

  private tooLarge(): Error {
    return tooLarge(this.allowed.states, this.allowed.remedy);
  }

  private numberOf(state: State): number {
    const code = this.rules.pack(state);
    const known = this.packed.find(code);
    if (known >= 0) return known;
    if (this.states.length === this.allowed.states) throw this.tooLarge();
    this.states.push(this.rules.unpack(code));
    return this.packed.add(code);
  }

  /** The law after an instant that takes each state where its row says. The mean numbers of events are added. */
  jump(law: Float64Array, rowOf: (state: number) => Row, events: Float64Array): Float64Array {
    const rows: Rows = new Map();
    for (const [from, mass] of law.entries()) if (mass > 0) rows.set(from, rowOf(from));
    const next = new Float64Array(this.states.length);
    for (const [from, { targets, weights }] of rows)
      for (let n = 0; n < targets.length; n++) next[targets[n]] += law[from] * weights[n];
    this.countEvents(law, rows, [], events);
    return next;
  }

  /** Adds the rates of the events under these shares of the states. */
  countEvents(shares: Float64Array, rows: Rows, factors: readonly number[], onto: Float64Array): void {
    for (const [from, { weights, streams, events }] of onto.length > 0 ? rows : [])
      for (let n = 0; n < weights.length && shares[from] > 0; n++)
        for (const event of events[n] ?? []) onto[event] += shares[from] * rateOf(weights[n], streams[n], factors);
  }

  /** Follows `start` for `duration`, which is this `share` of a pass. It lists more `rows`, under the rules as they are. */
  advance(start: Float64Array, rows: Rows, factors: readonly number[], duration: number, share: number): Stretch {
    const tolerance = (time: number): number => tolerated(rows.size) * share * (time / duration);
    let [law, average, lost] = [start, EMPTY, 0];
    const least = tolerance(duration) / law.length;
    for (const [state, mass] of law.entries()) {
      if (mass > least) this.list(state, rows);
      else if (!rows.has(state)) lost += mass;
    }
    let part = this.restricted(rows, factors);
    for (let [left, listed] = [duration, rows.size]; left > 0; ) {
      const time = left / Math.max(1, Math.ceil((part.chain.rate * left) / STEP_EVENTS));
      const before = Float64Array.from(part.members, (state) => law[state] ?? 0);
      const found = transient(part.chain, before, time, this.limit, 1e-3 * tolerance(time));
      const leaks = part.exits.addVectorTimes(found.average, new Float64Array(this.states.length));
      const leaked = time * total(leaks);
      if (leaked > tolerance(time)) {
        if (leaked > HOPELESS.leak && rows.size - listed > HOPELESS.share * this.allowed.states) throw this.tooLarge();
        this.grow(leaks, rows, factors);
        part = this.restricted(rows, factors);
        continue;
      }
      // No later step moves the law more than this one, so a law that has settled need not be followed further.
      const drift = total(plus(found.at, before, -1).map(Math.abs)) * (left / time - 1);
      const isLast = drift <= SETTLED * share;
      const spread = (own: Float64Array): Float64Array => {
        const all = new Float64Array(this.states.length);
        for (const [at, state] of part.members.entries()) all[state] = own[at];
        return all;
      };
      average = mix([average, spread(found.average)], [1, (isLast ? left : time) / duration]);
      law = spread(found.at);
      lost += leaked + 1e-3 * tolerance(time) + (isLast ? drift : 0);
      [left, listed] = [isLast ? 0 : left - time, rows.size];
    }
    return { end: law, average, lost };
  }

  /** Whether `stretch` gives some mass, throughout and at its end, to every state that `start` can lead to. */
  missesNoState(start: Float64Array, { end, average }: Stretch, rows: Rows, factors: readonly number[]): boolean {
    const hasMass = (state: number): boolean => end[state] > 0 && average[state] > 0;
    const leadsToMass = ({ targets, weights, streams }: Row): boolean =>
      targets.every((to, n) => hasMass(to) || rateOf(weights[n], streams[n], factors) === 0);
    return (
      start.every((mass, state) => mass === 0 || hasMass(state)) &&
      average.every((mass, state) => mass === 0 || leadsToMass(rows.get(state) as Row))
    );
  }

  private list(state: number, rows: Rows): Row {
    const row = rows.get(state) ?? this.row((visit) => this.rules.transitions(this.states[state], visit));
    rows.set(state, row);
    return row;
  }

  /** Lists the states to which most mass has leaked, and those that they lead to. */
  private grow(leaks: Float64Array, rows: Rows, factors: readonly number[]): void {
    const wanted = GROWTH * rows.size + 30;
    const least = (1e-3 * total(leaks)) / leaks.length;
    const next = new Set([...leaks.keys()].filter((state) => leaks[state] > least).sort((a, b) => leaks[b] - leaks[a]));
    for (const state of next) {
      if (rows.size >= wanted) return;
      const { targets, weights, streams } = this.list(state, rows);
      for (const [n, to] of targets.entries())
        if (!rows.has(to) && rateOf(weights[n], streams[n], factors) > 0) next.add(to);
    }
  }

  /** The chain on the listed states, and its rates from those to the others. */
  private restricted(rows: Rows, factors: readonly number[]) {
    const members = [...rows.keys()];
    const places = new Int32Array(this.states.length).fill(-1);
    for (const [at, state] of members.entries()) places[state] = at;
    const [rates, exits, exitRates] = [new SparseMatrix(), new SparseMatrix(), new Float64Array(members.length)];
    for (const [state, { targets, weights, streams }] of rows) {
      const from = places[state];
      for (let n = 0; n < targets.length; n++) {
        const rate = rateOf(weights[n], streams[n], factors);
        if (places[targets[n]] >= 0) rates.add(from, places[targets[n]], rate);
        else {
          exits.add(from, targets[n], rate);
          exitRates[from] += rate;
        }
      }
    }
    this.limit.spend(MATRIX_COST * (rates.size + places.length + 100), LISTING);
    return { members, exits, chain: uniformise(rates, exitRates) };
  }
}

function rateOf(weight: number, stream: number, factors: readonly number[]): number {
  return stream === OWN ? weight : weight * factors[stream];
}
