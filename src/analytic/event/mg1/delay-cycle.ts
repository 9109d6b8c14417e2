/**
 * A delay cycle is an initial time, extended by the services of all who arrive before it ends (Conway, Maxwell and
 * Miller 1967, chapter 8). Busy periods, waits under LIFO or priority, and pre-empted services are all delay cycles.
 */
import { abs, add, type Complex, complex, div, mul, ONE, scale, sub } from "../../../numerics/complex.js";
import { total } from "../../../numerics/pmf/index.js";
import { poissonMass } from "../../../numerics/special/gamma.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { mixtureLaw } from "../../shared/laws.js";
import { type MeanVariance, passageOf } from "../../shared/mean-variance.js";
import { rounded } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";
import type { Traffic } from "../shared/inputs.js";
import { invertedLaw, type TailTransform } from "../shared/inversion.js";
import type { Pieces } from "../shared/random-time.js";
import { serviceLaw } from "../shared/real-laws.js";
import { transformCost, transformOf } from "../shared/transform.js";
import { decayRoot } from "./transforms.js";

/** The mass of atoms that may go unlisted. It also covers the rounding where they are taken out of the transform. */
const ATOM_ERROR = 1e-12;
const MOST_ATOMS = 2e5;

export function delayCycleMoments(initial: MeanVariance, arrivals: Traffic | undefined): MeanVariance {
  if (!arrivals) return { mean: initial.mean, variance: initial.variance };
  const { rate, service } = arrivals;
  return passageOf(initial, { mean: rate * service.mean, variance: rate * service.moment(2) });
}

/** Its `atoms` are right only if the initial time has none above 0. Otherwise invert it by `delayCycleLaw`. */
export function delayCycle(initial: TailTransform, arrivals: Traffic | undefined, limit: WorkLimit): TailTransform {
  if (!arrivals) return initial;
  const { rate, service } = arrivals;
  const free = (z: Complex): Complex => freeShare(rate, service.pieces(), z);
  const image = (x: number): number => x * free(complex(-x)).re;
  const rise = (x: number): number => image(x * 1.001 + 1e-9 / service.mean) - image(x);
  const branch = decayRoot(rise, service, rate * service.mean, limit);
  const edge = Math.min(branch, initial.decay);
  return {
    tail(s) {
      const root = kendallRoot(rate, service.pieces(), s, -branch);
      return div(initial.tail(root), free(root));
    },
    cost: initial.cost + 10 * transformCost(service.pieces()),
    decay: edge === 0 ? 0 : image(edge),
    atoms: initial.atoms,
    ripplePeriod: shortestOf(initial.ripplePeriod, service.ripplePeriod),
    floor: Math.max(initial.floor, service.floor),
  };
}

export function shortestOf(...periods: (number | undefined)[]): number | undefined {
  const shortest = Math.min(...periods.map((period) => period ?? Infinity));
  return shortest < Infinity ? shortest : undefined;
}

/** The law of a delay cycle with these `moments`. Its atoms are listed, and only the rest is inverted. */
export function delayCycleLaw(initial: TailTransform, arrivals: Traffic, moments: MeanVariance, limit: WorkLimit): Law {
  const cycle = delayCycle(initial, arrivals, limit);
  if (initial.atoms.every(({ shift }) => shift === 0)) return invertedLaw({ ...cycle, ...moments }, limit);
  const [{ rate }, fixed] = [arrivals, arrivals.service.atoms()];
  // A cycle ends on an atom only if every service in it is an atom.
  const otherRate = rate * total(arrivals.service.pieces().map(({ weight, core }) => (core ? weight : 0)));
  const ofAtoms = (s: Complex): Complex =>
    transformOf(initial.atoms, kendallRoot(rate, fixed, add(s, complex(otherRate)), 0)).value;
  const share = otherRate > 0 ? ofAtoms(complex(0)).re : total(initial.atoms.map(({ weight }) => weight));
  const atoms = atomsOf(initial.atoms, arrivals, share, limit);
  const listed = serviceLaw({ dist: "pmf", values: [...atoms.keys()], probabilities: [...atoms.values()] });
  const rest: TailTransform = {
    ...cycle,
    tail: (s) => scale(sub(cycle.tail(s), div(sub(complex(share), ofAtoms(s)), s)), 1 / (1 - share)),
    cost: 2 * cycle.cost,
    decay: 0,
    atoms: [],
  };
  const parts = [[atoms.size > 0 ? share : 0, listed] as const];
  if (1 - share > ATOM_ERROR / 2) parts.push([1 - share, invertedLaw({ ...rest, ...moments }, limit)]);
  const widened = ({ value, error }: Value): Value => ({ value, error: error + 2 * ATOM_ERROR });
  const withErrors = (law: Law): Law => ({
    mean: () => rounded(moments.mean, 1e-11),
    variance: () => rounded(moments.variance, 1e-10),
    tail: (x) => widened(law.tail(x)),
    cdf: (x) => widened(law.cdf(x)),
    mass: (x) => widened(law.mass(x)),
    unrefined: () => withErrors(law.unrefined?.() ?? law),
  });
  return withErrors(mixtureLaw(parts));
}

/**
 * The atoms of a cycle, whose masses sum to `share`. One that starts with x ends at x + y with x / (x + y) times the
 * probability that the services of those who arrive in that time sum to y (Takács 1967, the ballot theorem).
 */
function atomsOf(initial: Pieces, { rate, service }: Traffic, share: number, limit: WorkLimit): Map<number, number> {
  const atoms = new Map<number, number>();
  const addTo = (masses: Map<number, number>, at: number, mass: number): void => {
    const key = Number(at.toPrecision(13));
    if (mass > 0) masses.set(key, (masses.get(key) ?? 0) + mass);
  };
  let sums = new Map([[0, 1]]);
  for (let arrived = 0, left = share; left > ATOM_ERROR; arrived++) {
    const terms = sums.size * (initial.length + service.atoms().length);
    if (terms === 0 || terms + atoms.size > MOST_ATOMS || arrived > MOST_ATOMS)
      throw new Unsolved("its law has too many jumps to list");
    limit.spend(1500 * terms, "listing the jumps of a law");
    const next = new Map<number, number>();
    for (const [y, chance] of sums) {
      for (const { weight, shift: x } of initial) {
        const ending = x > 0 ? (x / (x + y)) * poissonMass(arrived, rate * (x + y)) : Number(arrived === 0);
        addTo(atoms, x + y, weight * chance * ending);
        left -= weight * chance * ending;
      }
      for (const { weight, shift } of service.atoms()) addTo(next, y + shift, chance * weight);
    }
    sums = next;
  }
  return atoms;
}

/** 1 - rate × the transform of the service's tail. At z = 0 it is the share of time that the server is free. */
function freeShare(rate: number, service: Pieces, z: Complex): Complex {
  return sub(ONE, scale(transformOf(service, z).tail, rate));
}

/**
 * The only root right of `edge` of Kendall's equation z × `freeShare`(z) = s, by the secant method. Where a step would
 * cross `edge`, the contraction z - f(z) is used.
 */
function kendallRoot(rate: number, service: Pieces, s: Complex, edge: number): Complex {
  const f = (z: Complex): Complex => sub(mul(z, freeShare(rate, service, z)), s);
  let before = complex(Math.max(0, s.re) + rate, s.im);
  let atBefore = f(before);
  let z = sub(before, atBefore);
  for (let step = 0; step < 200; step++) {
    const value = f(z);
    const move = div(mul(value, sub(z, before)), sub(value, atBefore));
    if (abs(value) <= 1e-15 * abs(z)) return abs(move) < 1e-9 * abs(z) ? sub(z, move) : z;
    [before, atBefore] = [z, value];
    z = sub(z, z.re - move.re > edge ? move : value);
  }
  throw new Unsolved("the busy period's transform did not converge");
}
