/** The rules of the event model as the transitions of a continuous-time Markov chain. */

import { distribution } from "../../../../distributions/index.js";
import type { DistributionSpec } from "../../../../distributions/spec.js";
import { lazyBy } from "../../../../numerics/lazy.js";
import type { Weighted } from "../../../../numerics/markov/state-space.js";
import { Unsolved, type WorkLimit } from "../../../../numerics/work-limit.js";
import { common } from "../../../../scenario/model/classes.js";
import type { EventModel } from "../../../../scenario/model/model.js";
import { specAt } from "../../../../scenario/model/varying.js";
import { PhaseCounts } from "../../../shared/phase-type/counts.js";
import { type ContinuousPhase, continuousPhaseType, PhaseTable } from "../../../shared/phase-type/phases.js";
import { exponentialRate, maxInService, renegingRate } from "../../shared/inputs.js";
import { bySystem } from "../../shared/rates.js";
import type { MarkovianArrivals } from "./arrivals.js";
import { busyServers, merged, OFF, ON, present, type StationState, type WeightedState, withChanges } from "./state.js";

/** The operations in making a state and finding it in a table. */
const STATE_COST = 1500;
const WHAT = "listing the states of its Markov chain";

export class StationRules {
  /** The phases of the services, the set-up and the shutdown. */
  readonly table = new PhaseTable<ContinuousPhase>();
  readonly nobody = new PhaseCounts(this.table);
  readonly renegingRate: number;
  readonly retryRate: number;
  /** The law of a group's size. */
  readonly sizes: Float64Array;
  readonly join: (present: number) => number;
  private readonly speed: (present: number) => number;
  private readonly setup: Weighted<number>[];
  private readonly shutdown: Weighted<number>[];
  private readonly service = lazyBy((n: number) => this.firstPhases(specAt(common(this.model.server.time), { n }), n));

  constructor(
    readonly model: EventModel,
    readonly source: MarkovianArrivals,
    /** The truncation tolerance. */
    readonly cutOff: number,
    /** The work of making states is charged to this. */
    private readonly limit: WorkLimit,
  ) {
    const { queue, server, group } = model;
    this.renegingRate = renegingRate(model) ?? 0;
    this.retryRate = (queue.retry && exponentialRate(queue.retry.after)) ?? 0;
    this.sizes = group ? distribution(group).pmf(cutOff, limit) : Float64Array.of(0, 1);
    this.join = bySystem(common(queue.join ?? 1));
    this.speed = bySystem(server.speed);
    const leadingTo = (end: number, time?: DistributionSpec): Weighted<number>[] =>
      time && distribution(time).mean > 0 ? this.firstPhases(time, 0, end) : [[end, 1]];
    this.setup = leadingTo(ON, server.activation?.setup);
    this.shutdown = leadingTo(OFF, server.activation?.shutdown);
  }

  /** The empty system at time 0. */
  first(): WeightedState[] {
    const mode = this.model.server.activation ? OFF : ON;
    const [servers, taggedServers] = [this.nobody, this.nobody];
    return this.source.first.map(([source, chance]) => [
      { source, orbit: 0, waiting: 0, servers, mode, ahead: 0, tagged: 0, taggedServers },
      chance,
    ]);
  }

  /** All transitions: those of the arrival process, the orbit and the servers. */
  moves(state: StationState): WeightedState[] {
    return [
      ...this.inPhases(state, this.source.silent[state.source], 1),
      ...this.groupArrivals(state, (member) => this.attempt(member)),
      ...(state.orbit > 0 ? this.afterInstantSteps(this.attempt(this.retrial(state))) : []),
      ...this.progress(state),
    ];
  }

  /** The rates at which a customer or group arrives, with the arrival process already in its next phase. */
  arrivalRates(state: StationState): readonly WeightedState[] {
    return this.inPhases(state, this.source.arriving[state.source], this.source.rateFactor(state));
  }

  private inPhases(state: StationState, rates: readonly Weighted<number>[], factor: number): WeightedState[] {
    return factor === 0 ? [] : rates.map(([source, rate]) => [withChanges(state, { source }), rate * factor]);
  }

  /** The transitions by the arrival of a whole group, each member of which is handled by `enter`. */
  groupArrivals(state: StationState, enter: (member: WeightedState) => WeightedState[]): WeightedState[] {
    const moves: WeightedState[] = [];
    let front = this.arrivalRates(state);
    for (let size = 1; size < this.sizes.length; size++) {
      front = this.afterMember(front.flatMap(enter));
      if (this.sizes[size] > 0)
        for (const [next, rate] of this.afterInstantSteps(front)) moves.push([next, rate * this.sizes[size]]);
    }
    return moves;
  }

  retrial(state: StationState): WeightedState {
    return [withChanges(state, { orbit: state.orbit - 1 }), state.orbit * this.retryRate];
  }

  /** The probability that an attempt neither balks nor is blocked. One that starts at once needs no waiting place. */
  admission(state: StationState): number {
    const startsAtOnce = state.waiting === 0 && state.mode === ON && busyServers(state) < maxInService(this.model);
    const hasPlace = startsAtOnce || state.waiting < (this.model.queue.capacity ?? Infinity);
    return hasPlace ? Math.min(1, this.join(present(state))) : 0;
  }

  /** A customer joins the queue, joins the orbit or is lost. Nothing starts yet. */
  attempt([state, weight]: WeightedState): WeightedState[] {
    const admitted = this.admission(state);
    const again = this.model.queue.retry?.probability ?? 0;
    const outcomes: WeightedState[] = [];
    if (admitted > 0) outcomes.push([withChanges(state, { waiting: state.waiting + 1 }), weight * admitted]);
    const refused = weight * (1 - admitted);
    if (refused > 0 && again > 0) outcomes.push([withChanges(state, { orbit: state.orbit + 1 }), refused * again]);
    if (refused > 0 && again < 1) outcomes.push([state, refused * (1 - again)]);
    return outcomes;
  }

  /** The members of a group arrive one by one, and services start in between. A batch server waits for the last. */
  afterMember(states: readonly WeightedState[]): readonly WeightedState[] {
    this.limit.spend(states.length * STATE_COST, WHAT);
    return this.model.server.batch ? merged(states) : this.afterInstantSteps(merged(states));
  }

  /** The transitions of the servers, and the reneging of untagged customers. */
  progress(state: StationState): WeightedState[] {
    const { waiting, ahead, tagged, mode } = state;
    const moves: WeightedState[] = [];
    const add = (change: Partial<StationState>, rate: number): void => {
      if (rate > 0) moves.push(...this.afterInstantSteps([[withChanges(state, change), rate]]));
    };
    const { phases } = this.table;
    const speed = this.serviceSpeed(state);
    for (const which of ["servers", "taggedServers"] as const) {
      for (const [phase, count] of state[which].counts) {
        for (const [next, rate] of phases[phase].moves) {
          const servers = state[which].plus(phase, -1).plus(next);
          add(which === "servers" ? { servers } : { taggedServers: servers }, count * speed * rate);
        }
      }
    }
    if (this.renegingRate > 0) {
      add({ waiting: waiting - 1, ahead: ahead - 1 }, ahead * this.renegingRate);
      add({ waiting: waiting - 1 }, (waiting - ahead - tagged) * this.renegingRate);
    }
    if (mode !== ON && mode !== OFF) for (const [next, rate] of phases[mode].moves) add({ mode: next }, rate);
    return moves;
  }

  /** The speed of each service in progress. */
  serviceSpeed(state: StationState): number {
    if (busyServers(state) === 0) return 0;
    return this.speed(present(state)) / (this.model.queue.discipline === "sharing" ? present(state) : 1);
  }

  /** The states after all that takes no time: switching the servers on or off, and starting services. */
  afterInstantSteps(states: readonly WeightedState[]): readonly WeightedState[] {
    for (;;) {
      this.limit.spend(states.length * STATE_COST, WHAT);
      const next: WeightedState[] = [];
      let moved = false;
      for (const weighted of states) {
        const steps = this.instantStep(weighted[0]);
        if (steps) moved = true;
        else next.push(weighted);
        for (const [state, chance] of steps ?? []) next.push([state, chance * weighted[1]]);
      }
      if (!moved) return states;
      states = merged(next);
    }
  }

  private instantStep(state: StationState): readonly WeightedState[] | undefined {
    const { activation, batch } = this.model.server;
    const { waiting, ahead, tagged, mode } = state;
    const switching = (to: Weighted<number>[]): WeightedState[] =>
      to.map(([mode, chance]) => [withChanges(state, { mode }), chance]);
    if (activation && mode === ON && present(state) === 0) return switching(this.shutdown);
    if (mode === OFF && waiting >= (activation?.n ?? 1)) return switching(this.setup);
    if (mode !== ON || busyServers(state) >= maxInService(this.model) || waiting < (batch?.threshold ?? 1))
      return undefined;
    const size = Math.min(waiting, batch?.max ?? 1);
    const taken = Math.min(tagged, Math.max(0, size - ahead));
    const queue = withChanges(state, {
      waiting: waiting - size,
      ahead: Math.max(0, ahead - size),
      tagged: tagged - taken,
    });
    return this.service(size).map(([phase, chance]) => {
      const change = taken
        ? { taggedServers: state.taggedServers.plus(phase) }
        : { servers: state.servers.plus(phase) };
      return [withChanges(queue, change), chance];
    });
  }

  private firstPhases(time: DistributionSpec, size: number, end?: number): Weighted<number>[] {
    const phases = distribution(time).phaseType();
    if (!phases) throw new Unsolved("a Markov chain needs phase-type times");
    return this.table.append(continuousPhaseType(phases), size, end);
  }
}
