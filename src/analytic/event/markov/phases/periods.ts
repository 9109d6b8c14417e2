/** The stretches of time for which something holds of a station's state. */

import { total } from "../../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../../numerics/work-limit.js";
import type { Law, Value } from "../../../solver.js";
import { passageLaw } from "./passage.js";
import { type Branch, busyServers, merged, population, present, type State } from "./state.js";
import type { Station } from "./station.js";
import type { Shares } from "./truncation.js";

export const STRETCHES: Readonly<Record<string, ((state: State) => boolean) | undefined>> = {
  busyPeriod: (state) => busyServers(state) > 0,
  idlePeriod: (state) => busyServers(state) === 0,
  emptyPeriod: (state) => present(state) === 0,
};

export class Stretch {
  private readonly entries: readonly Branch[];
  /** Stretches per unit of time, and the share of time in them. */
  readonly rate: number;
  private share = 0;
  private top = 0;

  constructor(
    private readonly holds: (state: State) => boolean,
    private readonly station: Station,
    private readonly shares: Shares,
  ) {
    const entries: Branch[] = [];
    const { max = 1, threshold = 1 } = station.model.server.batch ?? {};
    shares.forEach((state, share) => {
      this.top = Math.max(this.top, population(state) + max + station.sizes.length);
      if (holds(state)) this.share += share;
      // Service stops, or the system empties, only as the last server finishes and nobody can take its place.
      else if (busyServers(state) === 0 || (busyServers(state) === 1 && state.waiting < threshold))
        for (const [next, rate] of station.moves(state)) if (holds(next)) entries.push([next, share * rate]);
    });
    this.entries = merged(entries);
    this.rate = total(entries.map(([, rate]) => rate));
    if (this.rate === 0) throw new Unsolved("such a period begins too rarely for this method, or never");
  }

  /** The given share of time, per stretch. */
  meanOf(share = this.share): Value {
    const value = share / this.rate;
    return { value, error: value * (1e-10 + this.shares.cutOff / Math.min(this.share, 1 - this.share + 1e-16)) };
  }

  law(limit: WorkLimit): Law {
    const { holds, station, top } = this;
    return passageLaw(
      this.entries,
      (state) =>
        station
          .moves(state)
          .map(([next, rate]) => [holds(next) ? (population(next) > top ? "cut" : next) : "done", rate]),
      this.shares.cutOff,
      limit,
    );
  }
}
