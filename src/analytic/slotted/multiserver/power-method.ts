/** The power method for many servers with a geometric time: it advances the pmf of the customers by one slot. */
import { distribution } from "../../../distributions/index.js";
import { largest, multiply, sumOfMatrices } from "../../../numerics/matrix.js";
import { convolveWindows, narrowed, type Window } from "../../../numerics/pmf/index.js";
import type { PowerMethod } from "../../../numerics/structured/boundary-levels.js";
import { ARRAY_COST, type WorkLimit } from "../../../numerics/work-limit.js";
import type { Dbmap } from "../arrivals/dbmap.js";
import type { MultiserverStation } from "./station.js";

const WHAT = "the power method for the queue";
/** This many neighbouring levels share one long binomial pmf. */
const BLOCK = 64;
/** Below this many operations, listing every transition is quick anyway. */
const SLOW_LISTING = 3e7;
/** The logarithm of the factor by which the error of the initial guess must shrink. */
const LOG_DECAY = 35;

/** For a number of busy servers, the pmf of the number whose service goes on after a slot. */
export type RemainingPmf = (busy: number) => Window;

/** Undefined if elimination is cheaper. A step costs about as much as listing one level; short services need few. */
export function cheaperPowerMethod(
  station: MultiserverStation,
  boundary: number,
  remaining: RemainingPmf,
): PowerMethod | undefined {
  const { servers, time, arrivals, cutOff, limit } = station;
  const { phases, matrices, rate, stationary } = arrivals;
  const moves = matrices.reduce((sum, { data }) => sum + data.filter((chance) => chance > 0).length, 0);
  const width = remaining(servers).masses.length;
  const listing = 3 * boundary * moves * width;
  if (listing < SLOW_LISTING) return undefined;
  const levels = Math.min(boundary, Math.sqrt(time) * (width + moves / phases ** 2));
  const maxSteps = listing / (levels * (moves / 2 + phases * (width / 2 + BLOCK)) + 20 * servers * phases);
  if (!(LOG_DECAY * time + mixingTime(arrivals, limit) < maxSteps / 2)) return undefined;

  // With Poisson arrivals and servers to spare, this is the answer already.
  const poisson = distribution({ dist: "poisson", mean: rate * (time - 1) }).pmf(cutOff, limit);
  const guess = new Float64Array(boundary * phases).map(
    (_, at) => (poisson[Math.floor(at / phases)] ?? 0) * stationary[at % phases],
  );
  const windowOf = (length: number, entry: (n: number) => number): Window => {
    limit.spend(6 * length + 2 * ARRAY_COST, WHAT);
    const masses = new Float64Array(length);
    for (let n = 0; n < length; n++) masses[n] = entry(n);
    return narrowed({ first: 0, masses }, cutOff);
  };
  const arriving = Array.from(matrices[0].data, (_, at) => windowOf(matrices.length, (n) => matrices[n].data[at]));
  const step = (law: Float64Array, next: Float64Array): void => {
    const before = Array.from(stationary, (_, from) => windowOf(boundary, (level) => law[level * phases + from]));
    for (let to = 0; to < phases; to++) {
      const present = new Float64Array(servers + matrices.length);
      for (let from = 0; from < phases; from++)
        addWindow(present, convolveWindows(before[from], arriving[from * phases + to], limit));
      for (const part of afterDepartures(narrowed({ first: 0, masses: present }, cutOff), station, remaining))
        addWindow(next.subarray(to), part, phases);
    }
  };
  return { guess, step, maxSteps, negligible: 1e6 * cutOff };
}

function addWindow(law: Float64Array, { first, masses }: Window, stride = 1): void {
  for (let k = 0, at = first * stride; k < masses.length && at < law.length; k++, at += stride) law[at] += masses[k];
}

/** The pmf of those who remain, in parts. Within a block, those past its first level are thinned by Horner's rule. */
function* afterDepartures(
  { first, masses }: Window,
  { servers, time, limit }: MultiserverStation,
  remaining: RemainingPmf,
): Generator<Window> {
  const [leaves, stays] = [1 / time, (time - 1) / time];
  const end = Math.min(servers, first + masses.length);
  for (let base = first - (first % BLOCK); base < end; base += BLOCK) {
    limit.spend(BLOCK ** 2 + ARRAY_COST, WHAT);
    const further = new Float64Array(Math.min(BLOCK, end - base));
    for (let n = further.length - 1; n >= 0; n--) {
      for (let k = further.length - 1 - n; k > 0; k--) further[k] = leaves * further[k] + stays * further[k - 1];
      further[0] = leaves * further[0] + (base + n < first ? 0 : masses[base + n - first]);
    }
    yield convolveWindows({ first: 0, masses: further }, remaining(base), limit);
  }
  const waiting = { first: Math.max(0, first - servers), masses: masses.subarray(Math.max(0, servers - first)) };
  yield convolveWindows(waiting, remaining(servers), limit);
}

/** The slots after which the phase no longer depends on the first; Infinity if it is periodic, or far too slow. */
function mixingTime({ matrices, phases, stationary }: Dbmap, limit: WorkLimit): number {
  for (
    let slots = 1, moves = sumOfMatrices(matrices);
    slots <= 1024;
    slots *= 2, moves = multiply(moves, moves, limit)
  ) {
    const offsets = moves.data.map((chance, at) => Math.abs(chance - stationary[at % phases]));
    // Twice as many slots square what is left.
    if (largest(offsets) * phases < Math.exp(-LOG_DECAY / 2)) return 2 * slots;
  }
  return Infinity;
}
