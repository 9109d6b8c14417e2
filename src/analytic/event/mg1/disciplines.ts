/** M/G/1 under non-pre-emptive priority (Cobham 1954), LIFO and random order of service (Takács 1963). */
import { total } from "../../../numerics/pmf/index.js";
import type { Quantity } from "../../../scenario/measures/measure.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { mixtureLaw } from "../../shared/laws.js";
import type { MeanVariance } from "../../shared/mean-variance.js";
import { rounded } from "../../shared/values.js";
import type { Law, Solver } from "../../solver.js";
import { constantPoissonRate, groupOf, serviceTimeOf } from "../shared/inputs.js";
import { invertedLaw } from "../shared/inversion.js";
import type { RandomTime } from "../shared/random-time.js";
import { mg1Moments } from "./pollaczek-khinchine.js";
import { Mg1Transforms } from "./transforms.js";

export const mg1Disciplines: Solver<EventModel> = {
  method: "M/GI/1 by delay cycles (Cobham, Takács)",
  accepts: ["poisson", "renewal", "classes", "lifo", "random", "priority"],
  solve(model, limit) {
    const { discipline } = model.queue;
    const [rate, service] = [constantPoissonRate(model), serviceTimeOf(model)];
    if (!rate || !service) return undefined;
    const load = rate * service.mean;
    const { mean, variance } = mg1Moments(rate, service, groupOf(model)).wait;
    // The second moment grows by a factor that depends on the load alone.
    const reordered = {
      mean,
      variance: (variance + mean ** 2) / (1 - (discipline === "lifo" ? load : load / 2)) - mean ** 2,
    };
    const transforms = new Mg1Transforms(rate, service, groupOf(model), limit);
    const shares = model.classes?.shares ?? [1];
    const lawOf = ({ name, class: index }: Pick<Quantity, "name" | "class">): Law | undefined => {
      const added = name === "delay" ? service : undefined;
      if (discipline === "lifo") return invertedLaw({ ...transforms.waitUnderLifo(), ...reordered }, limit, added);
      if (discipline !== "priority") return undefined;
      const ofClass = (k: number): Law => {
        const higher = total(shares.slice(0, k));
        const moments = classMoments(rate, service, higher, shares[k]);
        return invertedLaw({ ...transforms.waitOfClass(higher, shares[k]), ...moments }, limit, added);
      };
      return index === undefined ? mixtureLaw(shares.map((share, k) => [share, ofClass(k)])) : ofClass(index);
    };
    const isTime = ({ name, phase }: Quantity): boolean => !phase && (name === "wait" || name === "delay");
    return {
      cost: 3e4,
      law: (quantity) => (isTime(quantity) ? lawOf(quantity) : undefined),
      moment: (quantity, which) =>
        isTime(quantity) && discipline !== "priority"
          ? rounded(reordered[which] + (quantity.name === "delay" ? service[which] : 0), 1e-11)
          : undefined,
      scalar: ({ within }) => (within === undefined ? undefined : lawOf({ name: "wait" })?.cdf(within)),
    };
  },
};

/** The wait of a class with the share `own` of the arrivals, behind the share `higher`. */
function classMoments(rate: number, service: RandomTime, higher: number, own: number): MeanVariance {
  const before = 1 - higher * rate * service.mean;
  const after = before - own * rate * service.mean;
  const residual = (rate * service.moment(2)) / 2;
  const mean = residual / (before * after);
  const square =
    (rate * service.moment(3)) / (3 * before ** 2 * after) +
    2 * mean * (residual / before) * ((higher + own) / after + higher / before);
  return { mean, variance: square - mean ** 2 };
}
