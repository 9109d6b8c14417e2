/** From the times of each class to all the figures of a queue with Poisson arrivals that loses nobody. */
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { total } from "../../../numerics/pmf/index.js";
import type { EventModel } from "../../../scenario/model/model.js";
import { mixedVariance, mixtureLaw } from "../../shared/laws.js";
import { type ByName, type NamedResults, solutionByClass } from "../../shared/solution.js";
import { EXACT_ONE, EXACT_ZERO, ratio, sumOfValues, weightedSum } from "../../shared/values.js";
import type { Law, SizeMeans, Solution, Value } from "../../solver.js";
import { indicatorLaw } from "../shared/real-laws.js";
import { withWork } from "./own-work.js";

/** The means for one customer of a class, and what else is known of the class. */
export interface ClassTimes {
  readonly wait: Value;
  /** The time on a server, repairs and lost work included. */
  readonly held: Value;
  /** The time back in the queue after pre-emptions, and their number. Both are 0 by default. */
  readonly displaced?: Value;
  readonly preemptions?: Value;
  readonly slowdown?: () => Value | undefined;
  readonly bySize?: SizeMeans;
  readonly laws?: ByName<Law>;
  readonly variances?: ByName<Value>;
}

/** `timesOf` may throw `Unsolved` for one class. `overall` has the laws of all customers, where they are better found directly. */
export function classSolution(
  model: EventModel,
  cost: number,
  rates: readonly number[],
  timesOf: (index: number) => ClassTimes,
  overall: ByName<Law> = {},
): Solution {
  const ofClass = lazyBy(timesOf);
  const arriving = [...rates.keys()].filter((index) => rates[index] > 0);
  const rate = total(rates);
  const everybody: Shares = arriving.map((index) => [rates[index] / rate, index]);
  const all = resultsOf(model, rate, everybody, ofClass);
  const solution = solutionByClass(cost, (index) => {
    const results = index === undefined ? all : resultsOf(model, rates[index], [[1, index]], ofClass);
    const members = arriving.filter((one) => index === undefined || one === index);
    const { laws, variances } = members.length === 1 ? ofClass(members[0]) : {};
    // Poisson arrivals see time averages.
    return {
      ...results,
      laws: { ...laws, ...results.laws, ...(index === undefined && overall), found: overall.system },
      means: { ...results.means, found: all.means?.system },
      variances: { ...variances, ...results.variances },
    };
  });
  return { ...solution, bySize: (index) => ofClass(index).bySize };
}

type Shares = readonly (readonly [share: number, index: number])[];

/** The results of the customers who arrive at `rate` and fall into classes with these `shares`. */
function resultsOf(model: EventModel, rate: number, shares: Shares, of: (index: number) => ClassTimes): NamedResults {
  const { server, queue } = model;
  const mean = (read: (times: ClassTimes) => Value): Value =>
    weightedSum(shares.map(([share, index]) => [share, read(of(index))]));
  const perTime = (read: (times: ClassTimes) => Value, factor = 1): Value =>
    rate === 0 ? EXACT_ZERO : weightedSum([[factor * rate, mean(read)]]);
  const inLine = ({ wait, displaced = EXACT_ZERO }: ClassTimes): Value => sumOfValues([wait, displaced]) as Value;
  const timeOf = {
    wait: ({ wait }: ClassTimes): Value => wait,
    delay: (times: ClassTimes): Value => sumOfValues([inLine(times), times.held]) as Value,
  };
  const held = (times: ClassTimes): Value => times.held;

  const law = (name: keyof typeof timeOf): Law | undefined => {
    const parts = shares.map(([share, index]) => [share, (of(index).laws?.[name] || undefined)?.()] as const);
    return parts.every((part): part is [number, Law] => part[1] !== undefined) ? mixtureLaw(parts) : undefined;
  };
  const variance = (name: keyof typeof timeOf): Value | undefined => {
    const variances = shares.map(([, index]) => (of(index).variances?.[name] || undefined)?.());
    if (!variances.every((one) => one !== undefined)) return undefined;
    return mixedVariance(shares.map(([share, index], n) => [share, timeOf[name](of(index)), variances[n]]));
  };
  const slowdown = (): Value | undefined => {
    const counted = shares.map(([share, index]) => [share * withWork(model, index), index]).filter(([share]) => share);
    const terms = counted.map(([share, index]) => [share, of(index).slowdown?.()] as const);
    if (terms.length === 0 || !terms.every((term): term is [number, Value] => term[1] !== undefined)) return undefined;
    return ratio(weightedSum(terms), { value: total(counted.map(([share]) => share)), error: 0 });
  };
  const serving = lazy(() => perTime(held));
  const oneServer = (): Law => {
    const { value, error } = serving();
    return indicatorLaw(1 - value, value, value > 0 ? error / Math.min(value, 1 - value) : 0);
  };
  const isShared = queue.discipline === "sharing";
  return {
    laws: { wait: () => law("wait"), delay: () => law("delay"), serving: server.count === 1 && !isShared && oneServer },
    means: {
      wait: () => mean(timeOf.wait),
      delay: () => mean(timeOf.delay),
      slowdown,
      queue: () => perTime(inLine),
      serving,
      system: () => perTime(timeOf.delay),
    },
    variances: { wait: () => variance("wait"), delay: () => variance("delay") },
    served: () => EXACT_ONE,
    scalars: {
      // A class that has no steady state throws here.
      throughput: () => perTime(() => EXACT_ONE),
      utilisation: !isShared && (() => perTime(held, 1 / server.count)),
      preemptions: () => mean(({ preemptions }) => preemptions ?? EXACT_ZERO),
    },
  };
}
