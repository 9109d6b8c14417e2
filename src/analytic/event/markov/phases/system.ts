/** A station with its streams of arrivals and its orbit, as the rules of a Markov chain. */

import { distribution } from "../../../../distributions/index.js";
import type { ChainRules } from "../../../../numerics/markov/continuous-chain.js";
import { StateWeights, type Weighted } from "../../../../numerics/markov/state-space.js";
import type { StateShares } from "../../../../numerics/markov/truncation.js";
import { total } from "../../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../../numerics/work-limit.js";
import { classCount, streamsOf } from "../../../../scenario/model/classes.js";
import type { EventModel } from "../../../../scenario/model/model.js";
import { exponentialRate, maxInService } from "../../shared/inputs.js";
import { bySystem } from "../../shared/rates.js";
import { type MarkovianArrivals, markovianArrivals } from "./arrivals.js";
import { arrivingKinds, balkingOf, joinIn, type Kind, split } from "./kinds.js";
import { NONE, type StationState } from "./state.js";
import { type Now, Station } from "./station.js";

export interface SystemState {
  /** The phase of each stream and then, with retrials, the orbit of each flow. */
  readonly outside: readonly number[];
  readonly station: StationState;
}

export type WeightedState = Weighted<SystemState>;

export interface Stream extends MarkovianArrivals {
  readonly index: number;
  /** The law of a group's size. */
  readonly sizes: Float64Array;
  readonly flows: readonly Flow[];
  /** The number of finite sources, or Infinity. */
  readonly sources: number;
}

/** The customers of a stream that are of one kind and balk alike. */
export interface Flow {
  readonly classes: readonly number[];
  readonly kind: number;
  /** Its share of the stream. */
  readonly share: number;
  readonly join: (present: number) => number;
  /** The index of its orbit in `outside`. */
  readonly orbit: number;
}

export class StationSystem implements ChainRules<SystemState> {
  readonly station: Station;
  readonly streams: readonly Stream[];
  readonly flows: readonly Flow[];
  readonly retryRate: number;
  readonly initial: readonly WeightedState[];
  /** The kinds whose customers have a level of their own. */
  private readonly counted: readonly Kind[];

  /** The arrivals of `model` must be Markovian. */
  constructor(
    readonly model: EventModel,
    kinds: readonly Kind[],
    /** The truncation tolerance. */
    readonly cutOff: number,
    /** The work of making states is charged to this. */
    readonly listing: WorkLimit,
    now: Now = { interval: 0 },
  ) {
    const { queue, classes } = model;
    this.station = new Station(model, kinds, listing, false, now);
    this.retryRate = (queue.retry && exponentialRate(queue.retry.after)) ?? 0;
    this.counted = arrivingKinds(kinds).length > 1 ? arrivingKinds(kinds) : [];
    const given = streamsOf(model);
    const kindOf = (index: number): number => kinds.findIndex((kind) => kind.classes.includes(index));
    let orbit = given.length;
    this.streams = given.map(({ arrivals, group }, index) => {
      const own = given.length > 1 ? [index] : Array.from({ length: classCount(model) }, (_, one) => one);
      const flows = split(own, (one) => [kindOf(one), balkingOf(queue, one)]).map((members): Flow => {
        const join = (present: number): number =>
          Math.min(1, bySystem(joinIn(queue, members[0], now.interval))(present));
        const share = members.length === own.length ? 1 : total(members.map((one) => classes?.shares?.[one] ?? 1));
        return { classes: members, kind: kindOf(members[0]), share, join, orbit: orbit++ };
      });
      return {
        ...(markovianArrivals({ arrivals, group, queue }, now) as MarkovianArrivals),
        index,
        sizes: group ? distribution(group).pmf(cutOff, listing) : Float64Array.of(0, 1),
        flows: flows.filter(({ share }) => share > 0),
        sources: arrivals.process === "finite" ? arrivals.sources : Infinity,
      };
    });
    this.flows = this.streams.flatMap(({ flows }) => flows);
    const outside: number[] = Array(queue.retry ? orbit : given.length).fill(0);
    this.initial = this.streams.reduce(
      (states, stream) => states.flatMap(([state, weight]) => this.inPhases(state, stream, stream.first, weight)),
      this.station.empty().map(([station, chance]): WeightedState => [{ outside, station }, chance]),
    );
  }

  readonly pack = ({ outside, station }: SystemState): number[] => station.packOnto(outside.slice());

  readonly unpack = (packed: readonly number[]): SystemState => {
    const { length } = this.initial[0][0].outside;
    return { outside: packed.slice(0, length), station: this.station.entries.unpack(packed, length) };
  };

  /** The orbit; all customers; and where there are several kinds, those of each that can pile up. */
  readonly levels = (state: SystemState): number[] => {
    const orbit = this.orbit(state);
    const levels = [orbit, state.station.present + orbit];
    const pilesUpInService = maxInService(this.model) === Infinity;
    for (const { onArrival } of this.counted)
      levels.push(
        state.station.customers(({ kind, server }) => kind === onArrival && (pilesUpInService || server === NONE)),
      );
    return levels;
  };

  /** For each level: the highest that the states reach, plus `headroom` and room for a group. */
  topsAbove(shares: StateShares<SystemState>, headroom: number): number[] {
    const highest = this.levels(this.initial[0][0]);
    shares.forEach((state) => {
      for (const [index, level] of this.levels(state).entries()) highest[index] = Math.max(highest[index], level);
    });
    const group = Math.max(...this.streams.map(({ sizes }) => sizes.length - 1));
    return highest.map((level) => level + headroom + group);
  }

  /** The customers due to retry: all, or those of some flows. */
  orbit({ outside }: SystemState, flows = this.flows): number {
    return this.retryRate > 0 ? flows.reduce((sum, { orbit }) => sum + outside[orbit], 0) : 0;
  }

  /** Only the streams that are `open` bring customers. */
  moves(state: SystemState, open = this.streams): WeightedState[] {
    const moves = this.inflow(state, open);
    this.station.moves(state.station, (station, rate) => moves.push([{ outside: state.outside, station }, rate]));
    return moves;
  }

  /** The transitions of the streams and the orbit. */
  inflow(state: SystemState, open = this.streams): WeightedState[] {
    const moves: WeightedState[] = [];
    for (const stream of this.streams) {
      moves.push(...this.inPhases(state, stream, stream.silent[state.outside[stream.index]], 1));
      if (open.includes(stream)) for (const move of this.arrivals(state, stream)) moves.push(move);
    }
    for (const flow of this.flows)
      if (this.orbit(state, [flow]) > 0) moves.push(...this.settled(this.attempt(this.retrial(state, flow), flow)));
    return moves;
  }

  arrivals(state: SystemState, stream: Stream): WeightedState[] {
    return this.groupArrivals(state, stream, (member) => this.attempts(member, stream));
  }

  /** The rates at which a customer or group arrives, with the stream already in its next phase. */
  arrivalRates(state: SystemState, stream: Stream): readonly WeightedState[] {
    return this.inPhases(state, stream, stream.arriving[state.outside[stream.index]], this.rateFactor(state, stream));
  }

  rateFactor(state: SystemState, stream: Stream): number {
    const { station } = state;
    if (stream.sources === Infinity || this.streams.length === 1)
      return stream.rateFactor(station.present, station.serving, this.orbit(state));
    const own = (test: (server: number) => boolean): number =>
      station.customers(({ kind, server }) => kind === stream.flows[0].kind && test(server));
    return stream.rateFactor(
      own(() => true),
      own((server) => server !== NONE),
      this.orbit(state, stream.flows),
    );
  }

  private inPhases(
    state: SystemState,
    { index }: Stream,
    rates: readonly Weighted<number>[],
    factor: number,
  ): WeightedState[] {
    return factor === 0 ? [] : rates.map(([phase, rate]) => [withOutside(state, index, phase), rate * factor]);
  }

  /** The transitions by the arrival of a whole group. `enter` handles each member, who has so many `before` it. */
  groupArrivals(
    state: SystemState,
    stream: Stream,
    enter: (member: WeightedState, before: number) => WeightedState[],
  ): WeightedState[] {
    const { sizes } = stream;
    const moves: WeightedState[] = [];
    let front = this.arrivalRates(state, stream);
    for (let size = 1; size < sizes.length; size++) {
      const entered: WeightedState[] = [];
      for (const member of front) entered.push(...enter(member, size - 1));
      front = size + 1 < sizes.length ? this.afterMember(entered) : entered;
      if (sizes[size] > 0) for (const [next, rate] of this.settled(front)) moves.push([next, rate * sizes[size]]);
    }
    return moves;
  }

  /** The members of a group arrive one by one, and services start in between. A batch server waits for the last. */
  afterMember(states: readonly WeightedState[]): readonly WeightedState[] {
    const next = this.model.server.batch ? states : this.settled(states);
    return next.length < 2 ? next : this.weights().addAll(next).list();
  }

  weights(): StateWeights<SystemState> {
    return new StateWeights((state) => {
      this.listing.spend(1000, "listing the states of its Markov chain");
      return this.pack(state).join();
    });
  }

  settled(states: readonly WeightedState[]): WeightedState[] {
    const settled: WeightedState[] = [];
    for (const [{ outside, station }, weight] of states)
      for (const [next, rate] of this.station.settled([[station, weight]]))
        settled.push([{ outside, station: next }, rate]);
    return settled;
  }

  retrial(state: SystemState, { orbit }: Flow): WeightedState {
    return [withOutside(state, orbit, state.outside[orbit] - 1), state.outside[orbit] * this.retryRate];
  }

  /** The probability that an attempt neither balks nor is blocked. */
  admission({ station }: SystemState, { join }: Flow): number {
    return station.present < this.station.fullAt(station) ? join(station.present) : 0;
  }

  /** The outcomes in which an attempt is admitted. Nothing starts yet. With a `taggedKind`, the customer is tagged. */
  admitted([state, weight]: WeightedState, flow: Flow, taggedKind?: number): WeightedState[] {
    const rate = weight * this.admission(state, flow);
    if (rate === 0) return [];
    return this.station
      .admitted(state.station, taggedKind ?? flow.kind, taggedKind !== undefined)
      .map(([station, chance]) => [{ outside: state.outside, station }, rate * chance]);
  }

  /** A customer of any flow of the stream joins the line, joins the orbit or is lost. */
  attempts([state, weight]: WeightedState, { flows }: Stream): WeightedState[] {
    const outcomes: WeightedState[] = [];
    for (const flow of flows) outcomes.push(...this.attempt([state, weight * flow.share], flow));
    return outcomes;
  }

  private attempt([state, weight]: WeightedState, flow: Flow): WeightedState[] {
    const outcomes = this.admitted([state, weight], flow);
    const again = this.model.queue.retry?.probability ?? 0;
    const refused = weight * (1 - this.admission(state, flow));
    if (refused * again > 0)
      outcomes.push([withOutside(state, flow.orbit, state.outside[flow.orbit] + 1), refused * again]);
    if (refused > 0 && again < 1) outcomes.push([state, refused * (1 - again)]);
    return outcomes;
  }
}

function withOutside(state: SystemState, index: number, value: number): SystemState {
  return state.outside[index] === value ? state : { outside: state.outside.with(index, value), station: state.station };
}
