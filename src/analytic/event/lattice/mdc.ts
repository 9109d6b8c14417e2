/**
 * M/D/1, M/D/c and Ek/D/c. The queue is observed once every service time (Crommelin 1932), and the waits are those of
 * Franx (2001): sums of positive terms, exact at every kink. With one server, any service time on a lattice is treated
 * as a group of one-tick services.
 */

import { lazy, lazyBy } from "../../../numerics/lazy.js";
import {
  capped,
  compound,
  convolve,
  cumulative,
  pmfMoment,
  shiftPmf,
  tails,
  total,
  trim,
} from "../../../numerics/pmf/index.js";
import { poissonMass } from "../../../numerics/special/gamma.js";
import { reflectedWalk } from "../../../numerics/structured/reflected-walk.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { type Moments, pmfLaw, scaledLaw, tailLaw } from "../../shared/laws.js";
import { type MeanVariance, sumOf } from "../../shared/mean-variance.js";
import { type NamedResults, solutionOf } from "../../shared/solution.js";
import { EXACT_ZERO, rounded } from "../../shared/values.js";
import type { Law, Solver, Value } from "../../solver.js";
import { mg1Moments } from "../mg1/pollaczek-khinchine.js";
import { poissonWindow } from "../shared/counts.js";
import { constantPoissonRate, gapOf, groupOf, serviceTimeOf } from "../shared/inputs.js";
import { LIST_CUT, LIST_FLOOR, type RandomTime, UNDERFLOW_FLOOR } from "../shared/random-time.js";
import { inTicks } from "../shared/real-laws.js";
import { Lattice } from "./lattice.js";

const ACCURACY = 1e-9;
/** For services of more ticks than this, the Pollaczek-Khinchine transform is tried first. */
const MANY_TICKS = 300;

export const crommelin: Solver<EventModel> = {
  method: "constant steps of service (Crommelin, Franx)",
  accepts: ["poisson", "renewal", "classes", SIZE_BLIND, "groups", "servers"],
  solve(model, limit) {
    const [rate, service] = [constantPoissonRate(model), serviceTimeOf(model)];
    if (!rate || !service?.isDiscrete || (model.server.count > 1 && service.variance > 0)) return undefined;
    const lattice = new Lattice(model, [service], limit);
    const cost = service.moment(2) / service.mean > MANY_TICKS * lattice.tick ? 1e6 : 1e4;
    return solutionOf(model, cost, resultsOf(model, rate, service, lattice));
  },
};

/** Ek/D/c. The servers take turns, so each gets every (k c)-th event of a Poisson process, just as in M/D/kc. */
export const erlangToConstant: Solver<EventModel> = {
  method: "Erlang gaps as more servers (Crommelin, Franx)",
  accepts: ["renewal", "classes", SIZE_BLIND, "servers"],
  solve(model, limit) {
    const [gap, service] = [gapOf(model), serviceTimeOf(model)];
    const phases = gap?.work.phaseType();
    if (!gap || service?.variance !== 0 || !phases || phases.length < 2 || phases[0].start < 1) return undefined;
    // Among the laws with so many phases, the Erlang alone has the least variance (Aldous and Shepp 1987).
    if (Math.abs((phases.length * gap.variance) / gap.mean ** 2 - 1) > 1e-13) return undefined;
    const poisson = { ...model, server: { ...model.server, count: phases.length * model.server.count } };
    const { wait, delay } =
      resultsOf(poisson, phases.length / gap.mean, service, new Lattice(model, [service], limit)).laws ?? {};
    return solutionOf(model, 1e4, {
      laws: { wait, delay },
      little: { gives: "counts", throughput: () => rounded(1 / gap.mean) },
    });
  },
};

function resultsOf(model: EventModel, rate: number, service: RandomTime, lattice: Lattice): NamedResults {
  const { tick, limit } = lattice;
  const { count: servers } = model.server;
  const group = groupOf(model);
  // At ample servers every wait rests on the rare step that brings more customers than servers, so the lists reach beyond it.
  const rarity = servers > 1 && !model.group ? 1e10 * poissonMass(servers + 1, rate * service.mean) : 1;
  const cut = Math.max(LIST_CUT * Math.min(1, rarity), UNDERFLOW_FLOOR);
  const floor = LIST_FLOOR * (cut / LIST_CUT);
  const own = (): Float64Array => lattice.pmf(service);
  const brought = lazy(() => compound(group.sizes() ?? [0, 1], own(), limit, LIST_CUT));
  const arriving = (ticks: number): Float64Array => compoundPoisson(rate * tick * ticks, brought(), cut, limit);
  const waiting = lazy(() => reflectedWalk(arriving(1), servers, cut, limit));
  const ahead = lazy(() => compound(group.ahead(), own(), limit, LIST_CUT));
  const slack = 1 - (rate * group.factorial[0] * service.mean) / servers;

  /** The time until the servers reach the place that lies `extra` ticks of work behind the queue. */
  const timeLaw = (extra: Float64Array, moments: Required<Moments>): Law => {
    const sums = lazy(() => {
      const masses = convolve(waiting(), extra, limit);
      return { above: tails(masses), upTo: cumulative(masses) };
    });
    const arrivingIn = lazyBy(arriving);
    const read = (x: number, side: "above" | "upTo"): Value => {
      const ticks = inTicks(x, tick);
      const next = Math.floor(ticks) + 1;
      const table = sums()[side];
      const [before, after] = side === "above" ? [1, 0] : [0, 1];
      const at = (k: number): number => (k < 0 ? before : (table[k] ?? after));
      const arrivals = arrivingIn(next - ticks);
      limit.spend(20 * arrivals.length, "reading the law of the wait");
      const value = total(arrivals.map((mass, k) => mass * at(next * servers - 1 - k)));
      return rounded(value, ACCURACY, floor);
    };
    const mass = (x: number): Value => {
      const ticks = inTicks(x, tick);
      if (!Number.isInteger(ticks)) return EXACT_ZERO;
      if (servers === 1) return rounded(slack * (extra[ticks] ?? 0));
      const free = present().subarray(0, servers);
      // Whoever takes over from a customer already in service starts between two multiples of the tick.
      const value = total(
        free.map((chance, others) => chance * total(extra.subarray(ticks * servers, (ticks + 1) * servers - others))),
      );
      return ticks * servers < extra.length ? rounded(value, ACCURACY, floor) : EXACT_ZERO;
    };
    return tailLaw({
      tail: (x) => read(x, "above"),
      cdf: (x) => read(x, "upTo"),
      mass,
      ...moments,
    });
  };
  const present = lazy(() => convolve(waiting(), arriving(1), limit));

  if (servers === 1) {
    const { work, wait } = mg1Moments(rate, service, group);
    const lawOf = (extra: Float64Array, { mean, variance }: MeanVariance): Law =>
      timeLaw(extra, { mean: () => rounded(mean, ACCURACY), variance: () => rounded(variance, ACCURACY) });
    return {
      laws: {
        wait: () => lawOf(ahead(), wait),
        delay: () => lawOf(convolve(ahead(), own(), limit), sumOf(wait, service)),
        work: () => scaledLaw(lawOf(Float64Array.of(1), work), service.speed),
        workFound: () => scaledLaw(lawOf(ahead(), wait), service.speed),
      },
    };
  }
  const flow = rate * group.factorial[0];
  const meanWait = (): number => pmfMoment(waiting()) / flow;
  // Without groups, those who wait are the Poisson arrivals during one wait (Haji and Newell 1971).
  const variance = (): Value => {
    if (model.group) throw new Unsolved("the variance of the wait of groups at several servers has no closed form");
    const square = total(waiting().map((mass, k) => mass * k * (k - 1))) / flow ** 2;
    return rounded(square - meanWait() ** 2, ACCURACY, floor / flow ** 2);
  };
  const mean = (): Value => rounded(meanWait(), ACCURACY, floor / flow);
  const wait = lazy(() => timeLaw(ahead(), { mean, variance }));
  const counted = (masses: Float64Array, max?: number): Law =>
    pmfLaw(masses, { relativeError: ACCURACY, absoluteError: floor, max });
  return {
    laws: {
      wait,
      delay: () => scaledLaw(wait(), 1, service.mean),
      queue: () => counted(waiting()),
      system: () => counted(present()),
      found: () => counted(convolve(present(), ahead(), limit)),
      serving: () => counted(capped(present(), servers), servers),
    },
    means: { system: () => flow * (meanWait() + service.mean) },
    accuracy: ACCURACY,
  };
}

/** The total of a Poisson number of draws from `size`. */
function compoundPoisson(mean: number, size: Float64Array, cut: number, limit: WorkLimit): Float64Array {
  const { first: from, masses: terms } = poissonWindow(mean, Infinity, limit);
  const draws = shiftPmf(trim(terms, cut), from);
  if (size.length === 2 && size[0] === 0) return draws;
  if (from > 0 || draws[0] < 1e-200) return compound(draws, size, limit, cut);
  // Panjer's (1981) recursion, until the mean is passed and a full span of terms is negligible.
  const values = [...size.keys()].filter((value) => value > 0 && size[value] > 0);
  const masses = [Math.exp(-mean * total(size.subarray(1)))];
  for (let k = 1, last = 0, centre = mean * pmfMoment(size); k - last <= size.length || k < centre; k++) {
    limit.spend(4 * values.length + 20, "adding up the work that arrives");
    let sum = 0;
    for (let i = 0; i < values.length && values[i] <= k; i++)
      sum += values[i] * size[values[i]] * masses[k - values[i]];
    masses.push((mean * sum) / k);
    if (masses[k] > cut) last = k;
  }
  return trim(Float64Array.from(masses), cut);
}
