import { addScaled, dot } from "./matrix.js";
import { plus } from "./pmf/index.js";
import { Unsolved, type WorkLimit } from "./work-limit.js";

const TOLERANCE = 2e-14;
/** A change this small that no longer shrinks is rounding. */
const STALLED = 1e-11;
const STALL_STEPS = 30;
/** The past steps from which the next is extrapolated. */
const MEMORY = 40;
/** Plain steps come first, and are kept as long as each shrinks the change by this factor. */
const FAST = 0.3;
const MOST_STEPS = 20000;

export interface FixedPointOptions {
  /** Names the computation in a refusal. */
  readonly what: string;
  /** Entries below this need not converge relative to their own size. */
  readonly negligible: number;
  /** Whether the map is affine. Then steps that are nearly dependent still carry information, and are kept. */
  readonly affine?: boolean;
  /** The relative change at which to stop; by default little more than rounding. */
  readonly tolerance?: number;
}

/**
 * The non-negative x = improve(x), by the extrapolation of Anderson (1965), which removes the few slow modes that
 * hold up plain iteration. `improve` counts its own work.
 */
export function fixedPoint(
  improve: (x: Float64Array) => Float64Array,
  start: Float64Array,
  { what, negligible, affine, tolerance = TOLERANCE }: FixedPointOptions,
  limit: WorkLimit,
): Float64Array {
  limit.hold((2 * MEMORY + 6) * start.length, what);
  const history = new AndersonHistory(affine ? 1e-9 : undefined);
  const best = { change: Infinity, step: 0, x: start };
  let slow = false;
  for (let step = 0, x = start, before = Infinity; step < MOST_STEPS; step++) {
    const next = improve(x);
    const residual = next.map((value, i) => value - x[i]);
    let change = 0;
    for (let i = 0; i < x.length; i++) change = Math.max(change, Math.abs(residual[i]) / (next[i] + negligible));
    if (Number.isNaN(change)) break;
    if (change <= tolerance) return next;
    if (change < best.change) Object.assign(best, { change, step, x: next });
    if (best.change <= STALLED && step > best.step + STALL_STEPS) return best.x;
    slow ||= step > 4 && change > FAST * before;
    before = change;
    limit.spend(x.length * (20 + (slow ? 3 * MEMORY : 0)) + 1000, what);
    x = slow ? history.extrapolate(next, residual) : next;
  }
  throw new Unsolved(`${what} did not converge`);
}

/** Differences between successive steps, combined so that those of the residuals are orthonormal. */
export class AndersonHistory {
  private basis: { residual: Float64Array; value: Float64Array }[] = [];
  private last?: { residual: Float64Array; value: Float64Array };

  /** The history is cleared when less than the share `leastNew` of a step is independent of the earlier ones. */
  constructor(private readonly leastNew = 1e-4) {}

  extrapolate(value: Float64Array, residual: Float64Array): Float64Array {
    if (this.basis.length === MEMORY) this.basis = [];
    const { last } = this;
    if (last) this.remember(plus(value, last.value, -1), plus(residual, last.residual, -1));
    this.last = { value, residual };
    const guess = value.slice();
    for (const known of this.basis) addScaled(guess, known.value, -dot(known.residual, residual));
    return guess.map((entry, i) => (entry > 0 ? entry : value[i] / 2));
  }

  private remember(value: Float64Array, residual: Float64Array): void {
    const original = Math.sqrt(dot(residual, residual));
    for (const known of this.basis) {
      const share = dot(known.residual, residual);
      addScaled(residual, known.residual, -share);
      addScaled(value, known.value, -share);
    }
    const size = Math.sqrt(dot(residual, residual));
    // Once the large entries have converged, only noise is left to extrapolate from.
    if (size <= this.leastNew * original || size <= 1e-15) this.basis = [];
    else
      this.basis.push({ residual: residual.map((entry) => entry / size), value: value.map((entry) => entry / size) });
  }
}
