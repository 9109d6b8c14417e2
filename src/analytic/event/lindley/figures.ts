/** The laws of GI/GI/1 from the solution of Lindley's equation on one mesh, each figure with its error. */
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { integral, valueAt } from "../../../numerics/piecewise.js";
import { total } from "../../../numerics/pmf/index.js";
import { firstInteger } from "../../../numerics/roots.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { constantLaw, tailLaw } from "../../shared/laws.js";
import { difference, EXACT_ONE, EXACT_ZERO, product, ratio, rounded, weightedSum } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";
import { expectation } from "../shared/expectation.js";
import type { RandomTime } from "../shared/random-time.js";
import type { Mesh } from "./mesh.js";
import { type Atom, SAME_POINT, type Tail } from "./tails.js";
import type { Walk } from "./walk.js";

/**
 * The error of a figure is this many times the most by which it moves when each cell loses one or two of its ten terms.
 * That is enough even if the error falls only as one over the number of terms.
 */
const SAFETY = 5;
/** Up to this many values of a service time are each added to the wait on their own. */
const FEW_ATOMS = 12;
const INFINITE: Value = { value: Infinity, error: 0 };

export class Figures {
  constructor(
    private readonly gap: RandomTime,
    private readonly service: RandomTime,
    private readonly walk: Walk,
    private readonly mesh: Mesh,
    private readonly limit: WorkLimit,
  ) {}

  readonly wait = lazy((): Law => {
    if (!this.walk.rises) return constantLaw(0);
    return tailLaw({
      mean: () => this.waitMoment(1),
      variance: () => varianceOf(this.waitMoment(1), this.waitMoment(2)),
      tail: (x) => this.waitTail(x),
      mass: (x) => this.atomAt(x, [{ at: 0, mass: 1 }]),
    });
  });

  readonly delay = lazy((): Law => {
    const { service, rises } = this.walk;
    if (!rises) return this.service.law();
    const separate = service.atoms.length <= FEW_ATOMS ? service.atoms : [];
    const rest = separate.length > 0 ? service.continuous : service.whole;
    const mass = (x: number): Value => this.atomAt(x, service.atoms);
    const restTail = (x: number): Value =>
      this.probability(x, rest.errorNear(x, this.slackAt(x)), (wait) => wait.expected(rest, x, -1));
    const atomTail = (x: number, { at }: Atom): Value => {
      const left = Math.abs(x - at) <= this.slackAt(x) ? 0 : x - at;
      return this.wait().tail(left);
    };
    return tailLaw({
      min: service.min * (1 - SAME_POINT),
      mean: () =>
        weightedSum([
          [1, this.waitMoment(1)],
          [1, rounded(this.service.mean)],
        ]),
      variance: () =>
        weightedSum([
          [1, this.wait().variance()],
          [1, rounded(this.service.variance)],
        ]),
      tail: (x) => {
        if (x <= service.min * (1 + SAME_POINT) && mass(x).value === 0) return EXACT_ONE;
        const parts = separate.map((atom) => [atom.mass, atomTail(x, atom)] as const);
        const isJump = rest === service.whole && mass(x).value > 0;
        return weightedSum([...parts, [1, rest.mass > 0 ? this.after(x, isJump, restTail) : EXACT_ZERO]]);
      },
      mass,
    });
  });

  /** The time for which the work would keep the server busy. With the chance `load`, it is a wait and a residual service. */
  readonly work = lazy((): Law => {
    const { whole } = this.walk.service;
    const load = this.service.mean / this.gap.mean;
    const residual = (order: number): number => this.service.moment(order + 1) / ((order + 1) * this.gap.mean);
    const mean = (): Value =>
      weightedSum([
        [load, this.waitMoment(1)],
        [1, rounded(residual(1))],
      ]);
    const second = (): Value =>
      weightedSum([
        [load, this.waitMoment(2)],
        [2 * residual(1), this.waitMoment(1)],
        [1, rounded(residual(2))],
      ]);
    const above = (wait: Tail, x: number): number =>
      total(
        wait.panels.map((panel) => {
          const [from, to] = [
            Math.max(0, x - panel.to),
            Math.min(x - panel.from, panel.from < 0 ? whole.end : Infinity),
          ];
          return to > from ? whole.integral(from, to, (s) => valueAt(panel, x - s)) : 0;
        }),
      ) / this.gap.mean;
    return tailLaw({
      max: this.walk.rises ? Infinity : this.service.work.max / this.service.speed,
      mean,
      variance: () => varianceOf(mean(), second()),
      tail: (x) => (x === 0 ? rounded(load) : this.probability(x, 1e-20, (wait) => above(wait, x))),
    });
  });

  /** The chance that a customer's departure leaves the server idle for longer than `x`. */
  private readonly idleFor = lazyBy((x: number): Value => {
    const { fall } = this.walk;
    const tail = (y: number): Value =>
      this.probability(Infinity, fall.errorNear(y, this.slackAt(y)), (wait) => wait.expected(fall, y, 1), 0);
    return this.after(x, this.idleAtom(x).value > 0, tail);
  });

  /** The mean time from the start of one busy period to that of the next. */
  cycle(): Value {
    return ratio(rounded(this.gap.mean), this.idleFor(0));
  }

  readonly idlePeriod = lazy((): Law => {
    const { fall, drift, service, rises } = this.walk;
    const perPeriod = (perCustomer: Value): Value => ratio(perCustomer, this.idleFor(0));
    const mean = (): Value => perPeriod({ value: drift, error: 4 * Number.EPSILON * this.gap.mean });
    /** E[max(0, -U - W)²] is the integral of 2 P(-U > v) E[max(0, v - W)]. */
    const square = (wait: Tail): number => {
      let [sum, below] = [0, 0];
      for (const panel of wait.complement().panels) {
        const area = integral(
          { ...panel, to: panel.from >= wait.end ? Math.max(fall.end, 2 * panel.from) : panel.to },
          below,
        );
        // Doubling ranges keep the digits of a power tail.
        for (let from = area.from, to = 0; from < Math.min(area.to, fall.end); from = to) {
          to = Math.min(area.to, Math.max(2 * from, this.gap.mean));
          sum +=
            2 * fall.integral(from, to, (v) => (panel.series.length > 1 ? valueAt(area, v) : below + v - area.from));
        }
        below = valueAt(area, area.to);
      }
      return sum;
    };
    const second = (): Value => {
      if (this.gap.variance === Infinity) return INFINITE;
      const far = expectation(this.gap.pieces(), (x) => x * x - fall.end ** 2, this.limit, {
        from: this.walk.gap.whole.end,
        tolerance: 1e-10,
      });
      return perPeriod(
        weightedSum([
          [1, this.estimate(square)],
          [1, rounded(far, 1e-9)],
        ]),
      );
    };
    if (!rises && this.gap.variance + this.service.variance === 0) return constantLaw(drift);
    return tailLaw({
      max: (this.gap.work.max - service.min) * (1 - SAME_POINT),
      mean,
      variance: () => varianceOf(mean(), second()),
      tail: (x) => (x === 0 ? EXACT_ONE : perPeriod(this.idleFor(x))),
      mass: (x) => (x > 0 && this.walk.atoms.length > 0 ? perPeriod(this.idleAtom(x)) : EXACT_ZERO),
    });
  });

  private idleAtom(x: number): Value {
    return this.atomAt(-x, this.walk.atoms);
  }

  /** One more step of the walk is taken from the polynomials, which smooths their errors and puts the sharpest kinks in exactly. */
  private readonly waitTail = lazyBy((x: number): Value => {
    const { crossing, atoms } = this.walk;
    const tail = (y: number): Value =>
      this.probability(
        y,
        crossing.errorNear(y, this.slackAt(y)),
        (wait) => wait.at(y) + wait.expected(crossing, y, -1),
      );
    return this.after(x, this.relativeAtom(x, atoms) > 0 && atoms.length > 0, tail);
  });

  private readonly waitMoment = lazyBy((order: number): Value => {
    if (!this.walk.rises) return EXACT_ZERO;
    if (this.service.work.tailIndex <= order + 1) return INFINITE;
    const power = (x: number): number => order * x ** (order - 1);
    const within = this.estimate((wait) =>
      total(this.mesh.cells.map(({ from, to }) => wait.integral(from, to, power))),
    );
    const unresolved = { value: 0, error: this.unresolved() * this.walk.meanRise ** order };
    return weightedSum([
      [1, within],
      [1, this.walk.beyondReach(order)],
      [1, unresolved],
    ]);
  });

  private estimate(figure: (wait: Tail) => number): Value {
    const [found, ...coarser] = this.mesh.waits.map(figure);
    const value = Math.max(0, found);
    const moved = Math.max(...coarser.map((other) => Math.abs(other - value)));
    return {
      value,
      error: SAFETY * moved + 2 * Math.min(1, this.walk.rises ? this.walk.noise : 1e-12) * Math.abs(value),
    };
  }

  /** Where rounding hides whether anybody waits, this bounds the chance. */
  private unresolved(): number {
    return this.walk.noise > 1e-3 ? 1e-13 : 0;
  }

  private readonly cutOff = lazy((): number => {
    const { value, error } = this.walk.beyondReach(0);
    return 2 * value + error;
  });

  /** A probability that depends on the waits up to `x`. `inherited` is the error of the law that the wait is added to. */
  private probability(x: number, inherited: number, figure: (wait: Tail) => number, from = x): Value {
    const { value, error } = this.estimate(figure);
    const size = Math.abs(value);
    // An error in the rate at which the tail falls grows along it.
    const relative =
      Math.min(1, this.walk.noise * -Math.log(Math.min(1, size) || 1)) +
      this.mesh.ripple(x < Infinity ? x : this.walk.fall.end);
    const cutOff = x < Infinity ? this.cutOff() : this.cutOff() * size;
    return { value, error: error + size * relative + inherited + cutOff + this.unresolved() + this.atomOffMesh(from) };
  }

  private slackAt(x: number): number {
    return 10 * (this.walk.slack + SAME_POINT * Math.abs(x));
  }

  /** A tail at `x`. At a jump it is taken just beyond, so that rounding cannot put `x` on the wrong side. */
  private after(x: number, isJump: boolean, tail: (x: number) => Value): Value {
    if (!isJump) return tail(x);
    const [near, far] = [2, 4].map((steps) => tail(x + steps * this.slackAt(x)));
    return { value: near.value, error: near.error + 30 * Math.abs(near.value - far.value) };
  }

  /** P(W + X = `x`) over P(W = 0), for an X with these atoms. */
  private relativeAtom(x: number, others: readonly Atom[]): number {
    const { atoms } = this.walk.waitAtoms();
    this.limit.spend(100 * others.length, "listing the atoms of the wait");
    const slack = this.slackAt(x);
    let sum = 0;
    for (const { at, mass } of others) {
      const found = atoms[firstInteger((n) => n >= atoms.length || atoms[n].at >= x - at - slack)];
      if (found && found.at <= x - at + slack) sum += mass * found.mass;
    }
    return sum;
  }

  private atomAt(x: number, others: readonly Atom[]): Value {
    if (others.length === 0) return EXACT_ZERO;
    const value = this.relativeAtom(x, others);
    const share = { value, error: 1e-13 * value + this.walk.waitAtoms().missing };
    return value + share.error === 0 ? EXACT_ZERO : product(share, this.wait().cdf(0));
  }

  /** The atoms of the wait that lie inside a cell, where no polynomial can follow them. */
  private readonly strayAtoms = lazy((): Atom[] => {
    const { cells } = this.mesh;
    return this.walk.waitAtoms().atoms.filter(({ at }) => {
      const slack = this.slackAt(at);
      const cell = cells[firstInteger((n) => n >= cells.length || cells[n].from >= at - slack)];
      return at > 0 && !(cell && cell.from <= at + slack);
    });
  });

  /** The heaviest of those atoms from which one step can reach `x` or more. */
  private atomOffMesh(x: number): number {
    const from = x - (this.walk.service.atoms.at(-1)?.at ?? 0);
    this.limit.spend(5 * this.strayAtoms().length, "listing the atoms of the wait");
    return this.strayAtoms().reduce((most, { at, mass }) => (at >= from ? Math.max(most, mass) : most), 0);
  }
}

function varianceOf(mean: Value, second: Value): Value {
  return second.value === Infinity ? INFINITE : difference(second, product(mean, mean));
}
