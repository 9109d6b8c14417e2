import { mul } from "../numerics/complex.js";
import type { Distribution } from "./distribution.js";
import { discount, noPmf, tabulatePmf } from "./integer-valued.js";
import { ofSum } from "./moments.js";

/** `max` is the new upper end, for when it is known with less rounding than the sum has. */
export function shifted(base: Distribution, shift: number, max = base.max + shift): Distribution {
  if (shift === 0) return base;
  const integerValued = base.integerValued && Number.isInteger(shift);
  // With a fractional shift, (n + shift) - shift may differ from the integer n by a rounding error.
  const unshift = (x: number): number => (Math.round(x - shift) + shift === x ? Math.round(x - shift) : x - shift);
  const law: Distribution = {
    mean: base.mean + shift,
    variance: base.variance,
    min: base.min + shift,
    max,
    integerValued,
    decay: base.decay,
    tailIndex: base.tailIndex,
    indexAtZero: Infinity,
    moment: ofSum(base.moment, (order) => shift ** order),
    mass: (x) => base.mass(unshift(x)),
    tail: (x) => (x >= max ? 0 : base.tail(unshift(x))),
    pmf: integerValued ? (cutOff, limit) => tabulatePmf(law, cutOff, limit) : noPmf,
    transform: (s) => mul(base.transform(s), discount(s, shift)),
    phaseType: () => undefined,
    sampler(random) {
      if (base.shiftedSampler) return base.shiftedSampler(random, shift);
      const fill = base.sampler(random);
      return (block) => {
        fill(block);
        for (let i = 0; i < block.length; i++) block[i] += shift;
      };
    },
  };
  return law;
}
