import { lazyBy } from "../../../numerics/lazy.js";
import { largest, type Matrix, zeros } from "../../../numerics/matrix.js";
import { BINOMIAL_COST, binomialWindow } from "../../../numerics/pmf/index.js";
import type { BoundedWalk } from "../../../numerics/structured/boundary.js";
import { ARRAY_COST } from "../../../numerics/work-limit.js";
import type { Station } from "./station.js";
import { cheaperStepper, type Staying } from "./stepper.js";

const WHAT = "the moves of the queue";

export function stayersWalk(station: Station): BoundedWalk {
  const { servers, time, arrivals, cutOff, limit } = station;
  const { phases, matrices } = arrivals;
  const staying: Staying = lazyBy((busy: number) => {
    const law = binomialWindow(busy, (time - 1) / time, cutOff / 1000, 1 / time);
    limit.spend(BINOMIAL_COST * law.masses.length + ARRAY_COST, WHAT);
    return law;
  });
  const down = Math.max(1, servers - staying(servers).first);
  const widest = (down + matrices.length) * phases;
  limit.hold(4 * phases * widest, WHAT);
  const movesFrom = (level: number): Matrix => {
    limit.spend(matrices.length * (phases ** 2 + 5) + 3 * phases * widest + 5 * ARRAY_COST, WHAT);
    const moves = zeros(phases, widest);
    for (let count = 0; count < matrices.length; count++) {
      const { data } = matrices[count];
      const busy = Math.min(servers, level + count);
      for (let at = 0; at < data.length; at++) {
        if (data[at] === 0) continue;
        const { first, masses } = staying(busy);
        limit.spend(2 * masses.length + 50, WHAT);
        const step = down + count - busy + first;
        const start = Math.floor(at / phases) * widest + step * phases + (at % phases);
        for (let k = Math.max(0, -step); k < masses.length; k++) moves.data[start + k * phases] += data[at] * masses[k];
      }
    }
    return moves;
  };
  // From here on, even the fewest arrivals keep every server busy.
  const boundary = Math.max(1, servers - matrices.findIndex(({ data }) => largest(data) > 0));
  const [steps, stepper] = [movesFrom(servers), cheaperStepper(station, boundary, staying)];
  return { steps, down, boundary, movesFrom, widest, phaseLaw: arrivals.stationary, stepper };
}
