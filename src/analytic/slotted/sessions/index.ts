/** Sessions and trains on one server with Markovian availability and unlimited capacity (Feyaerts 2014, chapters 8-9). */

import { distribution } from "../../../distributions/index.js";
import { lazy } from "../../../numerics/lazy.js";
import { common } from "../../../scenario/model/classes.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import { refinedLaw } from "../../shared/accuracy.js";
import { notBelow, pmfLaw } from "../../shared/laws.js";
import { underDiscipline } from "../../shared/solution.js";
import { difference, rounded, weightedSum } from "../../shared/values.js";
import type { Law, Solution, Solver, Value } from "../../solver.js";
import { availabilityChain } from "./availability.js";
import { type ContourResolution, RESOLUTIONS } from "./contour.js";
import { EMPTY_STATE_ERROR } from "./empty-state.js";
import { SessionLaws } from "./laws.js";
import { meanSessionDelay, meanSystem } from "./means.js";
import { SessionQueue } from "./queue.js";
import { isGeometricFromOne, selectionOf, trafficSources } from "./traffic.js";

export const sessions: Solver<SlottedModel> = {
  method: "generating functions of sessions",
  accepts: ["sessions", "classes", SIZE_BLIND, "availability"],
  solve(model, limit) {
    const { arrivals } = model;
    const { time, availability = { transitions: [[1]], up: [1] } } = model.server;
    if (arrivals.process !== "sessions") return undefined;
    const sources = trafficSources(arrivals.types);
    if (sources.length === 0 || time.dist === "varying") return undefined;
    // A geometric service time is equivalent to a time of one slot on a server that is up less often.
    const isGeometric = isGeometricFromOne(common(time));
    const up = isGeometric
      ? availability.up.map((chance) => chance / distribution(common(time)).mean)
      : availability.up;
    const chain = availabilityChain({ ...availability, up });
    const queue = new SessionQueue(sources, common(isGeometric ? { dist: "constant", value: 1 } : time), chain, limit);
    return underDiscipline(model, fifoSolution(queue));
  },
};

/** The distributions of `system` and `queue` are left to the general solver unless a packet takes one slot. */
function fifoSolution(sessionQueue: SessionQueue): Solution {
  const { sources, time, availability, packetRate, workRate, empty } = sessionQueue;
  const isUnit = time.max === 1;
  const laws = new SessionLaws(sessionQueue);
  const busy = (): Value =>
    availability.states === 1
      ? rounded(workRate / availability.upFraction)
      : { value: 1 - empty().probability, error: EMPTY_STATE_ERROR };
  const refined = (build: (resolution: ContourResolution) => Law, min = 0): Law =>
    notBelow(refinedLaw(RESOLUTIONS, build, { onlySmall: true }), min);
  const closedForm = lazy(() => meanSystem(sessionQueue));
  const delayLaw = refined((resolution) => laws.time("delay", resolution, closedForm() && delay), time.min);
  const system = (): Value => closedForm() ?? weightedSum([[packetRate, delayLaw.mean()]]);
  const queue = (): Value => difference(system(), busy());
  const delay = (): Value => weightedSum([[1 / packetRate, system()]]);
  const wait = (): Value => weightedSum([[1 / packetRate, queue()]]);
  const means = new Map(Object.entries({ system, queue, serving: busy, wait, delay }));
  return {
    cost: 2e5,
    scalar: ({ key }) => (key === "utilisation" ? busy() : undefined),
    moment(quantity, which) {
      if (which !== "mean") return undefined;
      if (quantity.name !== "sessionDelay") return means.get(quantity.name)?.();
      return isUnit ? meanSessionDelay(sessionQueue, selectionOf(sources, quantity), system()) : undefined;
    },
    law(quantity) {
      const { name } = quantity;
      if (name === "serving")
        return pmfLaw([empty().probability, busy().value], { max: 1, absoluteError: busy().error });
      if (name === "wait") return refined((resolution) => laws.time(name, resolution, wait));
      if (name === "delay") return delayLaw;
      if (name === "sessionDelay") {
        const selection = selectionOf(sources, quantity);
        return refined((resolution) => laws.sessionDelay(selection, resolution), selection.fewestPackets * time.min);
      }
      if (!isUnit || (name !== "system" && name !== "queue")) return undefined;
      const content = refined((resolution) => laws.content(name, resolution));
      return name === "queue" ? content : withEmpty(content, rounded(empty().probability, EMPTY_STATE_ERROR), busy());
    },
  };
}

/** The probability of an empty system is known even where the rest of the distribution is out of reach. */
function withEmpty(law: Law, empty: Value, busy: Value): Law {
  return {
    ...law,
    mass: (x) => (x === 0 ? empty : law.mass(x)),
    cdf: (x) => (x === 0 ? empty : law.cdf(x)),
    tail: (x) => (x === 0 ? busy : law.tail(x)),
  };
}
