/** The gaps, service times and group sizes of an event model, where they are independent and identically distributed. */
import { distribution } from "../../../distributions/index.js";
import { lazy } from "../../../numerics/lazy.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { Duration, LIST_CUT } from "./duration.js";

/** The gap between arrivals, or groups, where the gaps are independent and alike. */
export function gapOf({ arrivals }: EventModel): Duration | undefined {
  if (arrivals.process === "renewal")
    return arrivals.interarrival.dist === "varying" ? undefined : new Duration(arrivals.interarrival);
  if (arrivals.process !== "poisson" || typeof arrivals.rate !== "number" || arrivals.rate === 0) return undefined;
  return new Duration({ dist: "exponential", mean: 1 / arrivals.rate });
}

/** The constant rate of Poisson arrivals, or groups. */
export function steadyPoissonRate(model: EventModel): number | undefined {
  const gap = gapOf(model);
  return gap?.isExponential ? 1 / gap.mean : undefined;
}

/** The time in service, where it is alike for all and not always 0. */
export function serviceOf({ server }: EventModel): Duration | undefined {
  if (server.time.dist === "varying" || typeof server.speed !== "number") return undefined;
  const service = new Duration(server.time, server.speed);
  return service.mean > 0 ? service : undefined;
}

export interface Group {
  /** E[G], E[G (G - 1)] and E[G (G - 1) (G - 2)]. */
  readonly factorial: readonly [number, number, number];
  /** Absent for single arrivals. */
  readonly sizes: () => Float64Array | undefined;
  /** The law of the number of members ahead of a customer in its own group. */
  readonly ahead: () => Float64Array;
}

export function groupOf({ group }: EventModel): Group {
  const size = distribution(group ?? { dist: "constant", value: 1 });
  const [first, second, third] = [1, 2, 3].map((order) => size.moment(order));
  const sizes = lazy(() => size.pmf(LIST_CUT));
  return {
    factorial: [first, second - first, third - 3 * second + 2 * first],
    sizes: () => group && sizes(),
    ahead: lazy(() =>
      sizes()
        .slice(1)
        .map((_, ahead) => size.tail(ahead) / first),
    ),
  };
}
