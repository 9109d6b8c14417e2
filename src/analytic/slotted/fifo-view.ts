/** What a solution for first come, first served says of a queue with unlimited room, classes and any order. */
import type { Quantity } from "../../scenario/measures/measure.js";
import type { SlottedModel } from "../../scenario/model/model.js";
import type { Solution } from "../solver.js";

const CONTENTS = new Set(["system", "queue", "serving", "activeSessions"]);

/**
 * Service times are drawn alike for all, so the contents do not depend on the order, nor, by Little's law, do the
 * mean wait and delay. A class that is drawn by shares and ignored by the order fares like everybody.
 */
export function inAnyOrder({ queue, classes }: SlottedModel, fifo: Solution): Solution {
  const ranked = (queue.discipline === "priority" || queue.discipline === "reservation") && classes?.names.length !== 1;
  const inOrder = queue.discipline === "fifo" || (queue.discipline === "priority" && !ranked);
  const general = (quantity: Quantity): Quantity | undefined => {
    if (quantity.phase) return undefined;
    if (quantity.class === undefined) return quantity;
    const typical = !ranked && classes?.shares?.[quantity.class] && !CONTENTS.has(quantity.name);
    return typical ? { key: quantity.name, name: quantity.name, integerValued: true } : undefined;
  };
  return {
    ...fifo,
    law(quantity) {
      const own = general(quantity);
      return own && (inOrder || CONTENTS.has(own.name)) ? fifo.law?.(own) : undefined;
    },
    moment(quantity, which) {
      const own = general(quantity);
      const byLittle = which === "mean" && (quantity.name === "wait" || quantity.name === "delay");
      if (!own || !(inOrder || byLittle || CONTENTS.has(own.name))) return undefined;
      return fifo.moment?.(own, which) ?? fifo.law?.(own)?.[which]();
    },
    whyNot: (quantity) =>
      inOrder || CONTENTS.has(quantity.name)
        ? fifo.whyNot?.(quantity)
        : `under ${queue.discipline}, only the contents and the mean wait and delay of this queue are solved`,
  };
}
