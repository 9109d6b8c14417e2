/** The marginal distributions of a station's state: over time, at arrivals and at the ends of services. */

import { addScaled } from "../../../../numerics/matrix.js";
import { copiedInto, mix, PmfSum, pmfMoment, tails, total } from "../../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../../numerics/work-limit.js";
import { ABSORBED } from "../../../shared/phase-type/phases.js";
import { maxInService } from "../../shared/inputs.js";
import type { LongRunRates } from "../results.js";
import { busyServers, OFF, present, serving } from "./state.js";
import type { StationRules } from "./station.js";
import type { StateShares } from "./truncation.js";

export type CountedQuantity = "system" | "queue" | "serving" | "orbit" | "batchSize" | "leftBehind" | "found";

export interface StationMarginals {
  /** Shares of time or, for what is seen at events, their rates. */
  readonly counts: Record<CountedQuantity, PmfSum>;
  /** The rate of admissions, by the number already present. */
  readonly admitted: Float64Array;
  readonly traffic: LongRunRates;
}

export function stationMarginals(station: StationRules, shares: StateShares, limit: WorkLimit): StationMarginals {
  const [inSystem, inQueue, inService, inOrbit] = Array.from({ length: 4 }, () => new PmfSum());
  const [batchSize, leftBehind, arrivalRates, entries, reentries] = Array.from({ length: 5 }, () => new PmfSum());
  let [blocked, blockedAgain, busy, off] = [0, 0, 0, 0];
  shares.forEach((state, share) => {
    const system = present(state);
    inSystem.addOne(system, share);
    inQueue.addOne(state.waiting, share);
    inService.addOne(serving(state), share);
    inOrbit.addOne(state.orbit, share);
    const [fresh, again] = [share * station.source.rate(state), share * state.orbit * station.retryRate];
    const admission = station.admission(state);
    arrivalRates.addOne(system, fresh);
    entries.addOne(system, fresh * admission);
    reentries.addOne(system, again * admission);
    blocked += fresh * (1 - admission);
    blockedAgain += again * (1 - admission);
    const speed = share * station.serviceSpeed(state);
    for (const [phase, count] of state.servers.counts) {
      const leaves = station.table.phases[phase].moves.find(([next]) => next === ABSORBED)?.[1];
      if (!leaves) continue;
      batchSize.addOne(station.table.sizes[phase], speed * count * leaves);
      leftBehind.addOne(state.waiting, speed * count * leaves);
    }
    busy += share * Math.min(busyServers(state), station.model.server.count);
    if (station.model.server.activation ? state.mode === OFF : system === 0) off += share;
  });
  const first = station.model.group
    ? oneByOne(station, arrivalRates.masses, limit)
    : { found: arrivalRates.masses, entries: entries.masses, blocked };
  const found = new PmfSum().add(first.found);
  return {
    counts: { system: inSystem, queue: inQueue, serving: inService, orbit: inOrbit, batchSize, leftBehind, found },
    admitted: mix([first.entries, reentries.masses]),
    traffic: {
      offered: total(first.found),
      blocked: first.blocked,
      retried: pmfMoment(inOrbit.masses) * station.retryRate,
      blockedAgain,
      abandoned: pmfMoment(inQueue.masses) * station.renegingRate,
      served: pmfMoment(batchSize.masses),
      services: total(batchSize.masses),
      busy,
      asleep: off,
      cutOff: shares.cutOff,
    },
  };
}

/** A member of a group finds the earlier ones that were admitted. With groups, admission depends only on `system`. */
function oneByOne(
  { model, sizes, join }: StationRules,
  arrivalRates: Float64Array,
  limit: WorkLimit,
): { found: Float64Array; entries: Float64Array; blocked: number } {
  const capacity = maxInService(model) + (model.queue.capacity ?? Infinity);
  const seen = copiedInto(new Float64Array(Math.min(capacity + 1, arrivalRates.length + sizes.length)), arrivalRates);
  limit.spend(4 * seen.length * sizes.length, "following the members of a group");
  const admission = seen.map((_, system) => (system < capacity ? Math.min(1, join(system)) : 0));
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
