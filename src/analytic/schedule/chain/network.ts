/** The chain of a network, under a schedule. */
import { total } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { NetworkModel } from "../../../scenario/model/model.js";
import type { Now } from "../../event/markov/phases/station.js";
import { deadlocked } from "../../network/chain/deadlock.js";
import { eventCount, eventNumber, type NetworkEvent } from "../../network/chain/events.js";
import type { Instant } from "../../network/chain/instant.js";
import { Layout } from "../../network/chain/layout.js";
import { COUNTS, Marginals } from "../../network/chain/marginals.js";
import { NetworkRules } from "../../network/chain/rules.js";
import type { NetworkState } from "../../network/chain/state.js";
import type { ScheduledModel } from "../scheduled.js";
import { type Amount, type TimedRules, type Visit, withUnitRates } from "./rules.js";

const EVENTS: Partial<Record<Amount, readonly NetworkEvent[]>> = {
  arrived: ["attempts"],
  served: ["served"],
  refused: ["loss"],
  loss: ["loss"],
  abandonment: ["abandonment"],
  timeouts: ["timeouts"],
  early: ["abandonment", "dropped", "cutShort", "late"],
};

export function networkRules(
  model: NetworkModel & ScheduledModel,
  now: Now,
  limit: WorkLimit,
): TimedRules<NetworkState> {
  const layout = new Layout(withUnitRates(model), limit, now);
  const rules = new NetworkRules(layout);
  const changing = new Set(
    layout.sites.flatMap(({ model: { queue, server }, replicas }) =>
      queue.scheduled || server.scheduled ? layout.places[replicas[0]] : [],
    ),
  );
  const attemptsAt = (station?: number): number[] =>
    model.paths.map((_, one) => eventNumber(layout, "attempts", one, station));
  const [arrivals, visits] = [new Set(attemptsAt()), new Set(layout.sites.flatMap(({ index }) => attemptsAt(index)))];
  const after = (state: NetworkState, event: (instant: Instant) => void, visit: Visit<NetworkState>): void =>
    rules.outcomes(state, 1, event, (next, chance) => visit(next, chance, next.events));
  return {
    initial: rules.initial,
    initialEvents: rules.initialEvents,
    events: eventCount(layout),
    pack: rules.pack,
    unpack: rules.unpack,
    forget() {
      for (const place of changing) place.forget();
    },
    transitions(state, visit) {
      const stations = deadlocked(layout, state);
      if (stations.length > 0)
        throw new Unsolved(`the servers of ${stations.join(", ")} can come to wait for each other (a deadlock)`);
      rules.transitions(state, (next, rate, stream) => visit(next, rate, next.events, stream));
    },
    change: (state, visit) => after(state, (instant) => instant.change(), visit),
    addBacklog(state, classIndex, visit) {
      // It is no arrival. One whose path leads to no station was never present, so it does not leave either.
      const counted = (events: readonly number[] = []): number[] =>
        events.some((event) => visits.has(event))
          ? events.filter((event) => !visits.has(event) && !arrivals.has(event))
          : [];
      after(
        state,
        (instant) => instant.arriveFromBacklog(classIndex),
        (next, chance, events) => visit(next, chance, counted(events)),
      );
    },
    isEmpty: ({ places }) => places.every(({ station }) => station.present === 0),
    observe(shares, events) {
      const { stations, system } = new Marginals(layout, shares);
      return {
        masses: (name, { station, class: who = layout.classes }) =>
          (station === undefined ? system[who] : stations[station][who].counts[COUNTS.indexOf(name as "system")])
            .masses,
        amount(name, { station, class: who }) {
          if (name === "fresh" || name === "busy" || name === "blocked" || name === "down")
            return stations[station as number][who ?? layout.classes][name];
          const classes = who === undefined ? [...model.paths.keys()] : [who];
          return total(
            (EVENTS[name] ?? []).flatMap((event) =>
              classes.map((one) => events[eventNumber(layout, event, one, station)]),
            ),
          );
        },
      };
    },
  };
}
