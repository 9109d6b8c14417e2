/** Laws built from other laws, or from a few numbers. */
import { distribution } from "../../../distributions/index.js";
import { mixtureLaw, pmfLaw, tailLaw } from "../../shared/laws.js";
import { product, rounded, ZERO } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";

/** A time this close to a lattice point, relatively, lies on it. */
const ON_LATTICE = 1e-13;

/** The law of `factor` × X + `shift`, for a real X. */
export function scaledLaw(law: Law, factor: number, shift = 0): Law {
  if (factor === 1 && shift === 0) return law;
  const back = (x: number): number => (Math.abs(x - shift) <= ON_LATTICE * shift ? 0 : (x - shift) / factor);
  return {
    mean: () => ({ value: factor * law.mean().value + shift, error: factor * law.mean().error }),
    variance: () => product(law.variance(), rounded(factor ** 2)),
    tail: (x) => law.tail(back(x)),
    cdf: (x) => law.cdf(back(x)),
    mass: (x) => law.mass(back(x)),
  };
}

/** `time` in ticks, and a whole number if it misses one by rounding alone. */
export function inTicks(time: number, tick: number): number {
  const ticks = time / tick;
  return Math.abs(ticks - Math.round(ticks)) <= ON_LATTICE * ticks ? Math.round(ticks) : ticks;
}

/** The law of `tick` times a whole number. */
export function onLattice(ticks: Law, tick: number): Law {
  return {
    ...scaledLaw(ticks, tick),
    tail: (x) => ticks.tail(inTicks(x, tick)),
    cdf: (x) => ticks.cdf(inTicks(x, tick)),
    mass: (x) => ticks.mass(inTicks(x, tick)),
  };
}

export function erlangLaw(phases: number, rate: number): Law {
  const law = distribution({ dist: "gamma", shape: phases, mean: phases / rate });
  return tailLaw({
    mean: () => rounded(law.mean),
    variance: () => rounded(law.variance),
    tail: (x) => rounded(law.tail(x), 1e-11),
    mass: () => ZERO,
  });
}

/** The sum of two exponential times, whose rates may be as close as they like. `near` gives a figure its error. */
export function twoPhaseLaw(one: number, other: number, near: (value: number) => Value): Law {
  const [slow, apart] = [Math.min(one, other), Math.abs(one - other)];
  return tailLaw({
    mean: () => near(1 / one + 1 / other),
    variance: () => near(one ** -2 + other ** -2),
    tail: (x) => near(Math.exp(-slow * x) * (1 + slow * (apart === 0 ? x : -Math.expm1(-apart * x) / apart))),
    mass: () => ZERO,
  });
}

/** 0 or 1, with these chances. */
export function indicatorLaw(zero: number, one: number, relativeError = 1e-11): Law {
  return pmfLaw([zero, one], { relativeError, max: 1 });
}

/** The masses `head`, then `rest` in all, falling by the factor exp(-`decay`) a step. */
export function geometricBeyond(head: ArrayLike<number>, rest: number, decay: number, accuracy: number): Law {
  const start = head.length;
  const stop = -Math.expm1(-decay);
  const left = (steps: number): Value =>
    rounded(steps === 0 ? 1 : Math.exp(-decay * steps), accuracy * (1 + Math.min(700, decay * steps || 0)));
  const geometric = tailLaw({
    min: start,
    mean: () => rounded(start + Math.exp(-decay) / stop, accuracy),
    variance: () => rounded(Math.exp(-decay) / stop ** 2, accuracy),
    tail: (x) => left(Math.floor(x) - start + 1),
    cdf: (x) => rounded(-Math.expm1(-decay * (Math.floor(x) - start + 1)), accuracy),
    mass: (x) => (Number.isInteger(x) ? product(left(x - start), rounded(stop)) : ZERO),
  });
  const listed = Array.from(head).reduce((sum, mass) => sum + mass, 0);
  const body = pmfLaw(
    Float64Array.from(head, (mass) => mass / listed),
    { relativeError: accuracy, max: Math.max(0, start - 1) },
  );
  return mixtureLaw([
    [listed, body],
    [rest, geometric],
  ]);
}
