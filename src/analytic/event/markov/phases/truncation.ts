/** Solves a station's chain truncated at a population that is raised until the truncation error is negligible. */

import { closedClasses } from "../../../../numerics/markov/gth.js";
import { transient, uniformise } from "../../../../numerics/markov/uniformisation.js";
import { dot } from "../../../../numerics/matrix.js";
import { PmfSum, total } from "../../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../../numerics/work-limit.js";
import { MeanRates } from "../../shared/rates.js";
import { lastUpwardDrift } from "../birth-death-process.js";
import { population, type StationChain, type StationState, stationChain } from "./state.js";
import type { StationRules } from "./station.js";

/** A probability distribution over the states. */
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
    const byPopulation = new PmfSum();
    for (const [index, state] of chain.states.entries()) byPopulation.addOne(population(state), shares[index]);
    const between = (low: number, high: number): number => total(byPopulation.masses.subarray(low + 1, high + 1));
    const margin = Math.ceil(top / 16);
    const arrivals = dot(shares, chain.states.map(station.source.rate));
    const edge = isCut ? between(top - margin, top) + (top * dot(shares, chain.exitRates("cut"))) / arrivals : 0;
    if (classes.length > 1)
      throw new Unsolved("its Markov chain has more than one closed class, so the steady state is not unique");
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
    const uniformised = uniformise(chain.rates, chain.exitRates());
    const { at, average } = transient(uniformised, chain.start, time, limit, station.cutOff);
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

/** Above every population with an upward drift, so that no mode of the distribution lies beyond the truncation. */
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
