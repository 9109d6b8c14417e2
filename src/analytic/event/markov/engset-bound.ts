import { distribution } from "../../../distributions/index.js";
import { eventRate } from "../../../scenario/model/arrival-rate.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { EventModel } from "../../../scenario/model/model.js";
import type { Approximator } from "../../solver.js";
import { constantSpeed } from "../shared/inputs.js";
import { erlangB } from "./erlang-formulas.js";
import { birthDeathRates } from "./mmck-erlang-a-engset.js";

/** Erlang B as an upper bound on the loss of Engset's system, in which the busy sources make no calls. */
export const engsetBound: Approximator<EventModel> = {
  accepts: ["finite", "classes", SIZE_BLIND, "capacity", "patience", "servers"],
  approximate(model) {
    const { arrivals, queue, server } = model;
    const work = queue.capacity === 0 && birthDeathRates(model)?.work;
    const speed = constantSpeed(model);
    if (!work || !speed) return undefined;
    const value = erlangB(server.count, (eventRate(arrivals) * distribution(work).mean) / speed);
    return (measure) =>
      measure.type === "scalar" && ["loss", "blocking"].includes(measure.scalar.name)
        ? [{ value, kind: "upper-bound", method: "Erlang B with every source idle" }]
        : [];
  },
};
