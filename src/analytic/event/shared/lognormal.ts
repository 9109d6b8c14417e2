import { abs, arg, type Complex, complex, div, mul, ONE, polar, scale } from "../../../numerics/complex.js";
import type { Transform } from "./transform.js";

/**
 * The Laplace transforms of a lognormal time X, by the trapezoidal rule in log X. The path of integration is rotated
 * against the argument of `s`, so that the integrand decays in a strip around it.
 * With z = -sX it sums exp(z), exp(z) - 1 and exp(z) - 1 - z. This is the inner loop of every table, hence no objects.
 * The error is absolute: a tiny value needs the distribution's own transform, which cannot give the differences.
 */
export function ofLognormal(mean: number, cv: number, s: Complex): Transform {
  if (abs(s) * mean < 1e-100)
    return { value: ONE, tail: complex(mean), excess: complex((mean ** 2 * (1 + cv * cv)) / 2) };
  const sigma = Math.sqrt(Math.log1p(cv * cv));
  const strip = Math.min(1.5, 1.5 / sigma);
  const turn = -Math.max(-strip, Math.min(strip, arg(s) / sigma));
  const step = strip / 5.5;
  const ray = mul(s, polar(-mean / Math.sqrt(1 + cv * cv), sigma * turn));
  const sums = new Float64Array(6);
  for (let n = -Math.ceil(8.5 / step); n * step < 8.5 + 2 * sigma; n++) {
    const y = n * step;
    const size = Math.exp((turn * turn - y * y) / 2);
    const weightRe = size * Math.cos(y * turn);
    const weightIm = -size * Math.sin(y * turn);
    const stretch = Math.exp(sigma * y);
    const zRe = ray.re * stretch;
    const zIm = ray.im * stretch;
    let re = 0;
    let im = 0;
    const near = Math.abs(zRe) + Math.abs(zIm) < 0.25;
    if (near) {
      for (let k = 13; k > 1; k--) {
        const next = ((1 + re) * zRe - im * zIm) / k;
        im = ((1 + re) * zIm + im * zRe) / k;
        re = next;
      }
      const next = re * zRe - im * zIm;
      im = re * zIm + im * zRe;
      re = next;
    } else {
      const modulus = Math.exp(zRe);
      re = (zRe < -40 ? 0 : modulus * Math.cos(zIm)) - 1;
      im = zRe < -40 ? 0 : modulus * Math.sin(zIm);
    }
    for (let dropped = 0; dropped < 3; dropped++) {
      const linear = Number(dropped < 2) - Number(!near);
      const termRe = re + linear * zRe + Number(dropped === 0);
      const termIm = im + linear * zIm;
      sums[2 * dropped] += weightRe * termRe - weightIm * termIm;
      sums[2 * dropped + 1] += weightRe * termIm + weightIm * termRe;
    }
  }
  const sum = (dropped: number): Complex =>
    scale(complex(sums[2 * dropped], sums[2 * dropped + 1]), step / Math.sqrt(2 * Math.PI));
  return { value: sum(0), tail: div(sum(1), scale(s, -1)), excess: div(sum(2), mul(s, s)) };
}
