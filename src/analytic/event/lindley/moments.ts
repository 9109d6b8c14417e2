/** The moments of the wait W, and of the idle time I = max(0, -U - W) that follows a customer's service. */
import { lazyBy } from "../../../numerics/lazy.js";
import { integral, type Panel, valueAt } from "../../../numerics/piecewise.js";
import { total } from "../../../numerics/pmf/index.js";
import { EXACT_ZERO, INFINITE, product, rounded, varianceFrom, weightedSum } from "../../shared/values.js";
import type { Value } from "../../solver.js";
import { expectation } from "../shared/expectation.js";
import type { Mesh } from "./mesh.js";
import { constantPanel, type Tail } from "./tails.js";
import type { Walk } from "./walk.js";

export class Moments {
  constructor(
    private readonly walk: Walk,
    private readonly mesh: Mesh,
  ) {}

  /** E[W^`order`], for order 1 or 2. */
  readonly wait = lazyBy((order: number): Value => {
    const { serviceTime, gapTime, rises, waitNoise, unresolved, meanRise } = this.walk;
    if (!rises) return EXACT_ZERO;
    if (serviceTime.work.tailIndex <= order + 1) return INFINITE;
    const power = (x: number): number => order * x ** (order - 1);
    const within = this.mesh.estimate((wait) =>
      total(this.mesh.cells.map(({ from, to }) => wait.integral(from, to, power))),
    );
    const ripple = total(this.mesh.rippled.map(({ from, to, error }) => error * (to ** order - from ** order)));
    const beyond = this.walk.beyondReach(order);
    const direct = {
      value: within.value + beyond.value,
      error: within.error + 2 * waitNoise * within.value + ripple + beyond.error + unresolved * meanRise ** order,
    };
    // A figure that is all rounding is given as 0.
    if (direct.value < direct.error) return { value: 0, error: direct.value + direct.error };
    if (serviceTime.decay > 0 || gapTime.work.tailIndex <= order + 1) return direct;
    const balanced = this.fromIdle(order);
    return balanced.error < direct.error ? balanced : direct;
  });

  /**
   * From the next power of W' - I = W + U (Marshall 1968). It cancels at a low load, but it does not depend on the far
   * end of a heavy tail.
   */
  private fromIdle(order: number): Value {
    const { serviceTime, gapTime, drift } = this.walk;
    const term = (weight: number, ofService: number, ofGap: number): [number, Value] => [
      weight,
      rounded(serviceTime.moment(ofService) * gapTime.moment(ofGap)),
    ];
    const square = weightedSum([term(1, 2, 0), term(-2, 1, 1), term(1, 0, 2)]);
    const cube = (): [number, Value][] => [term(1, 3, 0), term(-3, 2, 1), term(3, 1, 2), term(-1, 0, 3)];
    const sum = weightedSum(
      order === 1
        ? [
            [1, square],
            [-1, this.idle(2)],
          ]
        : [...cube(), [3, product(this.wait(1), square)], [1, this.idle(3)]],
    );
    return weightedSum([[1 / ((order + 1) * drift), sum]]);
  }

  /** E[I^`order`], for order 2 or 3: `order`! times the integral of P(-U > v) against a repeated integral of P(W <= v). */
  readonly idle = lazyBy((order: number): Value => {
    const { fall, gap, gapTime, limit } = this.walk;
    if (gapTime.work.tailIndex <= order) return INFINITE;
    const within = this.mesh.estimate((wait: Tail): number => {
      let panels = wait.complement().panels.slice(0, -1);
      // Panels that double in width keep the digits of a power tail.
      for (let from = wait.end; from < fall.end; from += from || gap.mean)
        panels.push(constantPanel(from, from + (from || gap.mean), 1));
      for (let times = 2; times <= order; times++) panels = integrated(panels, times);
      return total(panels.map((panel) => fall.integral(panel.from, panel.to, (v) => valueAt(panel, v))));
    });
    const ripple = total(this.mesh.rippled.map(({ from, to, error }) => error * (to - from) * fall.at(from)));
    const { end } = gap.whole;
    const beyond = expectation(gapTime.pieces(), (x) => x ** order - end ** order, limit, {
      from: end,
      tolerance: 1e-10,
    });
    return {
      value: within.value + beyond,
      error: within.error + order * ripple * gap.mean ** (order - 1) + 1e-9 * beyond,
    };
  });
}

/** `factor` times the integral from the start of the first panel. */
function integrated(panels: readonly Panel[], factor: number): Panel[] {
  let before = 0;
  return panels.map((panel) => {
    const area = integral({ ...panel, series: panel.series.map((term) => factor * term) }, before);
    before = valueAt(area, area.to);
    return area;
  });
}

export function varianceOf(mean: Value, second: Value): Value {
  return second.value === Infinity ? INFINITE : varianceFrom(mean, second);
}
