import { gaussLegendre } from "./quadrature.js";
import { firstInteger } from "./roots.js";
import type { WorkLimit } from "./work-limit.js";

const NODES = 16;
const ANGLES = Array.from({ length: NODES }, (_, n) => (Math.PI * (n + 0.5)) / NODES);
const COSINES = ANGLES.map((_, k) => ANGLES.map((angle) => Math.cos(k * angle)));
/** Exact for the polynomial through the nodes. */
const RULE = gaussLegendre(NODES / 2);
/** A panel at a singular point is not halved more often than this. */
const MOST_HALVINGS = 50;

interface Panel {
  readonly from: number;
  readonly to: number;
  /** The integral up to `from`. */
  readonly before: number;
  /** The Chebyshev coefficients of the function on the panel. */
  readonly series: readonly number[];
}

/**
 * The integral of a bounded or slowly growing `f` >= 0 from 0 to x, as a function that is cheap to call. It interpolates
 * `f` in panels, which are added as far as they are needed. `knots` ascend from above 0, are at least one, and include
 * every jump and narrow peak. `cost` is the operations in one value of `f`.
 */
export function antiderivative(
  f: (x: number) => number,
  knots: readonly number[],
  limit: WorkLimit,
  { tolerance = 1e-13, cost = 100 } = {},
): (x: number) => number {
  const panels: Panel[] = [];
  let [end, sum, passed] = [0, 0, 0];
  const extend = (to: number, halvings: number): void => {
    limit.spend(NODES * (cost + 100), "an integral");
    const [from, width] = [end, to - end];
    const values = COSINES[1].map((node) => f(from + (width * (1 + node)) / 2));
    const series = COSINES.map((row) => (2 / NODES) * row.reduce((all, cosine, n) => all + cosine * values[n], 0));
    const error = width * (Math.abs(series[NODES - 1]) + Math.abs(series[NODES - 2]));
    if (error > tolerance * (sum + width * series[0]) && halvings < MOST_HALVINGS && width > 1e-14 * to) {
      extend(from + width / 2, halvings + 1);
      extend(to, halvings + 1);
      return;
    }
    const panel = { from, to, before: sum, series };
    panels.push(panel);
    [end, sum] = [to, integralTo(panel, to)];
  };
  return (x) => {
    while (end < x) {
      const to = end === 0 ? knots[0] : Math.min(knots[passed] ?? Infinity, 2 * end);
      if (to === knots[passed]) passed++;
      extend(to, 0);
    }
    return x > 0 ? integralTo(panels[firstInteger((n) => n >= panels.length || panels[n].to >= x)], x) : 0;
  };
}

function integralTo({ from, to, before, series }: Panel, x: number): number {
  let mean = 0;
  for (let n = 0; n < RULE.nodes.length; n++) {
    // Clenshaw's recurrence.
    const u = (2 * RULE.nodes[n] * (x - from)) / (to - from) - 1;
    let next = 0;
    let afterNext = 0;
    for (let k = NODES - 1; k > 0; k--) {
      const term = series[k] + 2 * u * next - afterNext;
      afterNext = next;
      next = term;
    }
    mean += RULE.weights[n] * (series[0] / 2 + u * next - afterNext);
  }
  return before + (x - from) * mean;
}
