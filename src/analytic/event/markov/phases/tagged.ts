/** Follows one customer, or one group, from admission on: first come first served, or under sharing. */

import { tails } from "../../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../../numerics/work-limit.js";
import type { Law } from "../../../solver.js";
import { steadySpeed } from "../../shared/inputs.js";
import type { Move } from "./graph.js";
import { passageLaw } from "./passage.js";
import { type Branch, changed, keyOf, population, type State } from "./state.js";
import type { Station } from "./station.js";
import type { Shares } from "./truncation.js";

export type Followed = "wait" | "delay" | "batchDelay";

/** How far above the most crowded start the population may rise before the chain is cut. */
const HEADROOM = 8;

export function taggedLaw(followed: Followed, station: Station, shares: Shares, limit: WorkLimit): Law {
  const journey = new Journey(followed, station);
  const starts = new Map<string, Move>();
  let [top, skipped, admitted] = [0, 0, 0];
  shares.forEach((state, share) => {
    if (share < 1e-3 * station.cutOff) {
      skipped += share;
      return;
    }
    top = Math.max(top, population(state));
    for (const [entry, rate] of journey.entries(state)) {
      const to = journey.reduced(entry);
      const key = typeof to === "string" ? to : keyOf(to);
      starts.set(key, [to, share * rate + (starts.get(key)?.[1] ?? 0)]);
      admitted += share * rate;
    }
  });
  top += HEADROOM + station.sizes.length;
  const movesFrom = (state: State): Move[] =>
    journey.moves(state).map(([to, rate]) => [typeof to !== "string" && population(to) > top ? "cut" : to, rate]);
  return passageLaw([...starts.values()], movesFrom, admitted > 0 ? shares.cutOff + skipped : 0, limit);
}

class Journey {
  /** P(a group has more than so many members). */
  private readonly larger: Float64Array;
  private readonly hasSteadySpeed: boolean;

  constructor(
    private readonly followed: Followed,
    private readonly station: Station,
  ) {
    this.larger = tails(station.sizes);
    this.hasSteadySpeed = steadySpeed(station.model) !== undefined;
  }

  /** The states just after an admission, with the newcomer tagged, and their rates. */
  entries(state: State): Branch[] {
    if (this.followed === "batchDelay") return this.groupEntries(state);
    const { station } = this;
    const entries: Branch[] = [];
    const enter = (branches: readonly Branch[], chance: number): void => {
      if (chance > 0) for (const [next, rate] of station.settled(branches)) entries.push([next, rate * chance]);
    };
    const nextMember = (branches: readonly Branch[]): Branch[] => branches.flatMap((branch) => station.attempt(branch));
    let untagged = station.knocks(state);
    let tagged: readonly Branch[] = [];
    for (let size = 1; size < station.sizes.length; size++) {
      if (size > 1) untagged = station.afterMember(nextMember(untagged));
      const newcomers = untagged.flatMap((branch) => this.admit(branch));
      // The rest of the group is followed only where it can matter.
      enter(
        newcomers.filter(([next]) => this.reach(next) === 0),
        this.larger[size - 1],
      );
      tagged = station.afterMember([...nextMember(tagged), ...newcomers.filter(([next]) => this.reach(next) > 0)]);
      enter(tagged, station.sizes[size]);
    }
    if (state.orbit > 0) enter(this.admit(station.retrial(state)), 1);
    return entries;
  }

  private groupEntries(state: State): Branch[] {
    const { station } = this;
    const entries: Branch[] = [];
    let front = station.knocks(state);
    for (let size = 1; size < station.sizes.length; size++) {
      front = station.afterMember(front.flatMap((branch) => this.admit(branch)));
      if (station.sizes[size] > 0)
        for (const [next, rate] of station.settled(front)) entries.push([next, rate * station.sizes[size]]);
    }
    return entries;
  }

  private admit([state, rate]: Branch): Branch[] {
    const { waiting, tagged } = state;
    const admitted = rate * this.station.admission(state);
    if (admitted === 0) return [];
    return [[changed(state, { waiting: waiting + 1, tagged: tagged + 1, ahead: waiting - tagged }), admitted]];
  }

  moves(state: State): Move[] {
    const { station } = this;
    const othersMatter = state.waiting - state.ahead - state.tagged < this.reach(state);
    const moves = othersMatter ? station.moves(state) : station.progress(state);
    return [
      ...moves.map(([next, rate]): Move => [this.reduced(next), rate]),
      ["gone", state.tagged * station.impatience],
    ];
  }

  /** How many of those behind can change the fate of the tagged: by filling a batch, waking the server or by its speed. */
  private reach({ power, tagged, ahead }: State): number {
    const { station } = this;
    const { batch, activation } = station.model.server;
    if (!this.hasSteadySpeed) return Infinity;
    if (tagged === 0) return 0;
    const needed = power === station.on ? 1 : (activation?.n ?? 1);
    const wanted = Math.max(needed, batch?.max ?? 1) - 1;
    if (wanted > 0 && station.impatience > 0) return Infinity;
    return batch ? wanted : Math.max(0, needed - ahead - tagged);
  }

  /** The state without what no longer matters to the tagged. */
  reduced(state: State): State | "done" {
    const { ahead, tagged } = state;
    if (tagged === 0 && (this.followed === "wait" || state.taggedCrew.busy === 0)) return "done";
    const reach = this.reach(state);
    if (state.waiting - ahead - tagged < reach) return state;
    const crew = tagged === 0 ? this.station.nobody : state.crew;
    return changed(state, { source: 0, orbit: 0, waiting: ahead + tagged + reach, crew });
  }
}
