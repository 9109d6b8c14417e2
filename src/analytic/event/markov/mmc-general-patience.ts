/**
 * M/M/c+G: reneging with a patience of any law (Baccelli and Hébuterne 1981). The offered wait,
 * which a customer of unlimited patience would have, has a density proportional to exp(λ E[min(patience, x)] - cμx).
 * Customers whose patience outlasts it are served.
 */

import type { Distribution } from "../../../distributions/distribution.js";
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { total } from "../../../numerics/pmf/index.js";
import { gaussLegendre } from "../../../numerics/quadrature.js";
import { firstInteger } from "../../../numerics/roots.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { common } from "../../../scenario/model/classes.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { tailLaw } from "../../shared/laws.js";
import { plainSum, rounded } from "../../shared/values.js";
import type { Law, Solver, Value } from "../../solver.js";
import { constantPoissonRate, exponentialServiceRate } from "../shared/inputs.js";
import { lawOf, type Piece, type Pieces, RandomTime, UNDERFLOW_FLOOR } from "../shared/random-time.js";
import { erlangLossLaw } from "./birth-death-process.js";
import { type LongRunRates, markovSolution } from "./results.js";

const ACCURACY = 1e-8;
const CUT_OFF = 1e-40;
/** The most by which the logarithm of an integrand changes within a panel. */
const STEEPEST = 8;
/** The first panel of a piece, where its tail may be singular, as a share of the time over which things change. */
const NARROWEST = 1e-10;
const RULE = gaussLegendre(14);

interface PatienceQueue {
  readonly rate: number;
  readonly serviceRate: number;
  readonly servers: number;
  readonly patience: Distribution;
  readonly pieces: () => Pieces;
  readonly limit: WorkLimit;
}

/** An interval of offered waits for the quadrature. `meanStay` is E[min(patience, from)]. */
interface Panel {
  readonly from: number;
  readonly to: number;
  readonly meanStay: number;
}

export const offeredWait: Solver<EventModel> = {
  method: "density of the offered wait",
  accepts: ["poisson", "renewal", "classes", "fifo", "patience", "servers", "collisions"],
  solve(model, limit) {
    const { patience } = model.queue;
    const rate = constantPoissonRate(model);
    if (!patience || rate === undefined) return undefined;
    const serviceRate = exponentialServiceRate(model);
    if (!serviceRate) return undefined;
    const { work, pieces } = new RandomTime(common(patience));
    const system = { rate, serviceRate, servers: model.server.count, patience: work, pieces, limit };
    const solved = lazy(() => solveOfferedWait(system));
    return markovSolution(model, 1e6, {
      laws: { wait: () => solved().wait, delay: () => solved().delay },
      means: {
        queue: () => solved().queue(),
        system: () => plainSum(solved().queue(), rounded(solved().traffic.busy, ACCURACY)),
      },
      traffic: () => solved().traffic,
    });
  },
};

/** Gauss-Legendre quadrature. The panels are chosen so narrow that it is exact to rounding within one. */
function integral(f: (wait: number) => number, from: number, to: number): number {
  return (to - from) * RULE.nodes.reduce((sum, node, i) => sum + RULE.weights[i] * f(from + (to - from) * node), 0);
}

function meanStayAt({ patience, limit }: PatienceQueue, { from, meanStay }: Panel, wait: number): number {
  limit.spend(1e4, "integrating over the waits");
  return wait <= patience.min ? wait : meanStay + integral(patience.tail, from, wait);
}

function panelEnd({ rate, serviceRate, servers, patience, pieces }: PatienceQueue, from: number): number {
  const slope = (wait: number): number =>
    Math.max(serviceRate, Math.abs(rate * patience.tail(wait) - servers * serviceRate));
  const longest = STEEPEST / slope(from);
  let to = pieces().reduce((end, piece) => Math.min(end, smoothUntil(piece, from, longest)), from + longest);
  while (from >= patience.min && slope(to) * (to - from) > 1.5 * STEEPEST) to = (from + to) / 2;
  return to;
}

/** How far from `from` the tail of one piece is smooth enough for a single panel. */
function smoothUntil({ weight, shift, core }: Piece, from: number, longest: number): number {
  if (from < shift) return shift;
  const law = core && lawOf(core);
  const age = from - shift;
  if (!law || from >= shift + law.max || weight * law.tail(age) < CUT_OFF ** 2) return Infinity;
  const { max, mean, variance, tail, kinks = [] } = law;
  const nearStart = Math.max(age, NARROWEST * Math.min(mean, longest), Number.EPSILON * from);
  let width = Math.min(nearStart, Math.max(Math.sqrt(variance), Math.abs(age - mean) / 2) / 2);
  while (max === Infinity && tail(age + width) < tail(age) * Math.exp(-STEEPEST)) width /= 2;
  const edges = [max, ...kinks].map((edge) => shift + edge).filter((edge) => edge > from);
  return Math.min(from + Math.max(width, Number.EPSILON * from), ...edges);
}

/** Panels up to where nobody is served any more, and the greatest exponent of the density. */
function panelsOf(system: PatienceQueue): { panels: Panel[]; end: Panel; peak: number } {
  const { rate, serviceRate, servers, patience, limit } = system;
  const panels: Panel[] = [];
  for (let [from, meanStay, peak] = [0, 0, 0]; ; ) {
    limit.spend(1e6 + 100 * system.pieces().length, "integrating over the waits");
    const exponent = rate * meanStay - servers * serviceRate * from;
    peak = Math.max(peak, exponent);
    if (Math.min(patience.tail(from), Math.exp(exponent - peak)) < 1e-3 * CUT_OFF)
      return { panels, end: { from, to: Infinity, meanStay }, peak };
    const to = panelEnd(system, from);
    panels.push({ from, to, meanStay });
    [from, meanStay] = [to, meanStayAt(system, { from, to, meanStay }, to)];
  }
}

function solveOfferedWait(system: PatienceQueue): { wait: Law; delay: Law; queue(): Value; traffic: LongRunRates } {
  const { rate, serviceRate, servers, patience, limit } = system;
  const totalRate = servers * serviceRate;
  const { panels, end, peak } = panelsOf(system);
  const shares = erlangLossLaw(rate, serviceRate, servers - 1, limit);
  // All weights are relative to the larger of the atom at 0 and the peak of the density.
  const logHeight = Math.log(rate * (shares[servers - 1] ?? 0)) + peak;
  const [atom, height] = [Math.exp(-Math.max(0, logHeight)), Math.exp(Math.min(0, logHeight))];
  const density = (wait: number, meanStay: number): number => Math.exp(rate * meanStay - totalRate * wait - peak);
  const over = (
    panel: Panel,
    weight: (wait: number, meanStay: number) => number,
    from = panel.from,
    to = panel.to,
  ): number => {
    const integrand = (wait: number): number => {
      const meanStay = meanStayAt(system, panel, wait);
      return Math.exp(rate * (meanStay - panel.meanStay) - totalRate * (wait - panel.from)) * weight(wait, meanStay);
    };
    const scale = height * density(panel.from, panel.meanStay);
    return scale === 0 ? 0 : scale * integral(integrand, from, to);
  };
  const staying = (wait: number): number => patience.tail(wait);
  const offered = panels.map((panel) => over(panel, () => 1));
  const kept = panels.map((panel, i) => (panel.to <= patience.min ? offered[i] : over(panel, staying)));
  const beyondEnd = (height * density(end.from, end.meanStay)) / totalRate;
  const [all, served] = [atom + total(offered) + beyondEnd, atom + total(kept)];
  // What is cut off is a share of those who find all servers busy, however few they are.
  const cutOff = (CUT_OFF * (total(offered) + beyondEnd)) / all + UNDERFLOW_FLOOR;
  const near = (value: number): Value => rounded(value, ACCURACY, cutOff);

  const moment = lazyBy(
    (order: number) => total(panels.map((panel) => over(panel, (wait) => staying(wait) * wait ** order))) / served,
  );
  const panelAt = (time: number): number => firstInteger((i) => i >= panels.length || panels[i].to > time);
  const waitingAt = (time: number, i = panelAt(time)): number =>
    i < panels.length ? over(panels[i], staying, time) + total(kept.slice(i + 1)) : 0;
  const startedIn = (i: number, time: number): number =>
    over(panels[i], (wait) => staying(wait) * Math.exp(serviceRate * (wait - time)), panels[i].from, time);
  /** The weight of those in service as each panel begins. */
  const carried = lazy(() => {
    const weights = [atom];
    for (const [i, { from, to }] of panels.entries())
      weights.push(weights[i] * Math.exp(serviceRate * (from - to)) + startedIn(i, to));
    return weights;
  });
  const inServiceAt = (time: number, i = panelAt(time)): number =>
    carried()[i] * Math.exp(serviceRate * ((panels[i] ?? end).from - time)) +
    (i < panels.length ? startedIn(i, time) : 0);
  const timeLaw = (service: number, left: (time: number) => number): Law =>
    tailLaw({
      max: service === 0 ? patience.max : Infinity,
      mean: () => near(moment(1) + service),
      variance: () => ({
        value: moment(2) - moment(1) ** 2 + service ** 2,
        error: near(moment(2) + service ** 2).error,
      }),
      tail: (time) => near(left(time) / served),
    });

  const traffic: LongRunRates = {
    offered: rate,
    abandoned: (rate * (total(offered.map((weight, i) => weight - kept[i])) + beyondEnd)) / all,
    served: (rate * served) / all,
    busy: (rate * served) / all / serviceRate,
    asleep: (atom * shares[0]) / all,
    // The share that reneges is found as a difference, in the panels where patience can run out.
    cutOff: cutOff + (1e-12 * total(offered.filter((_, i) => panels[i].to > patience.min))) / all,
  };
  const queue = (): Value =>
    near(
      (rate * (total(panels.map((panel) => over(panel, (_, meanStay) => meanStay))) + beyondEnd * end.meanStay)) / all,
    );
  const delay = timeLaw(1 / serviceRate, (time) => waitingAt(time) + inServiceAt(time));
  return { wait: timeLaw(0, waitingAt), delay, queue, traffic };
}
