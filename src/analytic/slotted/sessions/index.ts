/** Sessions and trains on one server that works in the slots in which its line is up, with unlimited room. */

import { type DistributionSpec, distribution } from "../../../distributions/index.js";
import { lazy } from "../../../numerics/lazy.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import { refinedLaw } from "../../shared/accuracy.js";
import { notBelow, pmfLaw } from "../../shared/laws.js";
import { difference, rounded, weightedSum } from "../../shared/values.js";
import type { Law, Solution, Solver, Value } from "../../solver.js";
import { inAnyOrder } from "../fifo-view.js";
import { type AvailabilityChain, availabilityChain } from "./availability.js";
import { DEPTHS } from "./contour.js";
import { emptyState } from "./empty-state.js";
import { SessionLaws } from "./laws.js";
import { EMPTY_STATE_ERROR, meanSessionDelay, meanSystem } from "./means.js";
import {
  fewestPackets,
  isGeometricFromOne,
  packetRate,
  selectionOf,
  type TrafficSource,
  trafficSources,
} from "./traffic.js";

export const sessions: Solver<SlottedModel> = {
  method: "generating functions of sessions",
  accepts: ["sessions", "classes", SIZE_BLIND, "availability"],
  solve(model, limit) {
    const { arrivals } = model;
    const { time, availability = { transitions: [[1]], up: [1] } } = model.server;
    if (arrivals.process !== "sessions") return undefined;
    const sources = trafficSources(arrivals.types);
    if (sources.length === 0 || time.dist === "varying") return undefined;
    if (!isGeometricFromOne(time))
      return inAnyOrder(model, fifoSolution(sources, time, availabilityChain(availability), limit));
    // A geometric time is one slot up, on a line that fails more often.
    const up = availability.up.map((chance) => chance / distribution(time).mean);
    return inAnyOrder(
      model,
      fifoSolution(sources, { dist: "constant", value: 1 }, availabilityChain({ ...availability, up }), limit),
    );
  },
};

/** Where a packet takes one slot, the work is the content. Otherwise its law is left to the general solver. */
function fifoSolution(
  sources: readonly TrafficSource[],
  spec: DistributionSpec,
  availability: AvailabilityChain,
  limit: WorkLimit,
): Solution {
  const time = distribution(spec);
  const isUnit = time.max === 1;
  const rate = packetRate(sources);
  const empty = lazy(() => emptyState({ sources, time }, spec, availability, limit));
  const laws = lazy(() => new SessionLaws({ sources, time, availability, unused: empty().unused, limit }));
  const busy = (): Value =>
    availability.states === 1
      ? rounded((rate * time.mean) / availability.upFraction)
      : { value: 1 - empty().probability, error: EMPTY_STATE_ERROR };
  const deepened = (build: (depth: number) => Law, min = 0): Law =>
    notBelow(refinedLaw([...DEPTHS.keys()], build, { onlySmall: true }), min);
  const closedForm = lazy(() => meanSystem({ sources, time }, availability, empty(), limit));
  const delayLaw = deepened((depth) => laws().time(0, depth, closedForm() && delay), time.min);
  const system = (): Value => closedForm() ?? weightedSum([[rate, delayLaw.mean()]]);
  const queue = (): Value => difference(system(), busy());
  const delay = (): Value => weightedSum([[1 / rate, system()]]);
  const wait = (): Value => weightedSum([[1 / rate, queue()]]);
  const means = new Map(Object.entries({ system, queue, serving: busy, wait, delay }));
  return {
    cost: 2e5,
    scalar: ({ key }) => (key === "utilisation" ? busy() : undefined),
    moment(quantity, which) {
      if (which !== "mean") return undefined;
      if (quantity.name !== "sessionDelay") return means.get(quantity.name)?.();
      return isUnit
        ? meanSessionDelay(sources, selectionOf(sources, quantity), availability, system(), limit)
        : undefined;
    },
    law(quantity) {
      switch (quantity.name) {
        case "system":
          return isUnit
            ? withEmpty(
                deepened((depth) => laws().content(0, depth)),
                rounded(empty().probability, EMPTY_STATE_ERROR),
                busy(),
              )
            : undefined;
        case "queue":
          return isUnit ? deepened((depth) => laws().content(1, depth)) : undefined;
        case "serving":
          return pmfLaw([empty().probability, busy().value], { max: 1, absoluteError: busy().error });
        case "wait":
          return deepened((depth) => laws().time(1, depth, wait));
        case "delay":
          return delayLaw;
        case "sessionDelay": {
          const selection = selectionOf(sources, quantity);
          return deepened(
            (depth) => laws().sessionDelay(selection, depth),
            fewestPackets(sources, selection) * time.min,
          );
        }
        default:
          return undefined;
      }
    },
  };
}

/** The chance of an empty system is known even where the rest of the law is out of reach. */
function withEmpty(law: Law, empty: Value, busy: Value): Law {
  return {
    ...law,
    mass: (x) => (x === 0 ? empty : law.mass(x)),
    cdf: (x) => (x === 0 ? empty : law.cdf(x)),
    tail: (x) => (x === 0 ? busy : law.tail(x)),
  };
}
