/** Polynomial interpolation at the Chebyshev points of an interval, in barycentric form (Berrut and Trefethen 2004). */
export class LagrangeBasis {
  /** They ascend, and include both ends. */
  readonly points: Float64Array;
  private readonly weights: Float64Array;

  constructor(from: number, to: number, degree: number) {
    this.points = Float64Array.from(
      { length: degree + 1 },
      (_, i) => from + (to - from) * Math.sin((Math.PI * i) / (2 * degree)) ** 2,
    );
    this.weights = this.points.map((_, i) => (i % 2 === 0 ? 1 : -1) * (i === 0 || i === degree ? 0.5 : 1));
  }

  /** The factors by which the values at the points give the value at x. */
  at(x: number, factors = new Float64Array(this.points.length)): Float64Array {
    const { points, weights } = this;
    let sum = 0;
    for (let i = 0; i < points.length; i++) {
      if (x === points[i]) return factors.fill(0).fill(1, i, i + 1);
      factors[i] = weights[i] / (x - points[i]);
      sum += factors[i];
    }
    for (let i = 0; i < points.length; i++) factors[i] /= sum;
    return factors;
  }

  /** The factors by which they give the derivative at x. */
  slopeAt(x: number): Float64Array {
    const { points, weights } = this;
    const slopes = new Float64Array(points.length);
    for (const [i, factor] of this.at(x).entries()) {
      for (let j = 0; j < points.length; j++) {
        if (j === i) continue;
        const term = (factor * weights[j]) / weights[i] / (points[i] - points[j]);
        slopes[j] += term;
        slopes[i] -= term;
      }
    }
    return slopes;
  }
}
