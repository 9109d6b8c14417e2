/** The wait and delay of a tagged customer or group, under FIFO or processor sharing, as times to absorption. */

import { StateWeights } from "../../../../numerics/markov/state-space.js";
import { tails } from "../../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../../numerics/work-limit.js";
import type { Law } from "../../../solver.js";
import { constantSpeed } from "../../shared/inputs.js";
import { absorptionTimeLaw } from "./absorption.js";
import {
  ON,
  population,
  type StationState,
  stateKey,
  type Transition,
  type WeightedState,
  withChanges,
} from "./state.js";
import type { StationRules } from "./station.js";
import type { StateShares } from "./truncation.js";

export type TaggedTime = "wait" | "delay" | "batchDelay";

/** How far above the largest initial population the chain is truncated. */
const HEADROOM = 8;

export function taggedTimeLaw(followed: TaggedTime, station: StationRules, shares: StateShares, limit: WorkLimit): Law {
  const chain = new TaggedChain(followed, station);
  const starts = new StateWeights<StationState | "done">((to) => (to === "done" ? to : stateKey(to)));
  let [most, skipped] = [0, 0];
  shares.forEach((state, share) => {
    if (share < 1e-3 * station.cutOff) {
      skipped += share;
      return;
    }
    most = Math.max(most, population(state));
    for (const [entry, rate] of chain.entries(state)) starts.add(chain.reduced(entry), share * rate);
  });
  const top = most + HEADROOM + station.sizes.length;
  const cutOff = shares.cutOff + skipped;
  return absorptionTimeLaw(starts.list(), (state) => chain.moves(state), top, cutOff, limit);
}

class TaggedChain {
  /** P(a group has more than so many members). */
  private readonly larger: Float64Array;
  private readonly hasSteadySpeed: boolean;

  constructor(
    private readonly followed: TaggedTime,
    private readonly station: StationRules,
  ) {
    this.larger = tails(station.sizes);
    this.hasSteadySpeed = constantSpeed(station.model) !== undefined;
  }

  /** The states just after an admission, with the newcomer tagged, and their rates. */
  entries(state: StationState): WeightedState[] {
    const { station } = this;
    if (this.followed === "batchDelay") return station.groupArrivals(state, (member) => this.admit(member));
    const entries: WeightedState[] = [];
    const enter = (states: readonly WeightedState[], chance: number): void => {
      if (chance > 0) for (const [next, rate] of station.afterInstantSteps(states)) entries.push([next, rate * chance]);
    };
    const nextMember = (states: readonly WeightedState[]): WeightedState[] =>
      states.flatMap((weighted) => station.attempt(weighted));
    let untagged = station.arrivalRates(state);
    let tagged: readonly WeightedState[] = [];
    for (let size = 1; size < station.sizes.length; size++) {
      if (size > 1) untagged = station.afterMember(nextMember(untagged));
      const newcomers = untagged.flatMap((weighted) => this.admit(weighted));
      // The rest of the group is followed only where it can matter.
      enter(
        newcomers.filter(([next]) => this.relevantBehind(next) === 0),
        this.larger[size - 1],
      );
      tagged = station.afterMember([
        ...nextMember(tagged),
        ...newcomers.filter(([next]) => this.relevantBehind(next) > 0),
      ]);
      enter(tagged, station.sizes[size]);
    }
    if (state.orbit > 0) enter(this.admit(station.retrial(state)), 1);
    return entries;
  }

  private admit([state, rate]: WeightedState): WeightedState[] {
    const { waiting, tagged } = state;
    const admitted = rate * this.station.admission(state);
    if (admitted === 0) return [];
    return [[withChanges(state, { waiting: waiting + 1, tagged: tagged + 1, ahead: waiting - tagged }), admitted]];
  }

  moves(state: StationState): Transition[] {
    const { station } = this;
    const othersMatter = state.waiting - state.ahead - state.tagged < this.relevantBehind(state);
    const moves = othersMatter ? station.moves(state) : station.progress(state);
    return [
      ...moves.map(([next, rate]): Transition => [this.reduced(next), rate]),
      ["reneged", state.tagged * station.renegingRate],
    ];
  }

  /** How many customers behind can affect the tagged: by filling a batch, by the N-policy, or through the speed. */
  private relevantBehind({ mode, tagged, ahead }: StationState): number {
    const { station } = this;
    const { batch, activation } = station.model.server;
    if (!this.hasSteadySpeed) return Infinity;
    if (tagged === 0) return 0;
    const needed = mode === ON ? 1 : (activation?.n ?? 1);
    const wanted = Math.max(needed, batch?.max ?? 1) - 1;
    if (wanted > 0 && station.renegingRate > 0) return Infinity;
    return batch ? wanted : Math.max(0, needed - ahead - tagged);
  }

  /** The state without what no longer matters to the tagged. */
  reduced(state: StationState): StationState | "done" {
    const { ahead, tagged } = state;
    if (tagged === 0 && (this.followed === "wait" || state.taggedServers.total === 0)) return "done";
    const relevantBehind = this.relevantBehind(state);
    if (state.waiting - ahead - tagged < relevantBehind) return state;
    const servers = tagged === 0 ? this.station.nobody : state.servers;
    return withChanges(state, { source: 0, orbit: 0, waiting: ahead + tagged + relevantBehind, servers });
  }
}
