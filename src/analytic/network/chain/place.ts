/**
 * A station's own chain as a part of a network's. A place has far fewer states than the network, so each of them is
 * made once and remembers its transitions.
 */
import { LISTING } from "../../../numerics/markov/continuous-chain.js";
import type { Weighted } from "../../../numerics/markov/state-space.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { type Entry, NONE, type StationState } from "../../event/markov/phases/state.js";
import type { Station } from "../../event/markov/phases/station.js";
import type { Hold, Task } from "./tasks.js";
import type { Expiry, Timeouts } from "./timeouts.js";

/** The operations in making a state of a place, and those for each of its entries. */
const STATE_COST = 3000;
const ENTRY_COST = 300;
/** The doubles' worth of memory that they take, with the transitions that the state remembers. */
const STATE_SIZE = 150;
const ENTRY_SIZE = 15;

/**
 * What an entry's mark stands for. The branches of `parallel` steps are numbered within the place, by `link`, and the
 * state of the network says to which step each number belongs. Any other customer has `NONE`.
 */
export interface Mark {
  readonly task: Task;
  readonly link: number;
}

/** The customers of the entry at index `at`. */
export interface Group extends Mark {
  readonly entry: Entry;
  readonly at: number;
  readonly count: number;
}

export interface Change {
  readonly state: PlaceState;
  /** The number that each link had before. A newcomer's follows the last. */
  readonly links: readonly number[];
}

/** A transition. The customer who caused it is given if it has left, has been served, or has run out of time. */
export interface Move {
  readonly change: Change;
  readonly rate: number;
  readonly group?: Mark & { readonly entry: Entry };
  readonly fate?: "served" | "abandoned" | Expiry;
}

export class PlaceState {
  moves?: readonly Move[];
  /** The outcomes of admissions by task, of removals by a number below 0, and of a change of values by 0. */
  readonly known = new Map<Task | number, readonly Weighted<Change>[]>();

  constructor(
    readonly id: number,
    readonly station: StationState,
    /** All but those who only hold a server. */
    readonly groups: readonly Group[],
    /** The number of links, and the stretches of them whose customers the place cannot tell apart. */
    readonly links: number,
    readonly ties: readonly (readonly [from: number, to: number])[],
    /** The customers whom the end-to-end `system` counts. */
    readonly customers: number,
  ) {}
}

/** The replicas of a station share one of these. */
export class Place {
  readonly states: PlaceState[] = [];
  private readonly byKey = new Map<string, PlaceState>();
  /** The mark 0 is that of servers which are idle or only held. */
  private readonly marks: Mark[] = [undefined as never];
  private readonly markNumbers = new Map<Task, number[]>();
  private held = 0;

  constructor(
    readonly station: Station,
    private readonly timeouts: Timeouts,
    private readonly limit: WorkLimit,
  ) {}

  empty(): Weighted<PlaceState>[] {
    return this.station.empty().map(([state, chance]) => [this.change(state).state, chance]);
  }

  /** Call when the station's values have changed. */
  forget(): void {
    for (const state of this.states) {
      state.moves = undefined;
      if (state.known.size > 0) state.known.clear();
    }
  }

  /** After the station's values have changed: with all who can start now in service. */
  settled(from: PlaceState): readonly Weighted<Change>[] {
    return this.remembered(from, 0, () => [[from.station, 1]]);
  }

  hasRoom({ station }: PlaceState): boolean {
    return station.present < this.station.fullAt(station);
  }

  poolOf(server: number): number {
    const { phases, pools } = this.station.servers;
    return Math.floor(server / (phases.length / pools.length));
  }

  admitted(from: PlaceState, kind: number, task: Task): readonly Weighted<Change>[] {
    return this.remembered(from, task, () =>
      this.station.admitted(from.station, kind, false, this.markOf(task, isBranch(task) ? from.links : NONE)),
    );
  }

  /** Without the first customer of the entry at index `at`. */
  removed(from: PlaceState, at: number): readonly Weighted<Change>[] {
    return this.remembered(from, ~at, () => [[this.station.removed(from.station, at), 1]]);
  }

  released(from: PlaceState, hold: Hold): readonly Weighted<Change>[] {
    const isHeld = ({ kind, mark, server }: Entry): boolean =>
      mark === 0 && kind === hold.class && this.poolOf(server) === hold.pool;
    return this.removed(from, from.station.entries.findIndex(isHeld));
  }

  /** The station's own transitions, and those of the timeouts of its customers. */
  moves(from: PlaceState): readonly Move[] {
    if (from.moves) return from.moves;
    const { station } = this;
    const moves: Move[] = [];
    station.moves(from.station, (next, rate, departure) => {
      const mark = departure && this.marks[departure.entry.mark];
      const group = departure && mark && { task: mark.task, link: mark.link, entry: departure.entry };
      moves.push({ change: this.change(next), rate, group, fate: departure?.fate });
    });
    for (const group of from.groups) {
      const { entry, at, count, link } = group;
      this.timeouts.moves(group.task, (task, rate, fate) => {
        const into = task && station.entries.changed(entry, { mark: this.markOf(task, fate ? NONE : link) });
        const positions = into?.keepsOrder ? count : 1;
        for (let skipped = 0; skipped < positions; skipped++) {
          const next = into ? from.station.replaced(at, skipped, into) : station.removed(from.station, at);
          for (const [state, weight] of station.settled([[next, (rate * count) / positions]]))
            moves.push({ change: this.change(state), rate: weight, group, fate });
        }
      });
    }
    from.moves = moves;
    return moves;
  }

  private remembered(from: PlaceState, key: Task | number, next: () => Weighted<StationState>[]) {
    let changes = from.known.get(key);
    if (!changes) {
      changes = this.station.settled(next()).map(([state, chance]) => [this.change(state), chance]);
      from.known.set(key, changes);
    }
    return changes;
  }

  private markOf(task: Task, link: number): number {
    const numbers = this.markNumbers.get(task) ?? [];
    this.markNumbers.set(task, numbers);
    numbers[link + 1] ??= this.marks.push({ task, link }) - 1;
    return numbers[link + 1];
  }

  /** Numbers the links in an order that does not depend on their old numbers. */
  private change(given: StationState): Change {
    this.limit.spend(STATE_COST + ENTRY_COST * given.entries.length, LISTING);
    const withLink = (entry: Entry, link: number): Entry =>
      this.station.entries.changed(entry, { mark: this.markOf(this.marks[entry.mark].task, link) });
    const linked = given.entries
      .flatMap((entry, at) => (this.marks[entry.mark]?.link >= 0 ? { entry, at, bare: withLink(entry, NONE) } : []))
      .sort((a, b) => a.bare.rank - b.bare.rank);
    const entries = given.entries.slice();
    for (const [link, { entry, at }] of linked.entries()) entries[at] = withLink(entry, link);
    const state = linked.length > 0 ? given.recounted((_, count) => count, entries) : given;
    const key = state.packOnto([]).join();
    const known =
      this.byKey.get(key) ??
      this.stateOf(
        state,
        linked.map(({ bare }) => bare),
      );
    this.byKey.set(key, known);
    return { state: known, links: linked.map(({ entry }) => this.marks[entry.mark].link) };
  }

  /** `bare` has the entry of each link, without its number. */
  private stateOf(state: StationState, bare: readonly Entry[]): PlaceState {
    this.held += STATE_SIZE + ENTRY_SIZE * state.entries.length;
    this.limit.hold(this.held, LISTING);
    const groups: Group[] = [];
    for (const [at, entry] of state.entries.entries()) {
      const mark = this.marks[entry.mark];
      if (mark) groups.push({ task: mark.task, link: mark.link, entry, at, count: state.counts[at] });
    }
    const ties: [number, number][] = [];
    for (let from = 0, to = 1; from < bare.length; from = to++) {
      while (bare[to] === bare[from] && !bare[from].keepsOrder) to++;
      if (to > from + 1) ties.push([from, to]);
    }
    const customers = groups.reduce((sum, { task, count }) => sum + (task.root.type === "customer" ? count : 0), 0);
    this.states.push(new PlaceState(this.states.length, state, groups, bare.length, ties, customers));
    return this.states[this.states.length - 1];
  }
}

function isBranch(task: Task): boolean {
  return task.root.type === "branch";
}
