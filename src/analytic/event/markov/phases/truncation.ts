/** A station's chain cut at a population that is raised until the cut does not matter. */

import { closedClasses } from "../../../../numerics/markov/gth.js";
import { transient, uniformise } from "../../../../numerics/markov/uniformisation.js";
import { dot } from "../../../../numerics/matrix.js";
import { Unsolved, type WorkLimit } from "../../../../numerics/work-limit.js";
import { MeanRates } from "../../shared/rates.js";
import { lastUpwardDrift } from "../birth-death-process.js";
import { population, type StationChain, type StationState, stationChain } from "./state.js";
import type { StationRules } from "./station.js";

/** A law over the states. */
export interface StateShares {
  forEach(visit: (state: StationState, share: number) => void): void;
  /** A bound on the mass that is left out. */
  readonly cutOff: number;
}

const LEAST_POPULATION = 32;

export function truncatedLongRun(station: StationRules, limit: WorkLimit): StateShares {
  for (let top = firstTruncation(station); ; ) {
    const chain = stationChain(station.first(), (state) => station.moves(state), top, limit);
    const classes = closedClasses(chain.banded(), limit, chain.start);
    const shares = classes[0].stationary;
    const isCut = chain.exitRates("cut").some((rate) => rate > 0);
    const between = (low: number, high: number): number =>
      chain.states.reduce(
        (sum, state, i) => sum + (population(state) > low && population(state) <= high ? shares[i] : 0),
        0,
      );
    const margin = Math.ceil(top / 16);
    const arrivals = dot(shares, chain.states.map(station.source.rate));
    const edge = isCut ? between(top - margin, top) + (top * dot(shares, chain.exitRates("cut"))) / arrivals : 0;
    if (classes.length > 1) throw new Unsolved("the system can settle in more than one way");
    if (edge <= station.cutOff) return sharesOf(chain, shares, edge);
    // Where the tail falls geometrically, go straight to where it should have fallen far enough.
    const decay = Math.log(between(top - 3 * margin, top - 2 * margin) / between(top - 2 * margin, top - margin));
    const further = decay > 0 ? (1.2 * margin * Math.log(edge / station.cutOff)) / decay + 2 * margin : top;
    top += Math.ceil(further < 3 * top ? further : top);
  }
}

export function truncatedAt(time: number, station: StationRules, limit: WorkLimit): StateShares {
  for (let top = LEAST_POPULATION; ; top *= 2) {
    const chain = stationChain(station.first(), (state) => station.moves(state), top, limit);
    const { at, average } = transient(
      uniformise(chain.rates, chain.exitRates()),
      chain.start,
      time,
      limit,
      station.cutOff,
    );
    const escaped = time * dot(average, chain.exitRates("cut"));
    if (escaped <= station.cutOff) return sharesOf(chain, at, escaped + 2 * station.cutOff);
  }
}

function sharesOf({ states }: StationChain, shares: Float64Array, cutOff: number): StateShares {
  return {
    cutOff,
    forEach(visit) {
      for (let i = 0; i < states.length; i++) if (shares[i] > 0) visit(states[i], shares[i]);
    },
  };
}

/** Past every population at which more enter than leave on average, so that no peak lies beyond the cut. */
function firstTruncation({ model, renegingRate }: StationRules): number {
  const { arrivals, queue, server } = model;
  const size = server.batch?.max ?? 1;
  const most = (queue.capacity ?? Infinity) + server.count * size;
  const flows = new MeanRates(model);
  const varies = [arrivals.process === "poisson" ? arrivals.rate : 1, queue.join ?? 1, server.speed].some(
    (formula) => typeof formula !== "number",
  );
  const [offered, served] = [flows.offered(0), flows.served(1, size)];
  const idle = (present: number): number =>
    arrivals.process === "finite" ? Math.max(0, 1 - present / arrivals.sources) : 1;
  const rising = lastUpwardDrift(
    {
      birth: (present) =>
        present >= most ? 0 : (varies ? flows.offered(present) : offered) * flows.join(present) * idle(present),
      death: (present) =>
        Math.min(server.count, present / size) * (varies ? flows.served(present, size) : served) +
        Math.max(0, present - server.count * size) * renegingRate,
    },
    1.02,
  );
  return LEAST_POPULATION + Math.ceil(1.2 * rising) + 2 * (size + (server.activation?.n ?? 0));
}
