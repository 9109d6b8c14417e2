/** Busy, idle and empty periods: the sojourns of a station's chain in the states for which a condition holds. */

import { total } from "../../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../../numerics/work-limit.js";
import type { Law, Value } from "../../../solver.js";
import { absorptionTimeLaw } from "./absorption.js";
import {
  busyServers,
  merged,
  population,
  present,
  type StationState,
  type Transition,
  type WeightedState,
} from "./state.js";
import type { StationRules } from "./station.js";
import type { StateShares } from "./truncation.js";

export const PERIOD_CONDITIONS: Readonly<Record<string, ((state: StationState) => boolean) | undefined>> = {
  busyPeriod: (state) => busyServers(state) > 0,
  idlePeriod: (state) => busyServers(state) === 0,
  emptyPeriod: (state) => present(state) === 0,
};

export class Period {
  private readonly entries: readonly WeightedState[];
  /** Periods per unit of time. */
  readonly rate: number;
  /** The share of time spent in them. */
  private share = 0;
  private maxPopulation = 0;

  constructor(
    private readonly holds: (state: StationState) => boolean,
    private readonly station: StationRules,
    private readonly shares: StateShares,
  ) {
    const entries: WeightedState[] = [];
    const { max = 1, threshold = 1 } = station.model.server.batch ?? {};
    shares.forEach((state, share) => {
      this.maxPopulation = Math.max(this.maxPopulation, population(state) + max + station.sizes.length);
      if (holds(state)) this.share += share;
      // Service stops, or the system empties, only as the last server finishes and nobody can take its place.
      else if (busyServers(state) === 0 || (busyServers(state) === 1 && state.waiting < threshold))
        for (const [next, rate] of station.moves(state)) if (holds(next)) entries.push([next, share * rate]);
    });
    this.entries = merged(entries);
    this.rate = total(entries.map(([, rate]) => rate));
    if (this.rate === 0) throw new Unsolved("such a period begins too rarely for this method, or never");
  }

  /** The given share of time divided by the number of periods: by default, their mean length. */
  meanOf(share = this.share): Value {
    const value = share / this.rate;
    return { value, error: value * (1e-10 + this.shares.cutOff / Math.min(this.share, 1 - this.share + 1e-16)) };
  }

  law(limit: WorkLimit): Law {
    const transitions = (state: StationState): Transition[] =>
      this.station.moves(state).map(([next, rate]) => [this.holds(next) ? next : "done", rate]);
    return absorptionTimeLaw(this.entries, transitions, this.maxPopulation, this.shares.cutOff, limit);
  }
}
