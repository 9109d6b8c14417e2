/**
 * M/G/1 with unlimited capacity, by the Pollaczek-Khinchine formulas. It may have batch arrivals (M^X/G/1) or
 * vacations: an N-policy, a T-policy, set-up and shutdown.
 */

import { distribution } from "../../../distributions/index.js";
import { type MomentFunction, ofSum } from "../../../distributions/moments.js";
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import type { WorkLimit } from "../../../numerics/work-limit.js";
import { SIZE_BLIND } from "../../../scenario/model/disciplines.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { pmfLaw, scaledLaw } from "../../shared/laws.js";
import { compoundOf, type MeanVariance, mixtureOf, passageOf, sumOf } from "../../shared/mean-variance.js";
import { type NamedResults, solutionOf } from "../../shared/solution.js";
import { product, rounded } from "../../shared/values.js";
import type { Law, Solver } from "../../solver.js";
import { truncated } from "../shared/counts.js";
import { constantPoissonRate, type GroupSize, groupOf, serviceTimeOf } from "../shared/inputs.js";
import { invertedLaw } from "../shared/inversion.js";
import { LIST_FLOOR, type RandomTime } from "../shared/random-time.js";
import { erlangLaw, indicatorLaw, onLattice } from "../shared/real-laws.js";
import { mg1CountLaw, mg1Counts } from "./counts.js";
import { delayCycleLaw } from "./delay-cycle.js";
import { cycleMoments, withMoments, workMoments } from "./higher-moments.js";
import { borelLaw, interdepartureLaw } from "./periods.js";
import { Mg1Transforms, NO_TIME, thenServed } from "./transforms.js";
import { type Accumulated, accumulatedVariance, vacationOf } from "./vacations.js";

export const pollaczekKhinchine: Solver<EventModel> = {
  method: "M/GI/1 (Pollaczek-Khinchine)",
  accepts: [
    ["poisson", "renewal", "groups", "classes"],
    SIZE_BLIND,
    ["activation", "activationTimer", "setup", "shutdown"],
  ],
  solve(model, limit) {
    if (model.group && model.server.activation) return undefined;
    const [rate, service] = [constantPoissonRate(model), serviceTimeOf(model)];
    if (!rate || !service) return undefined;
    return solutionOf(model, 2e4, resultsOf(model, rate, service, limit));
  },
};

/** The Pollaczek-Khinchine moments of the work present, in time, and of the wait under FIFO, without vacations. */
export function mg1Moments(
  rate: number,
  service: RandomTime,
  group: GroupSize,
): { work: MeanVariance; wait: MeanVariance } {
  const [size, pairs, triples] = group.factorial;
  const [first, second, third] = [1, 2, 3].map((order) => service.moment(order));
  const slack = 1 - rate * size * first;
  const mean = (rate * (size * second + pairs * first ** 2)) / (2 * slack);
  const variance =
    mean ** 2 + (rate * (size * third + (pairs && 3 * pairs * first * second) + triples * first ** 3)) / (3 * slack);
  const ahead = pairs / (2 * size);
  const membersAhead = { mean: ahead, variance: triples / (3 * size) + ahead - ahead ** 2 };
  const work = { mean, variance };
  return { work, wait: sumOf(work, compoundOf(membersAhead, service)) };
}

function resultsOf(model: EventModel, rate: number, service: RandomTime, limit: WorkLimit): NamedResults {
  const { activation } = model.server;
  const group = groupOf(model);
  const [size, pairs] = group.factorial;
  const load = rate * size * service.mean;
  const plain = mg1Moments(rate, service, group);
  const vacation = lazy(() => vacationOf(activation ?? { n: 1 }, rate, limit));
  const grouped: Accumulated = {
    mean: size,
    extra: group.extra,
    pairs,
    counts: (maxLength) => truncated(group.sizes() as Float64Array, maxLength),
  };
  const starting = (): Accumulated => (model.group ? grouped : vacation().starting);
  // Fuhrmann and Cooper (1985): the queue is that of a server without vacations, plus this many on average.
  const vacationTerm = (): number => (activation ? starting().pairs / (2 * starting().mean) : 0);
  const meanWait = (): number => plain.wait.mean + vacationTerm() / rate;
  const idle = (): number => starting().mean / (rate * size);
  const cycle = (): number => idle() / (1 - load);
  const busy = (): MeanVariance => {
    const first = { mean: starting().mean, variance: accumulatedVariance(starting()).value };
    const inflow = compoundOf({ mean: rate * size, variance: rate * (size + group.factorial[1]) }, service);
    return passageOf(compoundOf(first, service), inflow);
  };

  const n = threshold(model);
  const alwaysOn = n === 1;
  const single = alwaysOn && !model.group;
  const transforms = new Mg1Transforms(rate, service, group, limit);
  const waitMoments = (): MeanVariance =>
    alwaysOn ? plain.wait : withThreshold(plain.wait, n as number, rate, service);
  const wait = lazy(() => ({
    ...(alwaysOn ? transforms.wait() : transforms.waitWithThreshold(n as number)),
    ...waitMoments(),
  }));
  const ofWait = workMoments({ rate, service });
  const ifSingle = (law: Law, moments: MomentFunction): Law => (single ? withMoments(law, moments) : law);
  const work = lazy(() =>
    scaledLaw(ifSingle(invertedLaw({ ...transforms.work(), ...plain.work }, limit), ofWait), service.speed),
  );
  const lists = lazyBy((maxLength: number) =>
    mg1Counts({ rate, load, service, sizes: group.sizes, starting: starting() }, maxLength, limit),
  );
  const means = {
    system: () => rate * size * (meanWait() + service.mean),
    queue: () => rate * size * meanWait(),
    found: () => rate * size * (plain.wait.mean + service.mean) + vacationTerm() + pairs / (2 * size),
  };
  // The variance of a count rests on the third moments of these times, and no list can show that they are infinite.
  const pauses = [activation?.setup, activation?.shutdown].flatMap((pause) => (pause ? [distribution(pause)] : []));
  const isHeavy = [service.work, ...pauses].some(({ tailIndex }) => tailIndex <= 3);
  const counted = (name: keyof typeof means) => (): Law => ({
    ...mg1CountLaw(lists, name, model.group ? LIST_FLOOR : service.floor, () => rounded(means[name](), 1e-11)),
    ...(isHeavy && { variance: () => rounded(Infinity) }),
  });
  const meanWork = (): number => service.speed * (plain.work.mean + vacationTerm() * service.mean);
  const systemVariance = (): number =>
    rate ** 2 * (plain.wait.variance + service.variance) +
    rate * (plain.wait.mean + service.mean) +
    ((n as number) ** 2 - 1) / 12;
  // A member with no work may be gone before the next of its group arrives.
  const findsWholeGroup = !model.group || service.work.mass(0) === 0;
  const fixedStart = n !== undefined && !model.group;
  return {
    laws: {
      system: counted("system"),
      queue: counted("queue"),
      found: findsWholeGroup && counted("found"),
      serving: () => indicatorLaw(1 - load, load),
      wait: n !== undefined && (() => ifSingle(invertedLaw(wait(), limit), ofWait)),
      delay: n !== undefined && (() => ifSingle(invertedLaw(wait(), limit, service), ofSum(ofWait, service.moment))),
      work: alwaysOn && work,
      workFound: alwaysOn && (model.group ? () => scaledLaw(invertedLaw(wait(), limit), service.speed) : work),
      idlePeriod: n !== undefined && (() => erlangLaw(n, rate)),
      emptyPeriod: () => erlangLaw(1, rate),
      accumulated: !model.group && (() => accumulatedLaw(vacation().accumulated)),
      busyPeriod:
        single &&
        (() =>
          withMoments(
            service.variance === 0
              ? onLattice(borelLaw(load, limit), service.mean)
              : delayCycleLaw(thenServed(NO_TIME, service), { rate, service }, busy(), limit),
            cycleMoments(service.moment, { rate, service }),
          )),
      interdeparture: single && (() => interdepartureLaw(rate, service, limit)),
    },
    means: {
      ...means,
      found: findsWholeGroup && means.found,
      wait: meanWait,
      delay: () => meanWait() + service.mean,
      work: meanWork,
      workFound: () => meanWork() + (service.work.mean * pairs) / (2 * size),
      idlePeriod: idle,
      busyPeriod: () => busy().mean,
      accumulatingPeriod: () => (activation ? starting().extra / rate : 0),
      cycle,
    },
    variances: {
      wait: n !== undefined && (() => waitMoments().variance),
      delay: n !== undefined && (() => waitMoments().variance + service.variance),
      work: alwaysOn && (() => plain.work.variance * service.speed ** 2),
      system: fixedStart && systemVariance,
      found: fixedStart && systemVariance,
      queue: single && (() => rate ** 2 * plain.wait.variance + rate * plain.wait.mean),
      busyPeriod: () =>
        rounded(
          busy().variance,
          1e-11,
          fixedStart ? 0 : accumulatedVariance(starting()).error * (service.mean / (1 - load)) ** 2,
        ),
      cycle: n !== undefined && (() => busy().variance + n / rate ** 2),
    },
    scalars: { asleep: () => (activation ? product(vacation().asleep, rounded(1 / cycle())) : 1 - load) },
  };
}

/** The number of arrivals that starts the server, where nothing else decides it. */
function threshold({ server: { activation } }: EventModel): number | undefined {
  if (!activation) return 1;
  return activation.t === undefined && !activation.setup && !activation.shutdown ? activation.n : undefined;
}

/**
 * The wait under an N-policy. A customer who finds the server off waits for later arrivals and earlier services. Any
 * other has the wait of the plain queue, plus what is left of n services.
 */
function withThreshold(plain: MeanVariance, n: number, rate: number, service: RandomTime): MeanVariance {
  const load = rate * service.mean;
  const ahead = { mean: (n - 1) / 2, variance: (n * n - 1) / 12 };
  const findsOff = {
    mean: ahead.mean * (1 / rate + service.mean),
    variance: ahead.mean * (rate ** -2 + service.variance) + ahead.variance * (1 / rate - service.mean) ** 2,
  };
  const mean = service.moment(2) / (2 * service.mean);
  const residual = { mean, variance: service.moment(3) / (3 * service.mean) - mean ** 2 };
  return mixtureOf([
    [1 - load, findsOff],
    [load, sumOf(plain, residual, compoundOf(ahead, service))],
  ]);
}

function accumulatedLaw(accumulated: Accumulated): Law {
  const { mean, counts } = accumulated;
  const { masses, beyond } = counts(Math.ceil(4 * mean) + 1000);
  return pmfLaw(masses, {
    cutOff: beyond,
    absoluteError: masses.includes(1) ? 0 : 1e-14,
    mean: () => rounded(mean),
    variance: () => accumulatedVariance(accumulated),
  });
}
