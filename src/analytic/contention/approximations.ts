/** Approximations and bounds of van den Broek (2001), to set beside the exact values. */
import type { Quantity } from "../../scenario/measures/measure.js";
import type { ContentionModel } from "../../scenario/model/model.js";
import type { Approximator } from "../solver.js";
import { capacityOf, hasExactCapacity } from "./capacity.js";
import { CHANNEL_PROCESSES, slotPoissonRate } from "./traffic.js";

const quantity = (name: string): Quantity => ({ key: name, name, integerValued: true });

export const largeTreeCapacity: Approximator<ContentionModel> = {
  accepts: [CHANNEL_PROCESSES, ["gated", "free", "static", "dynamic", "frame", "breadthFirst", "givenWork"]],
  approximate({ access, tree }) {
    if (access.mechanism === "single" || hasExactCapacity(access)) return undefined;
    const method = "mean slots per request of large trees";
    return (measure) => {
      if (measure.type !== "scalar" || measure.scalar.name !== "capacity") return [];
      return [{ value: capacityOf(access, tree.branches), kind: "approximation", method }];
    };
  },
};

/** Section 7.4: a tree that finds w slots of work waits w + floor(w / s), and the bounds drop the floor. */
export const stretchedWork: Approximator<ContentionModel> = {
  accepts: ["independent", "static", "breadthFirst"],
  approximate({ access }, exact) {
    if (access.mechanism !== "static" || access.s === undefined) return undefined;
    const { s } = access;
    return (measure) => {
      const work =
        measure.type === "mean" && measure.quantity.name === "treeWait" ? exact.law(quantity("work")) : undefined;
      if (!work) return [];
      const stretched = (work.mean().value * (s + 1)) / s;
      let belowOneFrame = 0;
      for (let slots = 1; slots < s; slots++) belowOneFrame += (work.mass(slots).value * slots) / s;
      return [
        { value: stretched - belowOneFrame, kind: "upper-bound", method: "work of s or more stretched by (s + 1) / s" },
        { value: stretched, kind: "upper-bound", method: "work stretched by (s + 1) / s" },
      ];
    };
  },
};

/** A ternary tree of n >= 2 takes about SLOPE n + OFFSET slots, with variance VARIANCE n (sections 12.1 to 12.3). */
const SLOPE = 1 / Math.log(3);
const OFFSET = -0.5;
const VARIANCE = 0.362173;

export const linearTrees: Approximator<ContentionModel> = {
  accepts: ["independent", "gated", "breadthFirst"],
  approximate({ arrivals, tree }, exact) {
    const rate = slotPoissonRate(arrivals);
    if (tree.branches !== 3 || rate === undefined) return undefined;
    return (measure) => {
      if (measure.type !== "mean" || !["atGate", "treeLength", "wait"].includes(measure.quantity.name)) return [];
      const gate = exact.law(quantity("atGate"));
      if (!gate) return [];
      const means = linearMeans(rate, gate.mass(0).value, gate.mass(1).value);
      return [
        { value: means[measure.quantity.name], kind: "approximation", method: "tree length linear in its requests" },
      ];
    };
  },
};

/** `empty` and `lone` are the chances of no request, and of one, in a root. */
function linearMeans(rate: number, empty: number, lone: number): Record<string, number> {
  const several = 1 - empty - lone;
  const slots = (empty + lone - SLOPE * lone + OFFSET * several) / (1 - rate * SLOPE);
  const perRequest = VARIANCE + 2 * OFFSET * SLOPE + SLOPE ** 2;
  const squared =
    (empty + lone + perRequest * (rate * slots - lone) + OFFSET ** 2 * several) / (1 - (SLOPE * rate) ** 2);
  return { atGate: rate * slots, treeLength: (slots - empty) / (1 - empty), wait: (squared / slots - 1) / 2 };
}
