/** The servers over time, as a waiting customer meets them: only a change of their count or speed matters to it. */
import type { Slice } from "./pass.js";
import { type Servers, serversOf } from "./tagged.js";

/** A time in which the servers stay as they are. */
export interface Shift extends Servers {
  /** Its end, on the clock of the slices. The last shift of one pass never ends. */
  readonly to: number;
}

export class Shifts {
  /** For each slice, the number of its shift. */
  readonly ofSlice: number[] = [];
  readonly speedChanges: boolean;
  private readonly shifts: Shift[] = [];

  constructor(slices: readonly Slice[], repeats: boolean) {
    const { shifts } = this;
    for (const { rates, from, duration } of slices) {
      const [servers, last] = [serversOf(rates), shifts.at(-1)];
      if (last?.count === servers.count && last.service === servers.service) shifts.pop();
      this.ofSlice.push(shifts.push({ ...servers, to: from + duration }) - 1);
    }
    if (!repeats || shifts.length === 1) shifts.push({ ...(shifts.pop() as Shift), to: Infinity });
    this.speedChanges = shifts.some(({ service }) => service !== shifts[0].service);
  }

  /** The numbers go on into later periods. */
  at(index: number): Shift {
    const { shifts } = this;
    if (index < shifts.length) return shifts[index];
    const own = shifts[index % shifts.length];
    return { ...own, to: own.to + Math.floor(index / shifts.length) * shifts[shifts.length - 1].to };
  }
}
