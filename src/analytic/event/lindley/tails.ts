/** The tails of times, and of their sums and differences, as piecewise polynomials. */
import { lazy } from "../../../numerics/lazy.js";
import { fitMonotone, PanelFunction } from "../../../numerics/panel-function.js";
import { derivative, type Panel, valueAt } from "../../../numerics/piecewise.js";
import { total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { lawOf, type Pieces } from "../shared/random-time.js";

/** Beyond every time. A constant panel out to here stands for a half-line. */
const FAR = 1e120;
/** A power tail is followed to at most this multiple of the mean. */
const LONGEST = 1e28;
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
export const negated = (panel: Panel): Panel => ({ ...panel, series: panel.series.map((term) => -term) });
const raised = (panel: Panel, by: number): Panel => ({ ...panel, series: panel.series.with(0, panel.series[0] + by) });

/** A point at which a distribution function is not smooth: it changes there like the power `order` of the distance. */
export interface Kink {
  readonly at: number;
  readonly order: number;
}

/** Whether a kink of this order needs ever narrower panels, even if it lies on an edge. */
export const isSingular = (order: number): boolean => order < 3 && !Number.isInteger(order);

/** A gap or service time. */
export class FittedTime {
  readonly atoms: readonly Atom[];
  readonly kinks: readonly Kink[];
  readonly min: number;
  /** The tails of the part with a density, of the atoms, and of both. */
  readonly continuous: Tail;
  readonly discrete: Tail;
  readonly whole: Tail;
  /** The standard deviation of its narrowest piece. */
  readonly narrowest: number;

  constructor(
    pieces: Pieces,
    readonly mean: number,
    limit: WorkLimit,
  ) {
    limit.spend(2000 * pieces.length, "listing the values of a time");
    const cores = pieces.flatMap(({ weight, shift, core }) => (core ? { weight, shift, law: lawOf(core) } : []));
    this.atoms = merged(
      pieces.flatMap(({ weight, shift, core }) => (core ? [] : { at: shift, mass: weight })),
      0,
    );
    this.min = pieces.reduce((least, { shift }) => Math.min(least, shift), Infinity);
    this.narrowest = cores.reduce(
      (least, { law }) => Math.min(least, law.variance ** 0.5),
      this.atoms[0] ? 0 : Infinity,
    );
    const ofCores = cores.flatMap(({ shift, law }) => [
      { at: shift, order: law.indexAtZero },
      ...(law.kinks ?? []).map((at) => ({ at: shift + at, order: 2 })),
      ...(law.max < Infinity ? [{ at: shift + law.max, order: 1 }] : []),
    ]);
    this.kinks = [...ofCores, ...this.atoms.map(({ at }) => ({ at, order: 0 }))];

    const tail = (x: number): number =>
      cores.reduce((sum, { weight, shift, law }) => sum + weight * law.tail(x - shift), 0);
    const cost = total(cores.map(({ law }) => 200 * (law.phaseType()?.length ?? 1)));
    const edges = ofCores.map(({ at }) => at);
    const start = edges.reduce((a, b) => Math.min(a, b), Infinity);
    const max = cores.reduce((most, { shift, law }) => Math.max(most, shift + law.max), 0);
    const options = { tolerance: toleranceOf(1e-13, mean), noise: () => 0, offset: 0, cost };
    const panels = cores[0] ? fitMonotone(tail, edgesOf(tail, start, max, edges, mean), options, limit) : [];
    const mass = total(cores.map(({ weight }) => weight));
    this.continuous = new Tail(mass, panels, limit);
    const steps = this.atoms.map(({ at }, n) => constantPanel(this.atoms[n - 1]?.at ?? at - mean, at, 0));
    const discrete = withAtoms(steps, this.atoms);
    this.discrete = new Tail(total(this.atoms.map((atom) => atom.mass)), discrete, limit);
    if (!cores[0] || !this.atoms[0]) this.whole = cores[0] ? this.continuous : this.discrete;
    else {
      const all = edgesOf(
        tail,
        this.min,
        Math.max(max, this.discrete.end),
        this.kinks.map(({ at }) => at),
        mean,
      );
      this.whole = new Tail(1, withAtoms(fitMonotone(tail, all, options, limit), this.atoms), limit);
    }
  }
}

/** The panels of P(X - Y > v), from v = 0 on. `kinks` and `atoms` are those of X - Y. */
export function tailOfDifference(
  x: FittedTime,
  y: FittedTime,
  kinks: readonly Kink[],
  atoms: readonly Atom[],
  limit: WorkLimit,
): Panel[] {
  const end = x.whole.end - y.min;
  if (end <= SAME_POINT * y.min) return [];
  // The integral runs over the law with fewer panels.
  const exceeds = (one: Tail, other: Tail, v: number): number => {
    if (one.mass === 0 || other.mass === 0) return 0;
    return one.panels.length < other.panels.length
      ? one.expected(other.complement(), -v, 1)
      : other.expected(one, v, 1);
  };
  const tail = (v: number): number => exceeds(x.continuous, y.whole, v) + exceeds(x.discrete, y.continuous, v);
  const bound = (v: number): number => x.whole.at(v + y.min);
  const edges = edgesOf(
    bound,
    0,
    end,
    [...kinks, ...atoms].map(({ at }) => at),
    x.mean,
    SAME_POINT * y.min,
  );
  const noise = (v: number): number => DIFFERENCE_NOISE * bound(v);
  return withAtoms(
    fitMonotone(tail, edges, { tolerance: toleranceOf(1e-12, x.mean), noise, offset: y.min, cost: 200 }, limit),
    atoms,
  );
}

/** The error of P(X - Y > v), as a share of the probability that X exceeds v and the least value of Y. */
export const DIFFERENCE_NOISE = 3e-14;

/** A tail below this at `x` moves no figure. */
const negligible = (x: number, mean: number): number => 1e-26 * Math.min(1, mean / x);

/**
 * A very narrow panel may have a larger error, since little depends on it. That ends the halving at a singular point.
 * It goes on for longer at 0, where doubles are dense and P(wait > 0) is read.
 */
function toleranceOf(relative: number, mean: number): (from: number, to: number, size: number) => number {
  return (from, to, size) =>
    relative * size * Math.max(1, (1e-3 * mean) / (to - from)) ** (from === 0 ? 0.15 : 0.4) + negligible(to, mean);
}

/** The kinks, and points whose distance from `start` doubles until the tail is negligible. */
function edgesOf(
  tail: (x: number) => number,
  start: number,
  max: number,
  kinks: readonly number[],
  mean: number,
  slack = 0,
): number[] {
  const edges = [...kinks];
  const last = kinks.reduce((a, b) => Math.max(a, b), start);
  let end = start + mean;
  for (; end < max && end < LONGEST * mean && (end < last || tail(end) > negligible(end, mean)); end += end - start)
    edges.push(end);
  end = Math.min(end, max);
  const inner = edges.filter((x) => x > start + slack && x < end * (1 - SAME_POINT) - slack).sort((a, b) => a - b);
  return [start, ...inner.filter((x, n) => n === 0 || x - inner[n - 1] > slack + SAME_POINT * x), end];
}

/** Adds the tail of the ascending atoms, which lie on edges of the panels. */
function withAtoms(panels: readonly Panel[], atoms: readonly Atom[]): Panel[] {
  let [above, next] = [0, atoms.length - 1];
  return panels
    .toReversed()
    .map((panel) => {
      for (; next >= 0 && atoms[next].at >= (panel.from + panel.to) / 2; next--) above += atoms[next].mass;
      return raised(panel, above);
    })
    .reverse();
}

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
