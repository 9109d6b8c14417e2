/**
 * The open customers at a station that closed ones visit too. Summed out, they leave a closed network whose stations
 * are slower (Reiser and Kobayashi 1975).
 */
import { addScaled } from "../../../numerics/matrix.js";
import { copiedInto, narrowed, proportions, trim, type Window } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { stationaryLaw } from "../../event/markov/birth-death-process.js";
import { type Centre, demandOf, OPEN } from "./centres.js";
import { FLOOR } from "./factors.js";

const WHAT = "summing over the open customers";

/** The rate of work on 0 to `most` closed customers at a replica. */
export function closedRates(centre: Centre, most: number, limit: WorkLimit): Float64Array {
  const { count, speed } = centre.model.server;
  const load = demandOf(centre, OPEN);
  const isFixed = typeof speed === "number";
  const rates = new Float64Array(most + 1);
  const laws = openLaws(centre, limit);
  for (let closed = 1; closed <= most; closed++) {
    if (load === 0 || (isFixed && count === Infinity)) rates[closed] = centre.rate(closed);
    else if (isFixed && closed >= count) rates[closed] = centre.rate(closed) - load;
    else {
      const { first, masses } = laws.next().value;
      const present = closed + first;
      rates[closed] =
        closed / masses.reduce((sum, mass, i) => sum + (mass * (present + i)) / centre.rate(present + i), 0);
    }
  }
  return rates;
}

/** The law of the open customers at a replica, or of all its customers, from that of the closed ones. */
export function withOpen(centre: Centre, closed: Float64Array, counts: "open" | "all", limit: WorkLimit): Float64Array {
  if (demandOf(centre, OPEN) === 0) return counts === "all" ? closed : Float64Array.of(1);
  const laws = openLaws(centre, limit);
  const last = closed.findLastIndex((mass) => mass > FLOOR);
  let sum = new Float64Array(0);
  for (let number = 0; number <= last; number++) {
    const { first, masses } = laws.next().value;
    const from = first + (counts === "all" ? number : 0);
    if (from + masses.length > sum.length) sum = copiedInto(new Float64Array(2 * (from + masses.length)), sum);
    if (closed[number] > FLOOR) addScaled(sum.subarray(from, from + masses.length), masses, closed[number]);
  }
  return trim(sum);
}

/** The law of the open customers at a replica that holds 0, 1, 2, ... closed ones. */
function* openLaws(centre: Centre, limit: WorkLimit): Generator<Window, never> {
  const load = demandOf(centre, OPEN);
  const { shares } = stationaryLaw({ birth: () => load, death: centre.rate }, limit);
  let law = narrowed({ first: 0, masses: shares }, FLOOR);
  for (let closed = 1; ; closed++) {
    yield law;
    const { first, masses } = law;
    limit.spend(40 * masses.length + 2000, WHAT);
    const stay = (open: number): number => (closed + open) / centre.rate(closed + open);
    const kept = proportions(masses.map((mass, i) => mass * stay(first + i)));
    // The law has moved, so its ends are followed down to the floor again.
    const [below, above]: number[][] = [[], []];
    for (let open = first, mass = kept[0]; open > 0 && mass > FLOOR; open--) {
      mass *= open / (load * stay(open));
      below.push(mass);
    }
    for (let open = first + kept.length, mass = kept[kept.length - 1]; mass > FLOOR; open++) {
      mass *= (load * stay(open)) / open;
      above.push(mass);
      limit.spend(40, WHAT);
      limit.hold(8 * open, WHAT);
    }
    const all = copiedInto(new Float64Array(below.length + kept.length + above.length), below.reverse());
    all.set(kept, below.length);
    all.set(above, below.length + kept.length);
    law = narrowed({ first: first - below.length, masses: all }, FLOOR);
  }
}
