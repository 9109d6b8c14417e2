import { type Panel, panelAt, valueAt } from "./piecewise.js";
import { gaussLegendre } from "./quadrature.js";
import type { WorkLimit } from "./work-limit.js";

const NODES = 16;
const ANGLES = Array.from({ length: NODES }, (_, n) => (Math.PI * (n + 0.5)) / NODES);
const COSINES = ANGLES.map((_, k) => ANGLES.map((angle) => Math.cos(k * angle)));
/** Exact for the polynomial through the nodes. */
const RULE = gaussLegendre(NODES / 2);
/** A panel at a singular point is not halved more often than this. */
const MOST_HALVINGS = 50;

interface PlacedPanel extends Panel {
  /** The integral up to `from`. */
  readonly before: number;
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
  const panels: PlacedPanel[] = [];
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
    const panel = { from, to, before: sum, series: series.with(0, series[0] / 2), error };
    panels.push(panel);
    [end, sum] = [to, integralTo(panel, to)];
  };
  return (x) => {
    while (end < x) {
      const to = end === 0 ? knots[0] : Math.min(knots[passed] ?? Infinity, 2 * end);
      if (to === knots[passed]) passed++;
      extend(to, 0);
    }
    return x > 0 ? integralTo(panels[panelAt(panels, x)], x) : 0;
  };
}

/** By quadrature, which keeps the digits of a small integral where an integrated series would not. */
function integralTo(panel: PlacedPanel, x: number): number {
  const { from, before } = panel;
  let mean = 0;
  for (let n = 0; n < RULE.nodes.length; n++)
    mean += RULE.weights[n] * valueAt(panel, from + RULE.nodes[n] * (x - from));
  return before + (x - from) * mean;
}
