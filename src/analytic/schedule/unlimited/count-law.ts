/**
 * The law of a count over an interval. At each instant it is the sum of a Poisson number of those who have arrived and a
 * binomial number of the backlog.
 */
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { averageOf, fitSum, type Panel, panelAt, termOf, valueAt } from "../../../numerics/piecewise.js";
import { total } from "../../../numerics/pmf/index.js";
import { gaussLegendre, integrate } from "../../../numerics/quadrature.js";
import { binomialMass, gammaAbove, gammaBelow, poissonMass } from "../../../numerics/special/gamma.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { constantLaw, tailLaw } from "../../shared/laws.js";
import { EXACT_ZERO, isExactZero, rounded } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";

/** Exact for the square of a panel's series. */
const RULE = gaussLegendre(13);
const TOLERANCE = 1e-9;
/** The binomial terms that are left out add up to less than this. */
const BINOMIAL_CUT = 1e-30;
/** So many pieces are integrated together. */
const PIECES = 50;

/** A probability for a Poisson count of this mean. */
type Chance = (count: number, mean: number) => number;

const TAIL: Chance = (count, mean) => (count < 0 ? 1 : gammaBelow(count + 1, mean));
const CDF: Chance = (count, mean) => (count < 0 ? 0 : gammaAbove(count + 1, mean));
const MASS: Chance = (count, mean) => (count < 0 || (mean === 0 && count > 0) ? 0 : poissonMass(count, mean));

export interface MeanCounts {
  readonly from: number;
  readonly to: number;
  /** The sum of each list of panels is the mean number of those who have arrived, and of those of the backlog. */
  readonly arrived: readonly Panel[];
  readonly left: readonly Panel[];
  readonly backlog: number;
  /** An error that all the panels have beside their own. */
  readonly cutOff: number;
}

export function countLaw({ from, to, backlog, cutOff, ...given }: MeanCounts, limit: WorkLimit): Law {
  const all = [...given.arrived, ...given.left];
  const overTime = (value: (panel: Panel) => number, panels: readonly Panel[]): number =>
    total(panels.map((panel) => value(panel) * (panel.to - panel.from))) / (to - from);
  const mean = rounded(Math.max(0, overTime(averageOf, all)), 1e-12, cutOff + overTime(({ error }) => error, all));
  if (isExactZero(mean)) return constantLaw(0);

  const summed = (panels: readonly Panel[]): Panel[] =>
    fitSum(panels.map(termOf), [from, to], () => Infinity, limit)[0];
  const sums = lazy(() => ({ both: summed(all), left: backlog > 0 ? summed(given.left) : [] }));
  const leftAt = (time: number): number => {
    const { left } = sums();
    return backlog > 0 ? Math.min(backlog, Math.max(0, valueAt(left[panelAt(left, time)], time))) : 0;
  };
  const variance = (): Value => {
    const spread = overTime(
      (panel) =>
        total(
          RULE.nodes.map((node, n) => {
            const time = panel.from + node * (panel.to - panel.from);
            return RULE.weights[n] * ((valueAt(panel, time) - mean.value) ** 2 - leftAt(time) ** 2 / (backlog || 1));
          }),
        ),
      sums().both,
    );
    const value = Math.max(0, mean.value + spread);
    return { value, error: mean.error * (3 + 8 * Math.sqrt(value)) };
  };

  /** No piece is wider than a few standard deviations of the count, so that no peak is overlooked. */
  const edges = lazy(() =>
    sums().both.flatMap((panel) => {
      const swing = total(panel.series.slice(1).map(Math.abs));
      const pieces = Math.ceil(swing / Math.sqrt(1 + Math.abs(panel.series[0])) / 2) || 1;
      return Array.from({ length: pieces }, (_, n) => panel.from + (n / pieces) * (panel.to - panel.from));
    }),
  );
  const chanceAt = (chance: Chance, count: number, time: number, shift: number): number => {
    const { both } = sums();
    const panel = both[panelAt(both, time)];
    const [moved, ofBacklog] = [shift * (panel.error + cutOff), leftAt(time)];
    const arrived = given.arrived.length > 0 ? Math.max(0, valueAt(panel, time) - ofBacklog + moved) : 0;
    if (backlog === 0) return chance(count, arrived);
    const left = Math.min(backlog, Math.max(0, ofBacklog + moved));
    const reach = 12 * Math.sqrt(left * (1 - left / backlog)) + 50;
    let sum = 0;
    for (let own = Math.max(0, Math.ceil(left - reach)); own <= Math.min(backlog, left + reach); own++) {
      limit.spend(400, "an integral");
      sum += binomialMass(own, backlog - own, left / backlog) * chance(count - own, arrived);
    }
    return sum;
  };
  const averaged = (chance: Chance): ((count: number) => Value) =>
    lazyBy((count: number) => {
      const at = (time: number, shift = 0): number => chanceAt(chance, count, time, shift);
      const points = [...edges(), to];
      let [sum, error] = [0, 0];
      for (let n = 0; n + 1 < points.length; n++) {
        const [start, width] = [points[n], points[n + 1] - points[n]];
        const changes = [0.01, 0.5, 0.99].map((share) => at(start + share * width, 1) - at(start + share * width, -1));
        error += width * Math.max(...changes.map(Math.abs));
      }
      // Digits below the error that the mean brings are not worth finding.
      const floor = error / (to - from) / TOLERANCE + 1e-290;
      for (let n = 0; n + 1 < points.length; n += PIECES) {
        const breaks = points.slice(n, n + PIECES + 1);
        const [start, end] = [breaks[0], breaks[breaks.length - 1]];
        const options = { breaks, tolerance: TOLERANCE, cost: 300 };
        sum += integrate((time) => at(time) + floor, start, end, limit, options) - floor * (end - start);
      }
      return rounded(
        Math.max(0, sum / (to - from)),
        TOLERANCE,
        2 * TOLERANCE * floor + (backlog > 50 ? BINOMIAL_CUT : 0),
      );
    });
  const [tail, cdf, mass] = [TAIL, CDF, MASS].map(averaged);
  return tailLaw({
    max: given.arrived.length > 0 ? Infinity : backlog,
    mean: () => mean,
    variance,
    tail: (x) => tail(Math.floor(x)),
    cdf: (x) => cdf(Math.floor(x)),
    mass: (x) => (Number.isInteger(x) ? mass(x) : EXACT_ZERO),
  });
}
