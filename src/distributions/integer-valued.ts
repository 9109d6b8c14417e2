/** What the integer-valued families share: sampling from an alias table, and listing the pmf. */
import { type Complex, exp, ONE, scale } from "../numerics/complex.js";
import { firstInteger } from "../numerics/roots.js";
import { DOUBLE_LIMIT, Unsolved, WorkLimit } from "../numerics/work-limit.js";
import { AliasTable } from "./alias.js";
import type { Distribution, Random, Sampler } from "./distribution.js";
import { samplerOf } from "./single-draws.js";

/** The most values for which an alias table is quick to build and stays in the cache. */
const TABLE_LIMIT = 8192;
/** The mass that a table may leave out: no run is long enough to miss it. */
const NEVER_DRAWN = 1e-20;
/** The longest pmf that is listed. It leaves memory for the several arrays of that length which a solver then needs. */
const MOST_VALUES = DOUBLE_LIMIT / 10;
/** The cost of evaluating one probability, in operations of the work limit. */
const MASS_COST = 60;

/** An integer-valued family. `mass` is called only within the support, and `tail` only below its upper end. */
interface IntegerFamily
  extends Omit<Distribution, "integerValued" | "tailIndex" | "indexAtZero" | "pmf" | "phaseType" | "sampler"> {
  /** One draw, for when the law is too wide for a table. */
  draw(random: Random): number;
  /** A faster sampler for that case, which adds `shift` to each draw. */
  drawBlock?(random: Random, shift: number): Sampler;
}

export function integerDistribution({ draw, drawBlock, ...family }: IntegerFamily): Distribution {
  const { min, max } = family;
  const mass = (x: number): number => (Number.isInteger(x) && x >= min && x <= max ? family.mass(x) : 0);
  const tail = (x: number): number => (x < min ? 1 : x >= max ? 0 : family.tail(Math.floor(x)));
  let table: AliasTable | undefined;
  const shiftedSampler = (random: Random, shift: number): Sampler => {
    table ??= aliasTableFor({ mass, tail }, min);
    return table?.sampler(random, shift) ?? drawBlock?.(random, shift) ?? samplerOf(() => draw(random) + shift);
  };
  return {
    ...family,
    integerValued: true,
    tailIndex: Infinity,
    indexAtZero: Infinity,
    mass,
    tail,
    pmf: (cutOff, limit) => tabulatePmf({ mass, tail, min }, cutOff, limit),
    phaseType: () => undefined,
    sampler: (random) => shiftedSampler(random, 0),
    shiftedSampler,
  };
}

type Masses = Pick<Distribution, "mass" | "tail">;

/** An alias table for an integer-valued X given X >= `least`; undefined if that takes too many values. */
export function aliasTableFor(law: Masses, least: number): AliasTable | undefined {
  const negligible = NEVER_DRAWN * law.tail(least - 1);
  const last = firstInteger((n) => law.tail(least + n) <= negligible, TABLE_LIMIT - 1);
  if (last === Infinity) return undefined;
  const values = Array.from({ length: last + 1 }, (_, n) => least + n);
  return new AliasTable(values, values.map(law.mass));
}

/** The pmf of an integer-valued distribution, until the mass beyond is at most `cutOff`. */
export function tabulatePmf(
  law: Masses & Pick<Distribution, "min">,
  cutOff: number,
  limit = new WorkLimit(),
): Float64Array {
  const last = firstInteger((n) => law.tail(n) <= cutOff, MOST_VALUES);
  if (last === Infinity) throw new Unsolved("a distribution has too many values to list");
  limit.spend(last + MASS_COST * Math.max(0, last - law.min), "listing a distribution");
  const masses = new Float64Array(last + 1);
  for (let n = law.min; n <= last; n++) masses[n] = law.mass(n);
  return masses;
}

export function noPmf(): never {
  throw new Unsolved("a distribution has values that are not integers");
}

/**
 * exp(-s time), the Laplace-Stieltjes transform of a constant. It also holds at s = Infinity, which stands for z = 0.
 */
export function discount(s: Complex, time: number): Complex {
  return time === 0 ? ONE : exp(scale(s, -time));
}
