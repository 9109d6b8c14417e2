/** The mesh on which Lindley's equation is solved. Its cells are split where the solution is rough, at a kink if they hold one. */
import { averageOf, type Panel } from "../../../numerics/piecewise.js";
import { firstInteger } from "../../../numerics/roots.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import type { Value } from "../../solver.js";
import { Cell, solveOn, TERMS } from "./galerkin.js";
import { isSingular, type Kink, Tail } from "./tails.js";
import type { Walk } from "./walk.js";

export interface Ripple {
  readonly from: number;
  readonly to: number;
  /** The error of the tail in this cell, and the same as a share of the tail. */
  readonly error: number;
  readonly share: number;
}

export interface Mesh {
  readonly cells: readonly Cell[];
  /** A figure that is computed from the tail of the wait, and is not negative. */
  estimate(figure: (wait: Tail) => number): Value;
  /** The cells in which the tail may ripple faster than they can follow. `estimate` does not see that error. */
  readonly rippled: readonly Ripple[];
}

/**
 * The error of a figure is this many times the most by which it moves when each cell loses one or two of its ten terms.
 * That is enough even if the error falls only as one over the number of terms.
 */
const SAFETY = 5;
const MOST_ROUNDS = 30;
/** The most atoms, and the most other kinks, that are edges from the start. */
const [FIRST_ATOMS, FIRST_KINKS] = [40, 8];
/** Towards a singular point, each cell is this share of the one before. */
const GRADING = 0.2;

/** Cells that double in width, with edges at the heaviest atoms and the sharpest kinks. */
export function firstCells(walk: Walk): Cell[] {
  const atoms = walk.waitAtoms().atoms.filter(({ mass }) => mass > 1e-10);
  const heaviest = atoms.sort((a, b) => b.mass - a.mass).slice(0, FIRST_ATOMS);
  const sharp = walk.waitKinks().filter(({ order }) => order <= 3);
  const given = [...heaviest, ...(sharp.length <= FIRST_KINKS ? sharp : [])].map(({ at }) => at);
  const cells: Cell[] = [];
  let from = 0;
  for (const edge of [...given.filter((at) => at < walk.reach).sort((a, b) => a - b), walk.reach])
    while (edge - from > 100 * walk.slack + 1e-11 * edge) {
      const doubled = Math.max(2 * from, walk.meanRise);
      const to = edge < 1.2 * doubled ? edge : doubled;
      cells.push(new Cell(from, to));
      from = to;
    }
  return cells;
}

/** Refines the cells `start`, up to `most` of them. */
export function refinedMesh(
  walk: Walk,
  start: readonly Cell[],
  tolerance: number,
  most: number,
  limit: WorkLimit,
): Mesh {
  const tailOf = (panels: Panel[]): Tail => new Tail(1, panels, limit);
  const floor = 10 * walk.beyondReach(0).value + 1e-17;
  const nudge = walk.atoms.length > 0 ? 100 * walk.slack : 0;
  for (let cells = start, round = 0; ; round++) {
    const panels = solveOn(cells, TERMS, walk.crossing, limit);
    const wait = tailOf(panels);
    const peak = Math.abs(wait.at(0));
    const rough = panels
      .map((panel, index) => {
        const { from, to, series } = panel;
        const size = Math.abs(averageOf(panel)) + floor;
        // The imbalance at an edge shows a layer that is too thin to move the last coefficients.
        const misfit =
          Math.abs(series[TERMS - 1]) +
          Math.abs(series[TERMS - 2]) +
          Math.abs(wait.expected(walk.crossing, from + nudge, -1)) / 4;
        // Little depends on a narrow cell, and a far tail is given with fewer digits.
        const weight = Math.min(1, Math.sqrt((to - from) / walk.meanRise));
        const allowed = (tolerance + walk.waitNoise) * size * Math.max(1, peak / size) ** 0.2 + floor;
        return {
          index,
          from,
          to,
          error: SAFETY * misfit,
          share: (SAFETY * misfit) / size,
          excess: (weight * misfit) / allowed,
        };
      })
      .filter(({ from, to, excess }) => excess > 1 && to - from > 1e-11 * to)
      .sort((a, b) => b.excess - a.excess);
    if (rough.length === 0 || cells.length >= most || round === MOST_ROUNDS) {
      // A step smooths whatever is finer than the narrowest piece of one of its two times.
      const smoothed = 4 * Math.max(walk.gap.narrowest, walk.service.narrowest);
      const coarser = [1, 2].map((fewer) => tailOf(solveOn(cells, TERMS - fewer, walk.crossing, limit)));
      return {
        cells,
        estimate(figure) {
          const value = Math.max(0, figure(wait));
          const moved = Math.max(...coarser.map((other) => Math.abs(figure(other) - value)));
          return { value, error: SAFETY * moved + 2 * walk.noise * value };
        },
        rippled: rough.filter(({ from, to }) => to - from > smoothed),
      };
    }
    const cuts = new Map<number, number[]>();
    let room = most - cells.length;
    // The worst cells come first, since their errors spread to the others.
    for (const { index, from, to, excess } of rough.filter(({ excess }) => excess > 1e-3 * rough[0].excess)) {
      if (room <= 0) break;
      const points = cutsOf(from, to, excess, walk);
      cuts.set(index, points);
      room -= points.length;
    }
    cells = cells.flatMap((cell, index) => {
      const points = cuts.get(index);
      return points ? [...points, cell.to].map((to, n) => new Cell(points[n - 1] ?? cell.from, to)) : cell;
    });
  }
}

/**
 * Where to split a cell: at its sharpest kink, or the most central of several that are equally sharp. Without such a
 * kink it is split close to an end that is singular, and otherwise in the middle.
 */
function cutsOf(from: number, to: number, excess: number, walk: Walk): number[] {
  const [kinks, width, middle] = [walk.waitKinks(), to - from, (from + to) / 2];
  const slack = Math.min(100 * walk.slack + 1e-12 * to, width / 4);
  const within = (low: number, high: number): Kink[] =>
    kinks.slice(...[low, high].map((x) => firstInteger((n) => n >= kinks.length || kinks[n].at > x)));
  const isSteep = (x: number): boolean => within(x - slack, x + slack).some(({ order }) => isSingular(order));
  // A kink near an end does less harm, as if it were of a higher order.
  const rank = ({ at, order }: Kink): number => order - Math.log10(Math.min(at - from, to - at) / width);
  const inner = within(from + slack, to - slack);
  const best = inner.reduce<Kink | undefined>(
    (one, other) => (one && rank(one) <= rank(other) ? one : other),
    undefined,
  );
  if (best && rank(best) < 7) return [best.at];
  const shares = excess > 100 ? [GRADING ** 2, GRADING] : [GRADING];
  const graded = [
    ...(isSteep(from) ? shares.map((share) => from + share * width) : []),
    ...(isSteep(to) ? shares.map((share) => to - share * width).reverse() : []),
  ];
  return graded.length > 0 ? graded : [middle];
}
