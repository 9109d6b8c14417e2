/** What time, arrivals and departures see of a station's states. */

import { addScaled } from "../../../../numerics/matrix.js";
import { mix, PmfSum, pmfMoment, tails, total } from "../../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../../numerics/work-limit.js";
import { places } from "../../shared/inputs.js";
import type { Traffic } from "../measures.js";
import { busyServers, present, serving } from "./state.js";
import type { Station } from "./station.js";
import type { Shares } from "./truncation.js";

type Counted = "system" | "queue" | "serving" | "orbit" | "batchSize" | "leftBehind";

export interface Census {
  /** Shares of time or, for what is seen at events, their rates. */
  readonly counts: Record<Counted | "found", ArrayLike<number>>;
  /** The rate of admissions, by the number already present. */
  readonly admitted: Float64Array;
  readonly traffic: Traffic;
}

export function takeCensus(station: Station, shares: Shares, limit: WorkLimit): Census {
  const [inSystem, inQueue, inService, inOrbit] = Array.from({ length: 4 }, () => new PmfSum());
  const [batchSize, leftBehind, knocks, entries, reentries] = Array.from({ length: 5 }, () => new PmfSum());
  let [blocked, blockedAgain, busy, off] = [0, 0, 0, 0];
  shares.forEach((state, share) => {
    const system = present(state);
    inSystem.addOne(system, share);
    inQueue.addOne(state.waiting, share);
    inService.addOne(serving(state), share);
    inOrbit.addOne(state.orbit, share);
    const [fresh, again] = [share * station.source.rate(state), share * state.orbit * station.retryRate];
    const admission = station.admission(state);
    knocks.addOne(system, fresh);
    entries.addOne(system, fresh * admission);
    reentries.addOne(system, again * admission);
    blocked += fresh * (1 - admission);
    blockedAgain += again * (1 - admission);
    const pace = share * station.pace(state);
    for (const [{ size, exit }, servers] of state.crew.members) {
      batchSize.addOne(size, pace * servers * exit);
      leftBehind.addOne(state.waiting, pace * servers * exit);
    }
    busy += share * Math.min(busyServers(state), station.model.server.count);
    if (station.model.server.activation ? state.power === station.off : system === 0) off += share;
  });
  const first = station.model.group
    ? oneByOne(station, knocks.masses, limit)
    : { found: knocks.masses, entries: entries.masses, blocked };
  const counts = {
    system: inSystem.masses,
    queue: inQueue.masses,
    serving: inService.masses,
    orbit: inOrbit.masses,
    batchSize: batchSize.masses,
    leftBehind: leftBehind.masses,
    found: first.found,
  };
  return {
    counts,
    admitted: mix([first.entries, reentries.masses]),
    traffic: {
      offered: total(first.found),
      blocked: first.blocked,
      retried: pmfMoment(counts.orbit) * station.retryRate,
      blockedAgain,
      abandoned: pmfMoment(counts.queue) * station.impatience,
      served: pmfMoment(counts.batchSize),
      services: total(counts.batchSize),
      busy,
      asleep: off,
      cutOff: shares.cutOff,
    },
  };
}

/** Each member of a group finds the earlier ones that got in. With groups, admission depends on `system` alone. */
function oneByOne(
  { model, sizes, join }: Station,
  knocks: Float64Array,
  limit: WorkLimit,
): { found: Float64Array; entries: Float64Array; blocked: number } {
  const room = places(model) + (model.queue.capacity ?? Infinity);
  const seen = new Float64Array(Math.min(room + 1, knocks.length + sizes.length));
  limit.spend(4 * seen.length * sizes.length, "following the members of a group");
  seen.set(knocks);
  const admission = seen.map((_, system) => (system < room ? Math.min(1, join(system)) : 0));
  const found = new Float64Array(seen.length);
  for (const more of tails(sizes)) {
    addScaled(found, seen, more);
    for (let system = seen.length - 1; system >= 0; system--)
      seen[system] =
        seen[system] * (1 - admission[system]) + (system > 0 ? seen[system - 1] * admission[system - 1] : 0);
  }
  return {
    found,
    entries: found.map((rate, system) => rate * admission[system]),
    blocked: total(found.map((rate, system) => rate * (1 - admission[system]))),
  };
}
