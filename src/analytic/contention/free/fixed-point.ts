import { addScaled, dot } from "../../../numerics/matrix.js";
import { Unsolved } from "../../../numerics/work-limit.js";

type VectorMap = (x: Float64Array) => Float64Array;

/** The linear part of the map is read from points so far out that its constant part is lost in rounding. */
const FAR = 2 ** 60;
const MOST_DIRECTIONS = 400;
const ROUNDS = 3;
const RESIDUAL = 1e-14;

const norm = (x: Float64Array): number => Math.sqrt(dot(x, x));

/**
 * The x with map(x) = x, for an affine map that is cheap to apply but too large to write down. The last call of the
 * map is at the answer. Near capacity plain iteration crawls along a few directions, which a Krylov method finds at once.
 */
export function affineFixedPoint(map: VectorMap, size: number): Float64Array {
  const x = new Float64Array(size);
  const constant = map(x);
  const far = FAR * Math.max(1, norm(constant));
  const operator: VectorMap = (direction) => {
    const image = map(direction.map((value) => far * value));
    return direction.map((value, i) => value - (image[i] - constant[i]) / far);
  };
  for (let round = 0; round <= ROUNDS; round++) {
    const residual = map(x).map((value, i) => value - x[i]);
    if (norm(residual) <= RESIDUAL * norm(x)) return x;
    addScaled(x, leastResidual(operator, residual));
  }
  throw new Unsolved("the equations of the moments did not converge");
}

/** Solves operator(x) = right by generalised conjugate residuals (Eisenstat, Elman and Schultz 1983). */
function leastResidual(operator: VectorMap, right: Float64Array): Float64Array {
  const x = new Float64Array(right.length);
  const residual = right.slice();
  const tried: { direction: Float64Array; image: Float64Array }[] = [];
  while (tried.length < MOST_DIRECTIONS && norm(residual) > 1e-13 * norm(right)) {
    const length = norm(residual);
    const direction = residual.map((value) => value / length);
    const image = operator(direction);
    for (const earlier of tried) {
      const overlap = dot(image, earlier.image);
      addScaled(image, earlier.image, -overlap);
      addScaled(direction, earlier.direction, -overlap);
    }
    const scale = norm(image);
    if (!(scale > 1e-14)) break;
    const next = { direction: direction.map((value) => value / scale), image: image.map((value) => value / scale) };
    const step = dot(residual, next.image);
    addScaled(x, next.direction, step);
    addScaled(residual, next.image, -step);
    tried.push(next);
  }
  return x;
}
