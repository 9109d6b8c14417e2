import type { Timing, VaryingDistribution } from "../../scenario/model/model.js";
import { specAt } from "../../scenario/model/varying.js";
import type { Variates } from "../random/variates.js";
import type { ReplicationContext } from "./context.js";

/** Times in ticks whose law may depend on a number: the customer's, or the size of the batch. */
export interface TimeDraws {
  next(variable: number): number;
}

export function timeDraws(context: ReplicationContext, source: string, timing: Timing, speed = 1): TimeDraws {
  if (timing.dist !== "varying") return context.tickStreams.times(source, timing, speed);
  return context.cache.once(source, () => new VaryingDraws(context, source, timing, speed));
}

/** Short runs meet the same low numbers again and again; a long one meets each customer's number once. */
const REMEMBERED = 20000;

class VaryingDraws implements TimeDraws {
  private readonly open: (variable: number) => Variates;
  private readonly byVariable = new Map<number, Variates>();

  constructor(context: ReplicationContext, source: string, timing: VaryingDistribution, speed: number) {
    let latest: { law: string; variates: Variates } | undefined;
    this.open = (variable) => {
      const spec = specAt(timing, { n: variable, customer: variable });
      const law = JSON.stringify(spec);
      if (latest?.law !== law) latest = { law, variates: context.tickStreams.freshTimes(source, spec, speed) };
      return latest.variates;
    };
  }

  next(variable: number): number {
    let variates = this.byVariable.get(variable);
    if (!variates) {
      variates = this.open(variable);
      if (this.byVariable.size < REMEMBERED) this.byVariable.set(variable, variates);
    }
    return variates.next();
  }
}
