import { add, type Complex, complex, div, mul, ZERO } from "../../numerics/complex.js";
import type { PhaseType } from "../distribution.js";

/**
 * The inverse of s I - T, for the sub-generator T of a phase-type distribution and Re s > -decay. The phases are
 * eliminated as by Grassmann, Taksar and Heyman (1985): each pivot is the sum of the ways out, so nothing cancels.
 */
export class Resolvent {
  /** At a real s, these are all positive if and only if s > -decay. */
  readonly pivots: Complex[] = [];
  /** For each phase: its rates to later phases, once the earlier ones are eliminated. */
  private readonly later: [number, Complex][][] = [];
  /** For each phase: its rates to earlier phases, over their pivots. */
  private readonly earlier: [number, Complex][][] = [];

  constructor(phases: PhaseType, s: Complex) {
    const leaks: Complex[] = [];
    for (const [phase, { exit, moves }] of phases.entries()) {
      const rates = new Map(moves.map(([to, rate]) => [to, complex(rate)]));
      this.earlier[phase] = [];
      leaks[phase] = add(s, complex(exit));
      for (let via = Math.min(phase, ...rates.keys()); via < phase; via++) {
        const rate = rates.get(via);
        if (!rate) continue;
        const share = div(rate, this.pivots[via]);
        this.earlier[phase].push([via, share]);
        leaks[phase] = add(leaks[phase], mul(share, leaks[via]));
        for (const [to, onward] of this.later[via]) rates.set(to, add(rates.get(to) ?? ZERO, mul(share, onward)));
      }
      this.later[phase] = [...rates].filter(([to]) => to > phase);
      this.pivots[phase] = this.later[phase].reduce((sum, [, rate]) => add(sum, rate), leaks[phase]);
    }
  }

  /** The inverse times a column. */
  timesColumn(column: ArrayLike<number>): Complex[] {
    const x = Array.from(column, (entry) => complex(entry));
    const gathered = (n: number, links: [number, Complex][]): Complex =>
      links.reduce((sum, [other, factor]) => add(sum, mul(factor, x[other])), x[n]);
    for (let n = 0; n < x.length; n++) x[n] = gathered(n, this.earlier[n]);
    for (let n = x.length - 1; n >= 0; n--) x[n] = div(gathered(n, this.later[n]), this.pivots[n]);
    return x;
  }

  /** A row times the inverse. At s = 0, it is the mean time in each phase from the initial distribution `row`. */
  rowTimes(row: ArrayLike<number>): Complex[] {
    const x = Array.from(row, (entry) => complex(entry));
    const scatter = (n: number, links: [number, Complex][]): void => {
      for (const [other, factor] of links) x[other] = add(x[other], mul(factor, x[n]));
    };
    for (let n = 0; n < x.length; n++) {
      x[n] = div(x[n], this.pivots[n]);
      scatter(n, this.later[n]);
    }
    for (let n = x.length - 1; n >= 0; n--) scatter(n, this.earlier[n]);
    return x;
  }
}
