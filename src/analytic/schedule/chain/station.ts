/** The chain of a station's phases, under a schedule. */
import { mixPairs, PmfSum, total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { kindsOf } from "../../event/markov/phases/kinds.js";
import {
  type CountedQuantity,
  type FlowRates,
  type KindMeans,
  stationMarginals,
} from "../../event/markov/phases/marginals.js";
import { NONE } from "../../event/markov/phases/state.js";
import type { Now } from "../../event/markov/phases/station.js";
import { StationSystem, type SystemState } from "../../event/markov/phases/system.js";
import type { ScheduledModel } from "../scheduled.js";
import { type Amount, type TimedRules, withUnitRates } from "./rules.js";

/** The mass that the law of a group's size may miss. */
const GROUP_CUT = 1e-19;

/** It observes the class `who`, or all customers, whatever the subject. */
export function stationRules(
  model: EventModel & ScheduledModel,
  who: number | undefined,
  now: Now,
  limit: WorkLimit,
): TimedRules<SystemState> {
  const kinds = kindsOf(model, who);
  const system = new StationSystem(withUnitRates(model), kinds, GROUP_CUT, limit, now);
  const { station, streams } = system;
  const isOwn = ({ classes }: { readonly classes: readonly number[] }): boolean =>
    who === undefined || classes.includes(who);
  const ownFlows = system.flows.filter(isOwn);
  const again = model.queue.retry?.probability ?? 0;
  return {
    initial: system.initial,
    events: 0,
    pack: system.pack,
    unpack: system.unpack,
    forget() {},
    transitions(state, visit) {
      for (const [next, rate] of system.moves(state, [])) visit(next, rate);
      for (const stream of streams)
        for (const [next, rate] of system.arrivals(state, stream)) visit(next, rate, undefined, stream.index);
    },
    change(state, visit) {
      for (const [next, chance] of system.settled([[state, 1]])) visit(next, chance);
    },
    addBacklog({ outside, station: before }, classIndex, visit) {
      const kind = kinds.findIndex(({ classes }) => classes.includes(classIndex));
      const admitted = station
        .admitted(before, kind)
        .map(([next, chance]) => [{ outside, station: next }, chance] as const);
      for (const [next, chance] of system.afterMember(admitted)) visit(next, chance);
    },
    isEmpty: (state) => state.station.present + system.orbit(state) === 0,
    observe(shares, _, factors) {
      const found = stationMarginals(system, shares, limit);
      const counts = { ...found.counts };
      if (who !== undefined) {
        for (const name of ["system", "queue", "serving", "orbit"] as const) counts[name] = new PmfSum();
        shares.forEach((state, share) => {
          const present = state.station.customers(({ kind }) => kind !== NONE && isOwn(kinds[kind]));
          const waiting = state.station.customers(({ kind, server }) => server === NONE && isOwn(kinds[kind]));
          counts.system.addOne(present, share);
          counts.queue.addOne(waiting, share);
          counts.serving.addOne(present - waiting, share);
          counts.orbit.addOne(system.orbit(state, ownFlows), share);
        });
      }
      const ofKinds = (name: keyof KindMeans): number =>
        total(found.kinds.map((means, kind) => (isOwn(kinds[kind]) ? means[name] : 0)));
      const ofFlows = (name: keyof FlowRates, isFirst: boolean): number =>
        total(
          streams.flatMap(({ flows, index }) =>
            flows.filter(isOwn).map((flow) => (isFirst ? factors[index] : 1) * (found.flows.get(flow)?.[name] ?? 0)),
          ),
        );
      const amounts: Record<Amount, number> = {
        arrived: ofFlows("offered", true),
        refused: ofFlows("blocked", true),
        retried: ofFlows("retried", false),
        loss: (1 - again) * (ofFlows("blocked", true) + ofFlows("blockedAgain", false)),
        served: ofKinds("served"),
        abandonment: ofKinds("abandoned"),
        early: ofKinds("abandoned"),
        services: total(found.counts.batchSize.masses),
        fresh: ofKinds("fresh"),
        busy: ofKinds("busy"),
        down: found.down,
        asleep: found.asleep,
        timeouts: 0,
        blocked: 0,
      };
      const seen = mixPairs(found.found.map(({ masses }, index) => [masses, factors[index]]));
      return {
        masses: (name) => (name === "found" ? seen : counts[name as CountedQuantity].masses),
        amount: (name) => amounts[name],
      };
    },
  };
}
