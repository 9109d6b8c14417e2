/** Tails and atoms of the wait, and of the wait plus another time, with all that can add to their errors. */
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import type { PanelFunction } from "../../../numerics/panel-function.js";
import { firstInteger } from "../../../numerics/roots.js";
import { difference, EXACT_ONE, EXACT_ZERO, product } from "../../shared/values.js";
import type { Value } from "../../solver.js";
import type { Mesh } from "./mesh.js";
import type { Atom, Tail } from "./tails.js";
import type { Walk } from "./walk.js";

const WHAT = "listing the atoms of the wait";
/** A fitted tail has a larger error than this only next to a point where its density is infinite. */
const SINGULAR = 1e-9;

export class Probabilities {
  constructor(
    private readonly walk: Walk,
    private readonly mesh: Mesh,
  ) {}

  /** One more step of the walk is taken from the polynomials, which smooths their errors and places the sharpest kinks exactly. */
  readonly waitsLonger = lazyBy((x: number): Value => {
    const { crossing, atoms } = this.walk;
    const isJump = this.relativeAtom(x, atoms) > 0;
    return this.convolved(x, crossing, isJump, (wait, y) => wait.at(y) + wait.expected(crossing, y, -1));
  });

  /** The chance that the server is idle for longer than `x` after a customer's service. */
  readonly idlesLonger = lazyBy((x: number): Value => {
    const { fall, atoms } = this.walk;
    const ripple = Math.max(0, ...this.mesh.rippled.map(({ from, error }) => error * fall.at(x + from)));
    return this.around(x, fall, this.relativeAtom(-x, atoms) > 0, (y) => {
      const { value, error } = this.mesh.estimate((wait) => wait.expected(fall, y, 1));
      return { value, error: error + value * this.cutOff() + ripple + this.strayAtom(0) };
    });
  });

  /** The chance that the wait plus a time exceeds `x`. `figure` computes it from `f`, which holds the law of that time. */
  convolved(x: number, f: PanelFunction, isJump: boolean, figure: (wait: Tail, x: number) => number): Value {
    return this.around(x, f, isJump, (y) => this.above(y, (wait) => figure(wait, y)));
  }

  /** A probability that falls with the tail of the wait at `x`. */
  above(x: number, figure: (wait: Tail) => number): Value {
    const { value, error } = this.mesh.estimate(figure);
    const ripple = Math.max(0, ...this.mesh.rippled.map(({ from, share }) => (from <= x ? share : 0)));
    // An error in the rate at which the tail falls grows along it. It affects only the customers who wait.
    const waiting = Math.min(value, this.waitChance());
    const noise = this.walk.waitNoise * waiting * (2 - Math.log(waiting || 1));
    const unseen = this.cutOff() + this.walk.unresolved + this.strayAtom(x);
    return { value, error: error + value * ripple + noise + unseen };
  }

  /** P(W + X = `x`), for an X with these atoms. */
  atom(x: number, others: readonly Atom[]): Value {
    if (others.length === 0) return EXACT_ZERO;
    const value = this.relativeAtom(x, others);
    const share = { value, error: 1e-13 * value + this.walk.waitAtoms().missing };
    if (share.error === 0) return EXACT_ZERO;
    return this.walk.rises ? product(share, difference(EXACT_ONE, this.waitsLonger(0))) : share;
  }

  /**
   * A tail at `x`, with the error that it inherits from `f`. At a jump it is taken just beyond, so that rounding cannot
   * put `x` on the wrong side. Where a density is infinite on one side, it is the limit from the other.
   */
  private around(x: number, f: PanelFunction, isJump: boolean, tail: (x: number) => Value): Value {
    const slack = this.walk.slackAt(x);
    const at = (y: number): Value => {
      const { value, error } = tail(y);
      return { value, error: error + f.errorNear(y, slack) };
    };
    const from = (side: number): Value => {
      const [near, far] = [2, 4].map((steps) => at(x + side * steps * slack));
      return { value: near.value, error: near.error + 30 * Math.abs(near.value - far.value) };
    };
    if (isJump) return from(1);
    if (f.errorNear(x, slack) < SINGULAR) return at(x);
    const ways = [at(x), from(1), ...(x > 4 * slack ? [from(-1)] : [])];
    return ways.reduce((best, way) => (way.error < best.error ? way : best));
  }

  private readonly waitChance = lazy((): number => Math.min(1, this.mesh.estimate((wait) => wait.at(0)).value));

  /** The chance of a wait beyond the last cell. */
  private readonly cutOff = lazy((): number => {
    const { value, error } = this.walk.beyondReach(0);
    return 2 * value + error;
  });

  /** P(W + X = `x`) over P(W = 0). */
  private relativeAtom(x: number, others: readonly Atom[]): number {
    const { atoms } = this.walk.waitAtoms();
    this.walk.limit.spend(100 * others.length, WHAT);
    const slack = this.walk.slackAt(x);
    let sum = 0;
    for (const { at, mass } of others) {
      const found = atoms[firstInteger((n) => n >= atoms.length || atoms[n].at >= x - at - slack)];
      if (found && found.at <= x - at + slack) sum += mass * found.mass;
    }
    return sum;
  }

  /** The atoms of the wait that lie inside a cell, where no polynomial can follow them. */
  private readonly strayAtoms = lazy((): Atom[] => {
    const { cells } = this.mesh;
    return this.walk.waitAtoms().atoms.filter(({ at }) => {
      const slack = this.walk.slackAt(at);
      const cell = cells[firstInteger((n) => n >= cells.length || cells[n].from >= at - slack)];
      return at > 0 && !(cell && cell.from <= at + slack);
    });
  });

  /** The heaviest of those atoms from which one service can reach `x` or more. */
  private strayAtom(x: number): number {
    const from = x - (this.walk.service.atoms.at(-1)?.at ?? 0);
    this.walk.limit.spend(5 * this.strayAtoms().length, WHAT);
    return this.strayAtoms().reduce((most, { at, mass }) => (at >= from ? Math.max(most, mass) : most), 0);
  }
}
