/** The rules of the event model as the moves of a Markov chain. */
import { distribution } from "../../../../distributions/index.js";
import type { DistributionSpec } from "../../../../distributions/spec.js";
import { lazyBy } from "../../../../numerics/lazy.js";
import { Unsolved, type WorkLimit } from "../../../../numerics/work-limit.js";
import type { EventModel } from "../../../../scenario/model/model.js";
import { specAt } from "../../../../scenario/model/varying.js";
import { exponentialRate, maxInService, renegingRate } from "../../shared/inputs.js";
import { bySystem } from "../../shared/rates.js";
import type { MarkovianArrivals } from "./arrivals.js";
import { type Choices, Crew, type Stage, Stages } from "./stage.js";
import { busyServers, merged, present, type StationState, type WeightedState, withChanges } from "./state.js";

/** Making a state and finding it in a table takes as long as this many multiply-adds. */
const STATE_COST = 1500;

export class StationRules {
  private readonly stages = new Stages();
  readonly on = this.stages.lasting();
  readonly off = this.stages.lasting();
  readonly nobody = new Crew();
  readonly renegingRate: number;
  readonly retryRate: number;
  /** The law of a group's size. */
  readonly sizes: Float64Array;
  readonly join: (present: number) => number;
  private readonly speed: (present: number) => number;
  private readonly setup: ReturnType<Stages["of"]>;
  private readonly shutdown: ReturnType<Stages["of"]>;
  private readonly service = lazyBy((n: number) => this.stagesOf(specAt(this.model.server.time, { n }), n).first);

  constructor(
    readonly model: EventModel,
    readonly source: MarkovianArrivals,
    /** The mass that may be cut from an infinite law. */
    readonly cutOff: number,
    /** Pays for making states. */
    private readonly limit: WorkLimit,
  ) {
    const { queue, server, group } = model;
    this.renegingRate = renegingRate(model) ?? 0;
    this.retryRate = (queue.retry && exponentialRate(queue.retry.after)) ?? 0;
    this.sizes = group ? distribution(group).pmf(cutOff, limit) : Float64Array.of(0, 1);
    this.join = bySystem(queue.join ?? 1);
    this.speed = bySystem(server.speed);
    const leadingTo = (end: Stage, time?: DistributionSpec): ReturnType<Stages["of"]> =>
      time && distribution(time).mean > 0 ? this.stagesOf(time, 0) : { all: [], first: [[end, 1]] };
    this.setup = leadingTo(this.on, server.activation?.setup);
    this.shutdown = leadingTo(this.off, server.activation?.shutdown);
  }

  /** The empty system at time 0. */
  first(): WeightedState[] {
    const mode = this.model.server.activation ? this.off : this.on;
    const [servers, taggedServers] = [this.nobody, this.nobody];
    return this.source.first.map(([source, chance]) => [
      { source, orbit: 0, waiting: 0, servers, mode, ahead: 0, tagged: 0, taggedServers },
      chance,
    ]);
  }

  moves(state: StationState): WeightedState[] {
    return [...this.arrivals(state), ...this.progress(state)];
  }

  /** The moves of the source and of the orbit. */
  arrivals(state: StationState): WeightedState[] {
    const moves = this.source.silent[state.source].map(
      ([source, rate]): WeightedState => [withChanges(state, { source }), rate],
    );
    let front = this.arrivalRates(state);
    for (let size = 1; size < this.sizes.length; size++) {
      front = this.afterMember(front.flatMap((branch) => this.attempt(branch)));
      if (this.sizes[size] > 0)
        for (const [next, rate] of this.afterInstantSteps(front)) moves.push([next, rate * this.sizes[size]]);
    }
    if (state.orbit > 0) moves.push(...this.afterInstantSteps(this.attempt(this.retrial(state))));
    return moves;
  }

  /** The rates at which a customer or group comes, with the source already in its next phase. */
  arrivalRates(state: StationState): readonly WeightedState[] {
    const serviceSpeed = this.source.rateFactor(state);
    if (serviceSpeed === 0) return [];
    return this.source.arriving[state.source].map(([source, rate]) => [
      withChanges(state, { source }),
      rate * serviceSpeed,
    ]);
  }

  retrial(state: StationState): WeightedState {
    return [withChanges(state, { orbit: state.orbit - 1 }), state.orbit * this.retryRate];
  }

  /** The chance that an attempt is admitted. One that starts at once needs no place. */
  admission(state: StationState): number {
    const startsAtOnce = state.waiting === 0 && state.mode === this.on && busyServers(state) < maxInService(this.model);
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

  /** A group's members arrive one by one, but a batch server waits for the last. */
  afterMember(branches: readonly WeightedState[]): readonly WeightedState[] {
    this.limit.spend(branches.length * STATE_COST, "listing the chain's states");
    return this.model.server.batch ? merged(branches) : this.afterInstantSteps(merged(branches));
  }

  /** The moves of the servers, and of the untagged who give up. */
  progress(state: StationState): WeightedState[] {
    const { waiting, ahead, tagged, mode } = state;
    const moves: WeightedState[] = [];
    const add = (change: Partial<StationState>, rate: number): void => {
      if (rate > 0) moves.push(...this.afterInstantSteps([[withChanges(state, change), rate]]));
    };
    const serviceSpeed = this.serviceSpeed(state);
    for (const which of ["servers", "taggedServers"] as const) {
      const addCrew = (servers: Crew, rate: number): void =>
        add(which === "servers" ? { servers } : { taggedServers: servers }, rate);
      for (const [stage, count] of state[which].members) {
        const others = state[which].changed(stage, -1);
        addCrew(others, count * serviceSpeed * stage.exit);
        for (const [next, rate] of stage.moves) addCrew(others.changed(next, 1), count * serviceSpeed * rate);
      }
    }
    if (this.renegingRate > 0) {
      add({ waiting: waiting - 1, ahead: ahead - 1 }, ahead * this.renegingRate);
      add({ waiting: waiting - 1 }, (waiting - ahead - tagged) * this.renegingRate);
    }
    for (const [next, rate] of mode.moves) add({ mode: next }, rate);
    if (mode.exit > 0) add({ mode: this.setup.all.includes(mode) ? this.on : this.off }, mode.exit);
    return moves;
  }

  /** The speed of each service in progress. */
  serviceSpeed(state: StationState): number {
    if (busyServers(state) === 0) return 0;
    return this.speed(present(state)) / (this.model.queue.discipline === "sharing" ? present(state) : 1);
  }

  /** After everything that takes no time: switching, and starting what can start. */
  afterInstantSteps(branches: readonly WeightedState[]): readonly WeightedState[] {
    for (;;) {
      this.limit.spend(branches.length * STATE_COST, "listing the chain's states");
      const next: WeightedState[] = [];
      let moved = false;
      for (const branch of branches) {
        const steps = this.instantStep(branch[0]);
        if (steps) moved = true;
        else next.push(branch);
        for (const [state, chance] of steps ?? []) next.push([state, chance * branch[1]]);
      }
      if (!moved) return branches;
      branches = merged(next);
    }
  }

  private instantStep(state: StationState): readonly WeightedState[] | undefined {
    const { activation, batch } = this.model.server;
    const { waiting, ahead, tagged, mode } = state;
    const switching = (to: Choices<Stage>): WeightedState[] =>
      to.map(([mode, chance]) => [withChanges(state, { mode }), chance]);
    if (activation && mode === this.on && present(state) === 0) return switching(this.shutdown.first);
    if (mode === this.off && waiting >= (activation?.n ?? 1)) return switching(this.setup.first);
    if (mode !== this.on || busyServers(state) >= maxInService(this.model) || waiting < (batch?.threshold ?? 1))
      return undefined;
    const size = Math.min(waiting, batch?.max ?? 1);
    const taken = Math.min(tagged, Math.max(0, size - ahead));
    const queue = withChanges(state, {
      waiting: waiting - size,
      ahead: Math.max(0, ahead - size),
      tagged: tagged - taken,
    });
    return this.service(size).map(([stage, chance]) => [
      withChanges(
        queue,
        taken ? { taggedServers: state.taggedServers.changed(stage, 1) } : { servers: state.servers.changed(stage, 1) },
      ),
      chance,
    ]);
  }

  private stagesOf(time: DistributionSpec, size: number): ReturnType<Stages["of"]> {
    const phases = distribution(time).phaseType();
    if (!phases) throw new Unsolved("a Markov chain needs exponential, Erlang or hyperexponential times");
    return this.stages.of(phases, size);
  }
}
