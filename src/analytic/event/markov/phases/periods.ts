/** Busy, idle and empty periods: the sojourns of a station's chain in the states for which a condition holds. */

import type { StateShares } from "../../../../numerics/markov/truncation.js";
import { total } from "../../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../../numerics/work-limit.js";
import type { Law, Value } from "../../../solver.js";
import { absorptionTimeLaw } from "./absorption.js";
import type { StationState } from "./state.js";
import type { StationSystem, SystemState, WeightedState } from "./system.js";

export const PERIOD_CONDITIONS: Readonly<Record<string, ((state: StationState) => boolean) | undefined>> = {
  busyPeriod: ({ busy }) => busy > 0,
  idlePeriod: ({ busy }) => busy === 0,
  emptyPeriod: ({ present }) => present === 0,
};

export class Period {
  private readonly entries: readonly WeightedState[];
  /** Periods per unit of time. */
  readonly rate: number;
  /** The share of time spent in them. */
  private share = 0;

  constructor(
    private readonly holds: (state: StationState) => boolean,
    private readonly system: StationSystem,
    private readonly shares: StateShares<SystemState>,
  ) {
    const entries = system.weights();
    const { threshold = 1 } = system.model.server.batch ?? {};
    shares.forEach((state, share) => {
      const { busy, waiting } = state.station;
      if (holds(state.station)) this.share += share;
      // Service stops, or the system empties, only as the last server finishes and nobody can take its place.
      else if (busy === 0 || (busy === 1 && waiting < threshold))
        for (const [next, rate] of system.moves(state)) if (holds(next.station)) entries.add(next, share * rate);
    });
    this.entries = entries.list();
    this.rate = total(this.entries.map(([, rate]) => rate));
    if (this.rate === 0) throw new Unsolved("such a period begins too rarely for this method, or never");
  }

  /** The given share of time divided by the number of periods: by default, their mean length. */
  meanOf(share = this.share): Value {
    const value = share / this.rate;
    return { value, error: value * (1e-10 + this.shares.cutOff / Math.min(this.share, 1 - this.share + 1e-16)) };
  }

  law(limit: WorkLimit): Law {
    const { system, shares } = this;
    const rules = {
      initial: this.entries,
      moves: (state: SystemState) =>
        system.moves(state).map(([next, rate]) => [this.holds(next.station) ? next : "done", rate] as const),
      pack: system.pack,
      unpack: system.unpack,
      levels: system.levels,
    };
    return absorptionTimeLaw(
      rules,
      0,
      system.topsAbove(shares, system.model.server.batch?.max ?? 1),
      shares.cutOff,
      limit,
    );
  }
}
