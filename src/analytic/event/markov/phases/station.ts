/** The rules of one station as transitions between its states. It knows nothing of where customers come from or go. */

import { distribution } from "../../../../distributions/index.js";
import type { DistributionSpec } from "../../../../distributions/spec.js";
import { lazyBy } from "../../../../numerics/lazy.js";
import { StateWeights, type Weighted } from "../../../../numerics/markov/state-space.js";
import { Unsolved, type WorkLimit } from "../../../../numerics/work-limit.js";
import { ofClass } from "../../../../scenario/model/classes.js";
import type { EventModel } from "../../../../scenario/model/model.js";
import { valueIn } from "../../../../scenario/model/schedule.js";
import { specAt } from "../../../../scenario/model/varying.js";
import { ABSORBED, type ContinuousPhase, PhaseTable } from "../../../shared/phase-type/phases.js";
import { bySystem } from "../../shared/rates.js";
import { Entries } from "./entries.js";
import { arrivingKinds, type Kind, orderOf, workPhases } from "./kinds.js";
import { phaseLawOf, type Servers, serversOf } from "./servers.js";
import { type Entry, NONE, OFF, ON, StationState } from "./state.js";

/** The operations in making a state. */
const STEP_COST = 400;

/** Who leaves in a transition, and how. */
export interface Departure {
  readonly entry: Entry;
  readonly fate: "served" | "abandoned";
}

/** The interval of a schedule whose values the rules use. Whoever follows the chain over time moves it on. */
export interface Now {
  interval: number;
}

export type VisitMove = (next: StationState, rate: number, departure?: Departure) => void;

export class Station {
  /** The phases of the work, the patience, the set-up and the shutdown. */
  readonly table = new PhaseTable<ContinuousPhase>();
  readonly order: ReturnType<typeof orderOf>;
  readonly servers: Servers;
  readonly entries: Entries;
  private readonly setup: Weighted<number>[];
  private readonly shutdown: Weighted<number>[];
  /** By kind: the first phases of the patience, and those of the work of so many customers. */
  private readonly patience: readonly Weighted<number>[][];
  private readonly work: readonly ((interval: number) => (size: number) => Weighted<number>[])[];
  /** One interval stands for all that have the same `time`, so that their customers are alike. */
  private readonly workIn = lazyBy(
    (interval: number) => interval,
    (interval) => this.timeKey(interval),
  );
  private readonly timeKey = lazyBy((interval: number) =>
    JSON.stringify(this.model.server.scheduled?.time?.[interval]),
  );

  constructor(
    readonly model: Pick<EventModel, "queue" | "server">,
    readonly kinds: readonly Kind[],
    /** The work of making states is charged to this. */
    private readonly limit: WorkLimit,
    /** Whether a customer keeps its server when its work is done, until it is `removed`. It then loses its mark. */
    private readonly holds = false,
    private readonly now: Now = { interval: 0 },
  ) {
    const { server } = model;
    this.order = orderOf(model);
    this.servers = serversOf(model, holds);
    const leadingTo = (end: number, time?: DistributionSpec): Weighted<number>[] =>
      time && distribution(time).mean > 0 ? this.table.append(phaseLawOf(time), 0, end) : [[end, 1]];
    this.setup = leadingTo(ON, server.activation?.setup);
    this.shutdown = leadingTo(OFF, server.activation?.shutdown);
    this.patience = kinds.map(({ patience }) => (patience ? this.table.append(phaseLawOf(patience), 1) : [[NONE, 1]]));
    const times = server.scheduled?.time;
    this.work = kinds.map(({ work, classes }) =>
      lazyBy((interval: number) => {
        const own = times ? ofClass(times[interval], classes[0]) : work;
        return lazyBy((n: number) => this.table.append(phaseLawOf(specAt(own, { n })), n));
      }),
    );

    if (server.batch && arrivingKinds(kinds).length > 1)
      throw new Unsolved("its Markov chain does not follow the classes within a batch");
    const hasPhases = times !== undefined || kinds.slice(1).some((kind) => workPhases(kind) > 1);
    // Nobody is displaced from a server under repair, so services may then resume out of the order of arrival.
    if (
      hasPhases &&
      this.order.preempt === "resume" &&
      this.order.discipline === "priority" &&
      server.failures &&
      server.count > 1
    )
      throw new Unsolved(
        "with failures at several servers, its Markov chain follows displaced customers only if their work is exponential",
      );
    const alikeInService = server.failures !== undefined && !hasPhases && this.servers.pools.length === 1;
    this.entries = new Entries(this.order, kinds, this.servers, alikeInService, times?.length);
  }

  /** The states without customers at time 0, when every server is up. */
  empty(): Weighted<StationState>[] {
    let states: Weighted<StationState>[] = [[new StationState(this.model.server.activation ? OFF : ON, [], []), 1]];
    for (const { count, initial } of this.servers.pools) {
      states = states.flatMap(([state, weight]) =>
        initial.map(
          ([phase, chance]): Weighted<StationState> => [state.plus(this.entries.idle(phase), count), weight * chance],
        ),
      );
    }
    return states;
  }

  /** The number present at which arrivals in this state would be refused. One that starts at once needs no place. */
  fullAt(state: StationState): number {
    const { queue } = this.model;
    const capacity = valueIn(queue, "capacity", this.now.interval) ?? Infinity;
    if (queue.discipline === "sharing") return this.count + capacity;
    return state.serving + capacity + (state.waiting === 0 && state.mode === ON ? Math.max(0, this.freeIn(state)) : 0);
  }

  private get count(): number {
    return valueIn(this.model.server, "count", this.now.interval);
  }

  /**
   * The services that can start. A state has the largest count of a schedule, and the servers that are off duty are
   * among its free ones. It is negative while services outlast a fall of the count.
   */
  private freeIn({ free }: StationState): number {
    const { queue, server } = this.model;
    return server.scheduled?.count && queue.discipline !== "sharing" ? free - (server.count - this.count) : free;
  }

  /** A customer joins the line, and may displace another. Nothing starts until the state is `settled`. */
  admitted(state: StationState, kind: number, tagged = false, mark = 0): Weighted<StationState>[] {
    const at = this.displacedBy(state, kind);
    if (at !== NONE) {
      const { entries } = this;
      const displaced = state.entries[at];
      const phase = this.order.preempt === "resume" ? displaced.phase : NONE;
      const skipped = this.order.discipline === "lifo" ? 0 : state.counts[at] - 1;
      state = state
        .replaced(at, skipped, entries.changed(displaced, { phase, server: NONE }))
        .plus(entries.idle(displaced.server));
    }
    const workIn = this.model.server.scheduled?.time ? this.workIn(this.now.interval) : 0;
    return this.patience[kind].map(([phase, chance]) => [
      state.plus(this.entries.fresh(kind, phase, tagged, mark, workIn)),
      chance,
    ]);
  }

  /** Without the customer behind `skipped` others of the entry at index `at`. Nothing starts yet. */
  removed(state: StationState, at: number, skipped = 0): StationState {
    const [rest, { server }] = [state.replaced(at, skipped), state.entries[at]];
    return server === NONE ? rest : rest.plus(this.entries.idle(server));
  }

  /** The index of the entry from which an arrival of this kind displaces a customer, or `NONE`. */
  displacedBy(state: StationState, kind: number): number {
    const { entries } = state;
    const { discipline, preempt } = this.order;
    if (!preempt || this.freeIn(state) !== 0) return NONE;
    const isServed = ({ size, server }: Entry): boolean =>
      size > 0 && server !== NONE && !this.servers.phases[server].down;
    if (discipline === "lifo") return entries.findIndex(isServed);
    return entries.findLastIndex((entry) => entry.kind > kind && isServed(entry));
  }

  /** Visits the station's own transitions: all but arrivals. Whoever can start after one has done so. */
  moves(state: StationState, visit: VisitMove): void {
    const { entries, table, servers } = this;
    const reach: VisitMove = (next, rate, departure) => {
      for (const [settled, weight] of this.settled([[next, rate]])) visit(settled, weight, departure);
    };
    const change = (at: number, into: Entry, rate: number): void => {
      const count = state.counts[at];
      if (!into.keepsOrder) reach(state.replaced(at, 0, into), count * rate);
      else for (let skipped = 0; skipped < count; skipped++) reach(state.replaced(at, skipped, into), rate);
    };
    const pace = this.paceIn(state);
    for (let at = 0; at < state.entries.length; at++) {
      const entry = state.entries[at];
      const server = entry.server === NONE ? undefined : servers.phases[entry.server];
      const speed = pace(entry);
      for (const [phase, rate] of speed > 0 ? table.phases[entry.phase].moves : []) {
        if (phase !== ABSORBED) change(at, entries.changed(entry, { phase }), speed * rate);
        else {
          const next =
            server && this.holds
              ? state.replaced(at, 0, entries.changed(entry, { phase: NONE, mark: 0 }))
              : this.removed(state, at);
          reach(next, state.counts[at] * speed * rate, { entry, fate: server ? "served" : "abandoned" });
        }
      }
      if (server && (server.movesWhenIdle || entry.phase !== NONE))
        for (const [to, rate] of server.moves) change(at, entries.changed(entry, { server: to }), rate);
    }
    if (state.mode >= 0) for (const [mode, rate] of table.phases[state.mode].moves) reach(state.inMode(mode), rate);
  }

  /** For each entry of a state: the factor on the rates of its phase, which is 0 if that does not run. */
  paceIn(state: StationState): (entry: Entry) => number {
    const speed = state.busy > 0 ? bySystem(valueIn(this.model.server, "speed", this.now.interval))(state.present) : 0;
    const occupancy = this.occupancyIn(state);
    return (entry) => {
      if (entry.phase === NONE) return 0;
      if (entry.server === NONE) return entry.started ? 0 : 1;
      return speed * occupancy(entry) * this.servers.phases[entry.server].speed;
    };
  }

  /** For each entry in service: the part of a server that it has, which is less than 1 only under sharing. */
  occupancyIn({ entries, counts, busy }: StationState): (entry: Entry) => number {
    if (this.order.discipline !== "sharing") return () => 1;
    const weight = ({ kind }: Entry): number => (kind === NONE ? 0 : this.kinds[kind].weight);
    const sum = entries.reduce((before, entry, at) => before + counts[at] * weight(entry), 0);
    return (entry) => (Math.min(busy, this.count) * weight(entry)) / sum;
  }

  /** The states after all that takes no time: switching the servers on or off, and starting services. */
  settled(states: readonly Weighted<StationState>[]): readonly Weighted<StationState>[] {
    for (let round = 0; ; round++) {
      this.limit.spend(states.length * STEP_COST, "listing the states of its Markov chain");
      const next: Weighted<StationState>[] = [];
      let moved = false;
      for (const weighted of states) {
        const steps = this.instantStep(weighted[0]);
        if (steps) moved = true;
        else next.push(weighted);
        for (const [state, chance] of steps ?? []) if (chance > 0) next.push([state, chance * weighted[1]]);
      }
      if (!moved) return states;
      // Several starts in a row reach the same state in many ways.
      states =
        round > 0 && next.length > 1
          ? new StateWeights<StationState>((state) => state.packOnto([]).join()).addAll(next).list()
          : next;
    }
  }

  private instantStep(state: StationState): readonly Weighted<StationState>[] | undefined {
    const { activation, batch } = this.model.server;
    const { waiting, mode, entries, counts } = state;
    const switching = (to: Weighted<number>[]): Weighted<StationState>[] =>
      to.map(([next, chance]) => [state.inMode(next), chance]);
    if (activation && mode === ON && state.present === 0) return switching(this.shutdown);
    if (mode === OFF && waiting >= (activation?.n ?? 1)) return switching(this.setup);
    if (mode !== ON || this.freeIn(state) <= 0 || waiting < (batch?.threshold ?? 1)) return undefined;
    const server = entries.reduce((first, entry) => (entry.free ? Math.min(first, entry.server) : first), Infinity);
    if (batch) return this.startBatch(state, server, Math.min(waiting, batch.max));
    if (this.order.discipline === "random")
      return entries.flatMap((entry, at) =>
        entry.server === NONE ? this.start(state, at, server, counts[at] / waiting) : [],
      );
    return this.start(state, this.headOf(state), server, 1);
  }

  private headOf({ entries }: StationState): number {
    const waits = ({ server }: Entry): boolean => server === NONE;
    return this.order.discipline === "lifo" ? entries.findLastIndex(waits) : entries.findIndex(waits);
  }

  /** A customer of the entry at index `at` takes a free server. */
  private start(state: StationState, at: number, server: number, weight: number): Weighted<StationState>[] {
    const entry = state.entries[at];
    const skipped = this.order.discipline === "lifo" ? state.counts[at] - 1 : 0;
    const starts: Weighted<StationState>[] = [];
    for (const [kind, share] of this.kinds[entry.kind].becomes) {
      const resumes = entry.started && entry.phase !== NONE;
      for (const [phase, chance] of resumes ? [[entry.phase, 1]] : this.work[kind](entry.workIn)(1)) {
        const served = this.entries.changed(entry, { kind, started: true, phase, server });
        starts.push([state.replaced(at, skipped, served).plus(this.entries.idle(server), -1), weight * share * chance]);
      }
    }
    return starts;
  }

  /** Under `random` the batch is taken from the head too, which is the same as long as all who wait are alike. */
  private startBatch(state: StationState, server: number, size: number): Weighted<StationState>[] {
    const first = state.entries[this.headOf(state)];
    let [rest, tagged] = [state.plus(this.entries.idle(server), -1), false];
    while (state.waiting - rest.waiting < size) {
      const [head, wanted] = [this.headOf(rest), size - state.waiting + rest.waiting];
      tagged ||= rest.entries[head].tagged;
      rest = rest.recounted((_, count, at) => (at === head ? Math.max(0, count - wanted) : count));
    }
    return this.work[first.kind](first.workIn)(size).map(([phase, chance]) => [
      rest.plus(this.entries.changed(first, { size, started: true, phase, server, tagged })),
      chance,
    ]);
  }
}
