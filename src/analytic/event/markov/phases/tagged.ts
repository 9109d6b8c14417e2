/** The wait and delay of a tagged customer or group, as times to absorption. */

import type { Weighted } from "../../../../numerics/markov/state-space.js";
import type { StateShares } from "../../../../numerics/markov/truncation.js";
import { tails } from "../../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../../numerics/work-limit.js";
import type { Law } from "../../../solver.js";
import { absorptionTimeLaw, type Exit } from "./absorption.js";
import { usesSystem } from "./kinds.js";
import { type Entry, NONE, ON, type StationState } from "./state.js";
import type { Flow, StationSystem, Stream, SystemState, WeightedState } from "./system.js";

export type TaggedTime = "wait" | "delay" | "batchDelay";

/** Without a class it is the time of any customer, and the discipline must not favour classes. */
export function taggedTimeLaw(
  followed: TaggedTime,
  classIndex: number | undefined,
  system: StationSystem,
  shares: StateShares<SystemState>,
  headroom: number,
  limit: WorkLimit,
): Law {
  const chain = new TaggedChain(followed, classIndex, system);
  const starts = system.weights();
  let [atOnce, skipped] = [0, 0];
  shares.forEach((state, share) => {
    if (share < 1e-3 * system.cutOff) {
      skipped += share;
      return;
    }
    for (const [entry, rate] of chain.entries(state)) {
      const start = chain.reduced(entry);
      if (start === "done") atOnce += share * rate;
      else starts.add(start, share * rate);
    }
  });
  const rules = {
    initial: starts.list(),
    moves: (state: SystemState) => chain.moves(state),
    pack: system.pack,
    unpack: system.unpack,
    levels: (state: SystemState) => [
      state.station.waiting - chain.behind(state.station),
      state.station.customers(({ tagged, server }) => tagged && server !== NONE),
      ...system.levels(state),
    ],
  };
  const tops = [Infinity, Infinity, ...system.topsAbove(shares, headroom)];
  return absorptionTimeLaw(rules, atOnce, tops, shares.cutOff + skipped, limit);
}

const waitsTagged = ({ tagged, server }: Entry): boolean => tagged && server === NONE;

class TaggedChain {
  private readonly hasSteadySpeed: boolean;
  /** The kind of the tagged customer, if its class is given. */
  private readonly kind: number | undefined;
  /** Whether later arrivals can change the tagged customer's turn. */
  private readonly isOvertaken: boolean;
  /** Whether those who would be served after it can have no effect on those who overtake it. */
  private readonly overtakersAreIndependent: boolean;
  /** For each stream: P(a group has more than so many members). */
  private readonly larger: readonly Float64Array[];

  constructor(
    private readonly followed: TaggedTime,
    private readonly classIndex: number | undefined,
    private readonly system: StationSystem,
  ) {
    const { model, station, streams } = system;
    const { capacity } = model.queue;
    const { activation, batch, failures, speeds } = model.server;
    const { discipline, preempt } = station.order;
    this.larger = streams.map(({ sizes }) => tails(sizes));
    this.hasSteadySpeed = typeof model.server.speed === "number" && discipline !== "sharing";
    this.kind =
      classIndex === undefined ? undefined : station.kinds.findLastIndex(({ classes }) => classes.includes(classIndex));
    // After a repair, a later arrival may free a server for the head of the line.
    const isHelped = preempt !== undefined && failures !== undefined;
    this.isOvertaken =
      discipline === "priority" ? (this.kind ?? 0) > 0 || isHelped : discipline === "lifo" || discipline === "random";
    const sharesSources =
      streams.some(({ sources }) => sources < Infinity) && (discipline === "lifo" || streams.length === 1);
    const isCoupled = capacity !== undefined || usesSystem(model) || sharesSources || activation || batch;
    this.overtakersAreIndependent = !(isCoupled || discipline === "random" || isHelped || (preempt && speeds));
  }

  /** The states just after an admission, with the newcomer tagged, and their rates. */
  entries(state: SystemState): WeightedState[] {
    const { system, classIndex } = this;
    const entries: WeightedState[] = [];
    const enter = (states: readonly WeightedState[], chance: number): void => {
      if (chance > 0) for (const [next, rate] of system.settled(states)) entries.push([next, rate * chance]);
    };
    for (const stream of system.streams) {
      const flows = stream.flows.filter(({ classes }) => classIndex === undefined || classes.includes(classIndex));
      if (flows.length === 0) continue;
      const admit = ([before, rate]: WeightedState): WeightedState[] =>
        flows.flatMap((flow) => this.admitted([before, rate * flow.share], flow));
      if (this.followed === "batchDelay") enter(system.groupArrivals(state, stream, admit), 1);
      else this.enterMembers(state, stream, admit, enter);
      for (const flow of flows)
        if (system.orbit(state, [flow]) > 0) enter(this.admitted(system.retrial(state, flow), flow), 1);
    }
    return entries;
  }

  private admitted(attempt: WeightedState, flow: Flow): WeightedState[] {
    return this.system.admitted(attempt, flow, this.kind ?? flow.kind);
  }

  /** Tags each member of a group in turn. The rest of the group is followed only where it can matter. */
  private enterMembers(
    state: SystemState,
    stream: Stream,
    admit: (attempt: WeightedState) => WeightedState[],
    enter: (states: readonly WeightedState[], chance: number) => void,
  ): void {
    const { system } = this;
    const nextMember = (states: readonly WeightedState[]): WeightedState[] =>
      states.flatMap((weighted) => system.attempts(weighted, stream));
    const restMatters = ([{ station }]: WeightedState): boolean => this.isOvertaken || this.relevantBehind(station) > 0;
    let untagged = system.arrivalRates(state, stream);
    let tagged: readonly WeightedState[] = [];
    for (let size = 1; size < stream.sizes.length; size++) {
      if (size > 1) untagged = system.afterMember(nextMember(untagged));
      const newcomers = untagged.flatMap(admit);
      enter(
        newcomers.filter((one) => !restMatters(one)),
        this.larger[stream.index][size - 1],
      );
      tagged = system.afterMember([...nextMember(tagged), ...newcomers.filter(restMatters)]);
      enter(tagged, stream.sizes[size]);
    }
  }

  moves(state: SystemState): Weighted<SystemState | Exit>[] {
    const { outside, station } = state;
    const arrivalsMatter = this.canBeOvertaken(station) || this.behind(station) < this.relevantBehind(station);
    const moves = (arrivalsMatter ? this.system.inflow(state) : []).map(
      ([next, rate]): Weighted<SystemState | Exit> => [this.reduced(next), rate],
    );
    this.system.station.moves(station, (next, rate, departure) => {
      const reneges = departure?.fate === "abandoned" && departure.entry.tagged;
      moves.push([reneges ? "reneged" : this.reduced({ outside, station: next }), rate]);
    });
    return moves;
  }

  private canBeOvertaken({ entries }: StationState): boolean {
    return this.isOvertaken && (this.system.station.order.preempt !== undefined || entries.some(waitsTagged));
  }

  /** Whether the entry at an index waits to be served after the tagged. */
  private isBehind({ entries }: StationState): (entry: Entry, at: number) => boolean {
    const isReversed = this.system.station.order.discipline === "lifo";
    const own = entries.findLastIndex(({ tagged }) => tagged);
    return ({ server }, at) => server === NONE && (isReversed ? at < own : at > own);
  }

  behind(state: StationState): number {
    return state.customers(this.isBehind(state));
  }

  /** How many customers behind can affect the tagged: by filling a batch, by the N-policy, or through the speed. */
  private relevantBehind(state: StationState): number {
    const { queue, server } = this.system.model;
    if (!this.hasSteadySpeed) return Infinity;
    if (this.canBeOvertaken(state)) return this.overtakersAreIndependent ? 0 : Infinity;
    if (!state.entries.some(waitsTagged)) return 0;
    const needed = state.mode === ON ? 1 : (server.activation?.n ?? 1);
    const wanted = Math.max(needed, server.batch?.max ?? 1) - 1;
    if (wanted > 0 && queue.patience) return Infinity;
    return server.batch ? wanted : Math.max(0, needed - state.waiting + this.behind(state));
  }

  /** The state without what no longer matters to the tagged. */
  reduced(state: SystemState): SystemState | "done" {
    const { outside, station } = state;
    if (!station.entries.some(({ tagged, started }) => tagged && (this.followed !== "wait" || !started))) return "done";
    let kept = this.relevantBehind(station);
    if (this.behind(station) < kept) return state;
    const isBehind = this.isBehind(station);
    const shortened = (entry: Entry, count: number, at: number): number => {
      if (!isBehind(entry, at)) return count;
      const taken = Math.min(count, kept);
      kept -= taken;
      return taken;
    };
    if (this.canBeOvertaken(station)) return { outside, station: station.recounted(shortened) };
    const alone = (entry: Entry, count: number): number => (entry.tagged ? count : 0);
    return {
      outside: outside.map(() => 0),
      station: station.recounted(station.entries.some(waitsTagged) ? shortened : alone),
    };
  }
}
