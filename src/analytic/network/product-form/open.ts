/** A station that only open customers visit is independent of all others, and fills as if its arrivals were Poisson. */
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { total } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { quantityOf } from "../../event/classes/figures.js";
import { thinnedLaw } from "../../event/classes/thinning.js";
import { erlangDelay } from "../../event/markov/mmc-erlang-c.js";
import { birthDeath } from "../../event/markov/mmck-erlang-a-engset.js";
import { poissonLaw } from "../../event/shared/real-laws.js";
import { constantLaw } from "../../shared/laws.js";
import { EXACT_ZERO, ratio, rounded } from "../../shared/values.js";
import type { Law, Solution, Value } from "../../solver.js";
import { type Centre, demandOf, OPEN } from "./centres.js";
import { sumOfTerms, type Term } from "./independent-counts.js";
import { asMarkovian, type Count, type Occupancy } from "./occupancy.js";

export interface OpenOccupancy extends Occupancy {
  /** A count of which each customer is kept with a probability. */
  term(count: Count, kept: number): Term;
}

export function openOccupancy(centre: Centre, limit: WorkLimit): OpenOccupancy {
  const { replicas, visitors } = centre;
  const { count: servers, speed } = centre.model.server;
  const load = demandOf(centre, OPEN);
  const meanWork = (load * replicas) / total(visitors.map(({ visits }) => visits));
  const isFixed = typeof speed === "number";
  const isPoisson = isFixed && servers === Infinity;
  const busy = isFixed ? load / (servers * speed) : 0;
  if (!(busy < 1)) throw new Unsolved("a station has a load of 1 or more");
  const model = lazy(() => asMarkovian(centre, meanWork));
  const queue = lazy(
    () => (isFixed && !isPoisson ? erlangDelay : birthDeath).solve(model(), limit) as Solution | undefined,
  );
  const lawOf = lazyBy((name: string): Law | undefined => {
    if (load === 0) return constantLaw(0);
    return isPoisson && name !== "queue" ? poissonLaw(load / speed) : queue()?.law?.(quantityOf(model(), name));
  });
  const countLaw = (count: Count): Law => {
    const law = lawOf(count);
    if (!law) throw new Unsolved("a station has a load too close to 1");
    return law;
  };
  const term = (count: Count, kept: number): Term => {
    if (isPoisson) return { replicas, law: poissonLaw(count === "queue" ? 0 : (kept * load) / speed), isPoisson };
    const law = thinnedLaw(countLaw(count), kept, limit);
    if (busy === 0 || count === "serving" || (kept < 1 && servers > 1)) return { replicas, law };
    const from = count === "queue" ? 1 : servers - 1;
    return { replicas, law, geometric: { from, ratio: (kept * busy) / (1 - busy + kept * busy) } };
  };
  const spread = (law: Law): number => law.mean().value + law.variance().value / law.mean().value;
  return {
    get condition() {
      if (isFixed) return 1 / (1 - busy) + Math.sqrt(load / speed);
      return load > 0 ? 1 + spread(countLaw("system")) : 1;
    },
    time: lazyBy((count: Count): Value => {
      if (load === 0 || isPoisson) return count === "queue" ? EXACT_ZERO : rounded(1 / centre.rate(1));
      return ratio(countLaw(count).mean(), rounded(load));
    }),
    term,
    count: (count, share) => sumOfTerms([term(count, share(OPEN))], limit),
    found: (name) => lawOf(name),
  };
}
