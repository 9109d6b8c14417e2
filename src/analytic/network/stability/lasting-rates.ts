/** The arrival rates that count for stability, where they depend on the state or on the number of the customer. */
import { classCount, streamOf } from "../../../scenario/model/classes.js";
import { hasAny } from "../../../scenario/model/features.js";
import type { NetworkModel } from "../../../scenario/model/model.js";
import { MeanRates } from "../../event/shared/rates.js";
import { FAR, mostPresent } from "../../event/stability.js";
import { arrivalsAlone } from "./queues.js";

/** The network with each open class as a Poisson process of the rate that it has when very many are present. */
export function withLastingRates(model: NetworkModel): NetworkModel {
  if (!hasAny(model, "rateBySystem")) return model;
  const alone = arrivalsAlone(model);
  const stops = mostPresent(alone) < Infinity;
  const streams = Array.from({ length: classCount(model) }, (_, index) => {
    const stream = streamOf(model, index);
    if (stream?.arrivals.process === "finite") return stream;
    const rates = new MeanRates(alone, 0, index);
    const rate = stops ? 0 : (FAR.map((present) => rates.offered(present)).find(Number.isFinite) ?? 0);
    return { arrivals: { process: "poisson" as const, rate } };
  });
  const classes = model.classes && { names: model.classes.names };
  return { ...model, arrivals: { process: "per-class", streams }, group: undefined, classes };
}
