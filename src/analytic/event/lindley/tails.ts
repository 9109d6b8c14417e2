/** The tail of a time as a piecewise polynomial, and the atoms and kinks at which it is not smooth. */
import { lazy } from "../../../numerics/lazy.js";
import { PanelFunction } from "../../../numerics/panel-function.js";
import { derivative, type Panel, valueAt } from "../../../numerics/piecewise.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";

/** Beyond every time. A constant panel out to here stands for a half-line. */
const FAR = 1e120;
/** Two points that are this close, relatively, differ by rounding alone. */
export const SAME_POINT = 1e-13;

export interface Atom {
  readonly at: number;
  readonly mass: number;
}

/** P(X > x) for a time X >= 0, whose total probability `mass` may be below 1. */
export class Tail extends PanelFunction {
  /** P(X <= x). */
  readonly complement: () => PanelFunction;
  /** For each panel, the density times its width, and the atom at its end. */
  private readonly parts = lazy(() =>
    this.panels.map((panel, n) => {
      const next = this.panels[n + 1];
      const density = derivative({ ...panel, from: 0, to: 1 }).series.map((slope) => -slope);
      return {
        density: panel.series.length > 1 ? density : undefined,
        atom: valueAt(panel, panel.to) - (next ? valueAt(next, next.from) : 0),
      };
    }),
  );

  /** Before its `panels` the tail is `mass`. */
  constructor(
    readonly mass: number,
    panels: readonly Panel[],
    limit: WorkLimit,
  ) {
    super([constantPanel(-FAR, panels[0]?.from ?? 0, mass), ...panels], limit);
    this.complement = lazy(() => {
      const rising = panels.map((panel) => raised(negated(panel), mass));
      return new PanelFunction([...rising, constantPanel(this.end, FAR, mass)], limit);
    });
  }

  /** E[f(`x` + `sign` X)]. */
  expected(f: PanelFunction, x: number, sign: 1 | -1): number {
    const parts = this.parts();
    const { start, end } = f;
    let sum = 0;
    for (let n = 0; n < parts.length; n++) {
      const { density, atom } = parts[n];
      const near = x + sign * this.panels[n].from;
      const far = x + sign * this.panels[n].to;
      if (Math.max(near, far) < start || Math.min(near, far) > end) continue;
      if (atom !== 0) sum += atom * f.at(far);
      if (!density) continue;
      const moments = f.moments(Math.min(near, far), Math.max(near, far), MOMENTS[density.length]);
      for (let k = 0, turn = 1; k < density.length; k++, turn *= sign) sum += turn * density[k] * moments[k];
    }
    return sum;
  }
}

/** Room for the moments, by their number. */
const MOMENTS = Array.from({ length: 20 }, (_, count) => new Float64Array(count));

export const constantPanel = (from: number, to: number, value: number): Panel => ({
  from,
  to,
  series: [value],
  error: 0,
});
const negated = (panel: Panel): Panel => ({ ...panel, series: panel.series.map((term) => -term) });
export const raised = (panel: Panel, by: number): Panel => ({
  ...panel,
  series: panel.series.with(0, panel.series[0] + by),
});

/** A point at which a distribution function is not smooth: it changes there like the power `order` of the distance. */
export interface Kink {
  readonly at: number;
  readonly order: number;
}

/** Whether a kink of this order needs ever narrower panels, even if it lies on an edge. */
export const isSingular = (order: number): boolean => order < 3 && !Number.isInteger(order);

/** In ascending order, with those joined that are within `slack` of each other. */
export function merged(atoms: readonly Atom[], slack: number): Atom[] {
  const joined: Atom[] = [];
  for (const atom of atoms.toSorted((a, b) => a.at - b.at)) {
    const last = joined.at(-1);
    if (last && atom.at - last.at <= slack + SAME_POINT * Math.abs(atom.at))
      joined[joined.length - 1] = { at: last.at, mass: last.mass + atom.mass };
    else joined.push(atom);
  }
  return joined;
}
