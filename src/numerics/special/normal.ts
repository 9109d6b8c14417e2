import { gammaAbove } from "./gamma.js";

/** P(Z > z) for a standard normal Z. */
export function normalTail(z: number): number {
  const x = z * Math.SQRT1_2;
  return x < 0 ? 1 - normalTail(-z) : gammaAbove(0.5, x * x) / 2;
}

export function normalDensity(z: number): number {
  return Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);
}
