import type { Timing, VaryingDistribution } from "../../../scenario/model/model.js";
import { specAt } from "../../../scenario/model/varying.js";
import type { Variates } from "../../random/variates.js";
import type { KernelContext } from "../context.js";

/**
 * Draws times in ticks. Their distribution may depend on a variable: the customer's number, the size of the batch, or the number of attempts.
 */
export interface TimeDraws {
  next(variable: number): number;
}

export function timeDraws(context: KernelContext, source: string, timing: Timing, speed = 1): TimeDraws {
  if (timing.dist !== "varying") return context.tickStreams.times(source, timing, speed);
  return context.cache.once(source, () => new VaryingDraws(context, source, timing, speed));
}

/**
 * The most values of the variable whose sampler is cached. Short runs use the same low customer numbers again and
 * again, whereas a long run uses each only once.
 */
const REMEMBERED = 20000;

class VaryingDraws implements TimeDraws {
  private readonly open: (variable: number) => Variates;
  private readonly byVariable = new Map<number, Variates>();

  constructor(context: KernelContext, source: string, timing: VaryingDistribution, speed: number) {
    let latest: { law: string; variates: Variates } | undefined;
    this.open = (variable) => {
      const spec = specAt(timing, { n: variable, customer: variable, attempt: variable });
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
