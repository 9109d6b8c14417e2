/** The polynomial through the values of a function at the nodes of a Gauss-Legendre rule on [0, 1]. */
import { lazyBy } from "./lazy.js";
import { dot } from "./matrix.js";
import { gaussLegendre, legendre, type QuadratureRule } from "./quadrature.js";

export interface GaussPolynomial extends QuadratureRule {
  at(values: Float64Array, x: number): number;
  /** An estimate of its distance from the function: the size of its last two Legendre coefficients. */
  error(values: Float64Array): number;
}

/** For so many nodes, at least 3. It is evaluated by the barycentric formula. */
export const gaussPolynomial = lazyBy((count: number): GaussPolynomial => {
  const { nodes, weights } = gaussLegendre(count);
  const barycentric = nodes.map((x, n) => (-1) ** n * Math.sqrt(x * (1 - x) * weights[n]));
  const [last, lastButOne] = [count - 1, count - 2].map((degree) =>
    nodes.map((x, n) => (2 * degree + 1) * weights[n] * legendre(degree, 1 - 2 * x).value),
  );
  return {
    nodes,
    weights,
    at(values, x) {
      let [sum, norm] = [0, 0];
      for (let n = 0; n < count; n++) {
        if (x === nodes[n]) return values[n];
        const weight = barycentric[n] / (x - nodes[n]);
        sum += weight * values[n];
        norm += weight;
      }
      return sum / norm;
    },
    error: (values) => Math.abs(dot(last, values)) + Math.abs(dot(lastButOne, values)),
  };
});
