import { Unsolved, type WorkLimit } from "./work-limit.js";

export interface QuadratureRule {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

/** The rule on [0, 1] that is exact for polynomials of degree below 2 `count`. */
export function gaussLegendre(count: number): QuadratureRule {
  const nodes = new Float64Array(count);
  const weights = new Float64Array(count);
  for (let n = 0; n < count; n++) {
    let x = Math.cos((Math.PI * (n + 0.75)) / (count + 0.5));
    for (let step = 0; step < 6; step++) {
      const { value, slope } = legendre(count, x);
      x -= value / slope;
    }
    nodes[n] = (1 - x) / 2;
    weights[n] = 1 / ((1 - x * x) * legendre(count, x).slope ** 2);
  }
  return { nodes, weights };
}

/** The Legendre polynomial of a degree of 1 or more, inside (-1, 1). */
export function legendre(degree: number, x: number): { value: number; slope: number } {
  let before = 1;
  let value = x;
  for (let n = 2; n <= degree; n++) [before, value] = [value, ((2 * n - 1) * x * value - (n - 1) * before) / n];
  return { value, slope: (degree * (x * value - before)) / (x * x - 1) };
}

const RULE = gaussLegendre(12);
const MOST_PANELS = 4000;

interface Panel {
  readonly from: number;
  readonly to: number;
  readonly left: number;
  readonly right: number;
  readonly error: number;
}

/**
 * The integral of `f`, halving the worst panel until the error is within `tolerance` of the integral of |f|.
 * The range must be finite. List under `breaks` its jumps and narrow peaks, which sampling can miss.
 * `cost` is the operations in one value of `f`.
 */
export function integrate(
  f: (x: number) => number,
  from: number,
  to: number,
  limit: WorkLimit,
  { tolerance = 1e-12, cost = 100, breaks = [] as readonly number[] } = {},
): number {
  const estimate = (a: number, b: number): number => {
    limit.spend(RULE.nodes.length * cost, "an integral");
    return (b - a) * RULE.nodes.reduce((sum, node, n) => sum + RULE.weights[n] * f(a + (b - a) * node), 0);
  };
  const panel = (a: number, b: number, coarse: number): Panel => {
    const [left, right] = [estimate(a, (a + b) / 2), estimate((a + b) / 2, b)];
    return { from: a, to: b, left, right, error: Math.abs(left + right - coarse) };
  };
  const edges = [from, ...breaks.filter((x) => x > from && x < to).sort((a, b) => a - b), to];
  const panels = edges.slice(1).map((end, n) => panel(edges[n], end, estimate(edges[n], end)));
  const sum = (part: (panel: Panel) => number): number => panels.reduce((all, each) => all + part(each), 0);
  while (panels.length < MOST_PANELS) {
    const worst = panels.sort((a, b) => a.error - b.error).pop() as Panel;
    const middle = (worst.from + worst.to) / 2;
    panels.push(panel(worst.from, middle, worst.left), panel(middle, worst.to, worst.right));
    const size = sum(({ left, right }) => Math.abs(left) + Math.abs(right));
    if (!Number.isFinite(size)) break;
    if (sum(({ error }) => error) <= tolerance * size) return sum(({ left, right }) => left + right);
  }
  throw new Unsolved("an integral did not converge");
}
