import type { Timing, VaryingDistribution } from "../../scenario/model/model.js";
import { specAt } from "../../scenario/model/varying.js";
import type { Variates } from "../random/variates.js";
import type { Supply } from "./supply.js";

/** Times in ticks whose law may depend on a number: the customer's, or the size of the batch. */
export interface Draws {
  next(variable: number): number;
}

export function draws(supply: Supply, source: string, timing: Timing, speed = 1): Draws {
  if (timing.dist !== "varying") return supply.times(source, timing, speed);
  return supply.once(source, () => new VaryingDraws(supply, source, timing, speed));
}

/** Short runs meet the same low numbers again and again; a long one meets each customer's number once. */
const REMEMBERED = 20000;

class VaryingDraws implements Draws {
  private readonly open: (variable: number) => Variates;
  private readonly byVariable = new Map<number, Variates>();

  constructor(supply: Supply, source: string, timing: VaryingDistribution, speed: number) {
    let latest: { law: string; variates: Variates } | undefined;
    this.open = (variable) => {
      const spec = specAt(timing, { n: variable, customer: variable });
      const law = JSON.stringify(spec);
      if (latest?.law !== law) latest = { law, variates: supply.freshTimes(source, spec, speed) };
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
