/** Fits piecewise polynomials to the tail of a gap or service time, and to that of the difference of two such times. */
import { fitMonotone } from "../../../numerics/panel-function.js";
import type { Panel } from "../../../numerics/piecewise.js";
import { total } from "../../../numerics/pmf/index.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { lawOf, type Pieces } from "../shared/random-time.js";
import { type Atom, constantPanel, type Kink, merged, raised, SAME_POINT, Tail } from "./tails.js";

/** A power tail is followed to at most this multiple of the mean. */
const LONGEST = 1e28;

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
