/** Mean waits at one server whose service time depends on the class, by the mean value analysis of Cobham (1954). */
import { distribution } from "../../../distributions/index.js";
import { total } from "../../../numerics/pmf/index.js";
import { Unsolved } from "../../../numerics/work-limit.js";
import { slottedClassRates } from "../../../scenario/model/arrival-rate.js";
import { isByClass } from "../../../scenario/model/classes.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import type { Solver } from "../../solver.js";
import { durationsByClass, NO_ARRIVALS } from "../class-times.js";
import { SINGLE_QUEUE } from "./queue.js";

/** Of two customers who came in different slots and both wait, the chance that the earlier one is served first. */
const EARLIER_FIRST: Readonly<Record<string, number>> = { fifo: 1, random: 0.5, lifo: 0 };

export const classWork: Solver<SlottedModel> = {
  method: "mean value analysis by class",
  accepts: [SINGLE_QUEUE, "timeByClass", "fifo", "lifo", "random", "priority"],
  solve(model) {
    const durations = isByClass(model.server.time) ? durationsByClass(model) : undefined;
    if (!durations) return undefined;
    const { discipline } = model.queue;
    const rates = slottedClassRates(model);
    const present = [...rates.keys()].filter((c) => rates[c] > 0);
    const overClasses = (term: (c: number) => number): number => total(present.map(term));
    const means = durations.map(({ mean }) => mean);
    const loads = rates.map((rate, c) => (rate > 0 ? rate * means[c] : 0));
    const slack = 1 - total(loads);
    if (present.length === 0 || !(slack > 0)) return undefined;

    const residual = overClasses((c) => (rates[c] * (durations[c].variance + means[c] * (means[c] - 1))) / 2);
    const pairs = pairsInSlot(model, rates);
    const goesFirst = (other: number, own: number): number =>
      discipline === "priority" && other !== own ? Number(other < own) : 0.5;
    const fixed = rates.map((rate, own) =>
      rate > 0 ? residual + overClasses((c) => goesFirst(c, own) * pairs(own, c) * means[c]) / rate : 0,
    );
    const waits = waitsFrom(fixed, loads, discipline);
    // The factorial moments come from a subtraction. The waits are linear in them, and so is the error that it leaves.
    const noise = 16 * Number.EPSILON * Math.max(...present.map((c) => means[c]));
    const errors = waitsFrom(new Array(rates.length).fill(noise), loads, discipline);

    return {
      cost: 10,
      moment({ name, class: tagged, phase }, which) {
        if (which !== "mean" || phase || (name !== "wait" && name !== "delay")) return undefined;
        if (tagged !== undefined && rates[tagged] === 0) throw new Unsolved(NO_ARRIVALS);
        const average = (values: readonly number[]): number =>
          tagged === undefined ? overClasses((c) => rates[c] * values[c]) / total(rates) : values[tagged];
        const value = average(waits) + (name === "delay" ? average(means) : 0);
        return { value, error: average(errors) + (1e-12 + 1e-14 / slack) * value };
      },
    };
  },
};

/**
 * A wait has a `fixed` part: the rest of the service in progress, and the work of the customer's own slot that goes
 * first. To that come the work found waiting (by Little's law) and that of overtakers (by Wald's identity).
 */
function waitsFrom(fixed: readonly number[], loads: readonly number[], discipline: string): number[] {
  if (discipline === "priority") {
    let [found, slack] = [0, 1];
    return fixed.map((own, c) => {
      slack -= loads[c];
      const wait = (own + found) / slack;
      found += loads[c] * wait;
      return wait;
    });
  }
  const load = total(loads);
  const found = total(fixed.map((own, c) => loads[c] * own)) / (1 - load);
  const earlier = EARLIER_FIRST[discipline];
  return fixed.map((own) => (own + earlier * found) / (1 - (1 - earlier) * load));
}

/** The mean number of ordered pairs of customers in one slot, of whom the first has class `a` and the second `b`. */
function pairsInSlot({ arrivals, classes }: SlottedModel, rates: readonly number[]): (a: number, b: number) => number {
  if (arrivals.process === "joint") {
    const { values, probabilities } = arrivals;
    return (a, b) => total(values.map((row, i) => probabilities[i] * row[a] * (row[b] - Number(a === b))));
  }
  const counts =
    arrivals.process === "per-class" ? arrivals.counts : arrivals.process === "independent" ? [arrivals.count] : [];
  const within = counts.map(distribution).map(({ mean, variance }) => Math.max(0, variance + mean * (mean - 1)));
  const shares = classes?.shares;
  return shares ? (a, b) => shares[a] * shares[b] * within[0] : (a, b) => (a === b ? within[a] : rates[a] * rates[b]);
}
