/** A network as the rules of a Markov chain. They say nothing of where it is cut or how it is solved. */
import { type ChainRules, LISTING } from "../../../numerics/markov/continuous-chain.js";
import { StateWeights, type Weighted } from "../../../numerics/markov/state-space.js";
import { Unsolved } from "../../../numerics/work-limit.js";
import { Choices } from "./choices.js";
import { deadlocked } from "./deadlock.js";
import { EventLists, eventCount } from "./events.js";
import { Instant } from "./instant.js";
import type { Layout } from "./layout.js";
import { type NetworkState, NO_LINKS, pack, unpack } from "./state.js";
import { areAlike } from "./visits.js";

/** The operations in following an event to one outcome, and those for each place and link of the state. */
const OUTCOME_COST = 1000;
const PART_COST = 30;

/** `stream` is given for an arrival from an open stream. */
type VisitOutcome = (next: Instant, rate: number, stream?: number) => void;

export class NetworkRules implements ChainRules<NetworkState> {
  readonly initial: readonly Weighted<NetworkState>[];
  /** The mean number of each event at time 0, when the closed customers that never rest set out. */
  readonly initialEvents: Float64Array;
  readonly choices = new Choices();
  /** The events of each state whose `moves` have been asked for. */
  readonly events: EventLists;

  constructor(readonly layout: Layout) {
    const { places, streams, phases } = layout;
    this.events = new EventLists(layout);
    const empty = places.map((place) => place.empty());
    const blank = {
      phases: Array(phases).fill(0),
      places: empty.map(([[state]]) => state),
      links: places.map(() => NO_LINKS),
      joins: [],
      parents: [],
    };
    this.initialEvents = new Float64Array(eventCount(layout));
    let states: Weighted<NetworkState>[] = [[blank, 1]];
    const then = (event: (instant: Instant) => void): void => {
      const next = new StateWeights<NetworkState>((state) => this.pack(state).join());
      for (const [state, weight] of states)
        this.outcomes(state, weight, event, (to, chance) => {
          next.add(to, chance);
          for (const own of to.events) this.initialEvents[own] += chance;
        });
      states = next.list().map(([state, weight]) => [this.unpack(this.pack(state)), weight]);
    };
    then((instant) => {
      for (const [place, own] of empty.entries()) instant.places[place] = this.choices.among(own);
      for (const [stream, { arrivals }] of streams.entries())
        instant.phases[stream] = arrivals ? this.choices.among(arrivals.first) : 0;
    });
    for (const [stream, { sources }] of streams.entries())
      for (let source = 0; source < sources; source++) then((instant) => instant.rest(stream));
    this.initial = states;
  }

  readonly pack = (state: NetworkState): number[] => pack(this.layout, state);
  readonly unpack = (packed: readonly number[]): NetworkState => unpack(this.layout, packed);

  /**
   * The end-to-end number; all who back off; and for each station, the most at any replica and by how much that exceeds
   * the fewest. Those who wait for room at a replica count as being there.
   */
  readonly levels = (state: NetworkState): number[] => {
    const { places } = state;
    const levels = [customersIn(state), 0];
    for (const { task, count } of places[this.layout.pause].groups) if (task.root.type !== "rest") levels[1] += count;
    for (const { replicas, blocks } of this.layout.sites) {
      let [most, fewest] = [0, Infinity];
      for (const place of replicas) {
        const present = places[place].station.present + (blocks ? places[place + 1].station.present : 0);
        most = Math.max(most, present);
        fewest = Math.min(fewest, present);
      }
      levels.push(most, most - fewest);
    }
    return levels;
  };

  moves(state: NetworkState): Weighted<NetworkState>[] {
    const stations = deadlocked(this.layout, state);
    if (stations.length > 0)
      throw new Unsolved(
        `it has no steady state, since sooner or later the servers of ${stations.join(", ")} wait for each other for ever (a deadlock)`,
      );
    const moves: Weighted<NetworkState>[] = [];
    this.transitions(state, (next, rate) => {
      moves.push([next, rate]);
      this.events.add(next.events, rate);
    });
    return moves;
  }

  label(): number {
    return this.events.finish();
  }

  /** Visits every transition with the events in it, also if it leaves the state as it is. */
  transitions(state: NetworkState, visit: VisitOutcome): void {
    const { streams, sites, places, pause, timeouts } = this.layout;
    for (const [stream, { arrivals }] of streams.entries()) {
      if (!arrivals) continue;
      const [phase, factor] = [state.phases[stream], arrivals.rateFactor(customersIn(state), 0, 0)];
      for (const [to, rate] of arrivals.silent[phase])
        this.outcomes(state, rate, (next) => (next.phases[stream] = to), visit);
      for (const [to, rate] of factor > 0 ? arrivals.arriving[phase] : []) {
        const arrival = (next: Instant): void => {
          next.phases[stream] = to;
          next.arrive(stream);
        };
        this.outcomes(state, rate * factor, arrival, (next, weight) => visit(next, weight, stream));
      }
    }
    const movesAt = (place: number, copies: number): void => {
      for (const move of places[place].moves(state.places[place]))
        this.outcomes(state, copies * move.rate, (next) => next.move(place, move), visit);
    };
    for (const site of sites) {
      const { replicas } = site;
      for (let from = 0, to = 1; from < replicas.length; from = to++) {
        while (to < replicas.length && areAlike(site, state, replicas[from], replicas[to])) to++;
        movesAt(replicas[from], to - from);
        if (site.blocks) movesAt(replicas[from] + 1, to - from);
      }
    }
    movesAt(pause, 1);
    for (let join = 0; join < state.joins.length; join++) {
      const task = state.joins[join];
      if (task?.timed.length)
        timeouts.moves(task, (into, rate, expiry) =>
          this.outcomes(state, rate, (next) => next.moveJoin(join, into, expiry), visit),
        );
    }
  }

  outcomes(state: NetworkState, rate: number, event: (next: Instant) => void, visit: VisitOutcome): void {
    const { layout, choices } = this;
    const parts = state.links.reduce((sum, { length }) => sum + 1 + length, state.joins.length);
    const run = (): Instant => {
      layout.limit.spend(OUTCOME_COST + PART_COST * parts, LISTING);
      const next = new Instant(layout, choices, state);
      event(next);
      next.complete();
      return next;
    };
    choices.each(run, (next, chance) => visit(next, rate * chance));
  }
}

function customersIn({ places, joins }: NetworkState): number {
  let customers = 0;
  for (const place of places) customers += place.customers;
  for (const task of joins) if (task?.root.type === "customer") customers++;
  return customers;
}
