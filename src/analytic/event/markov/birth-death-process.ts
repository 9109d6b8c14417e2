/** The steady state of a birth-death process. */

import { proportions } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";

export interface BirthDeath {
  /** The rate from `present` to one more. */
  birth(present: number): number;
  /** The rate from `present` to one fewer. */
  death(present: number): number;
}

export interface StationaryLaw {
  readonly shares: Float64Array;
  /** A bound on the mass past the end of `shares`. */
  readonly cutOff: number;
}

/** Weights are kept between 1 / SCALE and SCALE, beside a count of the factors taken out. */
const SCALE = 2 ** 200;
const LOG_SCALE = Math.log(SCALE);
const SMALLEST = 1e-315;
/** The tail is followed down to `SMALLEST`, or only to `SMALL` if it has more than this many states. */
const LONG_TAIL = 1e6;
const SMALL = 1e-30;
const FARTHEST = 1e9;

/**
 * The last state at which the process is seen to drift upwards, past which the weights only fall. The first states are
 * all tested and later ones at growing distances, so that a distant second mode is found too.
 */
export function lastUpwardDrift({ birth, death }: BirthDeath, stride = 1.002): number {
  let last = 0;
  for (let present = 0; present < FARTHEST; present = Math.floor(present * stride) + 1) {
    const rate = birth(present);
    if (rate === 0) break;
    if (rate >= death(present + 1)) last = present + 1;
  }
  return last;
}

/** Multiplies the ratios of births to deaths, rescaling as it goes, since a^n / n! overflows by n = 171. */
export function stationaryLaw(process: BirthDeath, limit: WorkLimit): StationaryLaw {
  const falling = lastUpwardDrift(process);
  const weights = [1];
  const scales = [0];
  let [weight, scale, peak, peakScale, cutOff] = [1, 0, 0, 0, 0];
  for (let present = 0; ; present++) {
    if (present % 4096 === 0) {
      limit.spend(4096 * 100, "the birth-death chain");
      limit.hold(8 * Math.max(present, falling), "the birth-death chain");
    }
    const birth = process.birth(present);
    if (birth === 0) break;
    const ratio = birth / process.death(present + 1);
    if (present >= falling && ratio < 1 && present % 16 === 0) {
      // The factor `present` covers a tail that falls like a power.
      const logBeyond = Math.log((weight * present) / (1 - ratio)) + scale * LOG_SCALE - peak;
      if (present > 0 && logBeyond < Math.log(present - falling > LONG_TAIL ? SMALL : SMALLEST)) {
        cutOff = Math.max(SMALLEST, Math.exp(logBeyond));
        break;
      }
    }
    // With no way down, the states below are left for good.
    if (ratio === Infinity) [weight, scale] = [1, peakScale + 10];
    else weight *= ratio;
    if (weight === 0) break;
    for (; weight > SCALE; scale++) weight /= SCALE;
    for (; weight < 1 / SCALE; scale--) weight *= SCALE;
    weights.push(weight);
    scales.push(scale);
    if (ratio >= 1 && Math.log(weight) + scale * LOG_SCALE > peak) {
      peak = Math.log(weight) + scale * LOG_SCALE;
      peakScale = scale;
    }
  }
  const height = Math.exp(peak - peakScale * LOG_SCALE);
  const shares = new Float64Array(weights.length);
  for (let present = 0; present < shares.length; present++) {
    const lower = peakScale - scales[present];
    if (lower < 8) shares[present] = (weights[present] / height) * SCALE ** (-lower / 2) * SCALE ** (-lower / 2);
  }
  return { shares: proportions(shares), cutOff };
}

/** The number present in Erlang's loss system M/M/c/c, which is Poisson truncated at `servers`. */
export function erlangLossLaw(rate: number, serviceRate: number, servers: number, limit: WorkLimit): Float64Array {
  const birth = (present: number): number => (present < servers ? rate : 0);
  return stationaryLaw({ birth, death: (present) => present * serviceRate }, limit).shares;
}
