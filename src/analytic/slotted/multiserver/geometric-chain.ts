/** The M/G/1-type chain of the customers who remain after a slot's departures, for geometric service times. */

import { lazyBy } from "../../../numerics/lazy.js";
import { fromRows, largest } from "../../../numerics/matrix.js";
import { BINOMIAL_COST, binomialWindow, narrowed, type Window } from "../../../numerics/pmf/index.js";
import type { Mg1TypeChain } from "../../../numerics/structured/mg1-type.js";
import { ARRAY_COST } from "../../../numerics/work-limit.js";
import { cheaperPowerMethod, type RemainingPmf } from "./power-method.js";
import type { MultiserverStation } from "./station.js";

const WHAT = "listing the transitions of the queue";

export function remainingChain(station: MultiserverStation): Mg1TypeChain {
  const { servers, time, arrivals, cutOff, limit } = station;
  const { phases, matrices } = arrivals;
  const remaining: RemainingPmf = lazyBy((busy: number) => {
    const law = binomialWindow(busy, (time - 1) / time, cutOff / 1000, 1 / time);
    limit.spend(BINOMIAL_COST * law.masses.length + ARRAY_COST, WHAT);
    return law;
  });
  const down = Math.max(1, servers - remaining(servers).first);
  const widest = (down + matrices.length) * phases;
  limit.hold(4 * phases * widest, WHAT);
  /** The pmf of the next state, from `down` levels below this one. */
  const stepsFrom = (level: number, phase: number): Float64Array => {
    limit.spend(matrices.length * (phases + 5) + 3 * widest + 5 * ARRAY_COST, WHAT);
    const steps = new Float64Array(widest);
    for (let count = 0; count < matrices.length; count++) {
      const busy = Math.min(servers, level + count);
      for (let to = 0; to < phases; to++) {
        const chance = matrices[count].data[phase * phases + to];
        if (chance === 0) continue;
        const { first, masses } = remaining(busy);
        limit.spend(2 * masses.length + 50, WHAT);
        const step = down + count - busy + first;
        for (let k = Math.max(0, -step); k < masses.length; k++) steps[(step + k) * phases + to] += chance * masses[k];
      }
    }
    return steps;
  };
  const movesFrom = (state: number): Window => {
    const level = Math.floor(state / phases);
    return narrowed({ first: (level - down) * phases, masses: stepsFrom(level, state % phases) }, cutOff, phases);
  };
  // From this level on, even the fewest arrivals keep every server busy.
  const levels = Math.max(1, servers - matrices.findIndex(({ data }) => largest(data) > 0));
  const steps = fromRows(Array.from({ length: phases }, (_, phase) => stepsFrom(servers, phase)));
  const powerMethod = cheaperPowerMethod(station, levels, remaining);
  return { steps, down, boundary: { size: levels * phases, movesFrom, start: arrivals.stationary, powerMethod } };
}
