import { gammaAbove } from "./gamma.js";

export function erfc(x: number): number {
  return x < 0 ? 2 - erfc(-x) : gammaAbove(0.5, x * x);
}

/** P(Z > z) for a standard normal Z. */
export function normalTail(z: number): number {
  return erfc(z * Math.SQRT1_2) / 2;
}
