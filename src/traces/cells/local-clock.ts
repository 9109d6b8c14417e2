/** Turns the readings of a local clock into instants. In the hour that it repeats, the order of the rows decides. */
import { Fault, type Problem, quote } from "../../scenario/error.js";
import type { TimeZone } from "../../scenario/text/zones.js";
import { DAY } from "../../scenario/text/zones.js";
import type { Place } from "./dates.js";

/** In seconds. A server logs a request when it ends, so a step back of up to this much is no change of the clock. */
export const DISORDER = 300;

export class LocalClock {
  private first = NaN;
  private latest = NaN;
  /** For each repeated hour, by its day: its first row, the offsets chosen, and whether the rows kept their order. */
  private readonly repeats = new Map<number, Place & { offsets: Set<number>; inOrder: boolean }>();

  /** The offset of `local` in `zone`. If it has two, the first is taken that does not put it before `notBefore`. */
  offsetOf(local: number, zone: TimeZone, cell: string, line: number, notBefore?: number): number {
    const offsets = zone.offsetsFor(local);
    if (offsets.length === 0) {
      const remedy = "Check the time zone: the log may be in UTC, or in winter time all year.";
      throw new Fault(`${quote(cell)} does not exist in ${zone.name}, where the clocks skip that hour`, remedy);
    }
    let [offset] = offsets;
    if (offsets.length > 1 && notBefore !== undefined) offset = offsets[local - offset < notBefore - DISORDER ? 1 : 0];
    else if (offsets.length > 1) offset = this.byOrder(local, offsets, { cell, line });
    this.latest = local - offset;
    if (Number.isNaN(this.first)) this.first = this.latest;
    return offset;
  }

  doubt(): Problem | undefined {
    const open = [...this.repeats.values()].find(({ offsets, inOrder }) => offsets.size < 2 || !inOrder);
    if (!open) return undefined;
    return {
      line: open.line,
      cause: `${quote(open.cell)} is in the hour that the clocks repeat, and the order of the rows does not show in which pass, so the rows of that hour may be an hour off`,
      remedy: "Export the times in UTC or with their offsets.",
    };
  }

  private byOrder(local: number, offsets: readonly number[], place: Place): number {
    const direction = this.latest < this.first - DISORDER ? -1 : 1;
    const passes = direction > 0 ? offsets : [offsets[1], offsets[0]];
    const fitting = passes.find((offset) => !(direction * (local - offset - this.latest) < -DISORDER));
    const day = Math.floor(local / DAY);
    const repeat = this.repeats.get(day) ?? { ...place, offsets: new Set(), inOrder: true };
    this.repeats.set(day, repeat);
    repeat.offsets.add(fitting ?? offsets[0]);
    repeat.inOrder &&= fitting !== undefined;
    return fitting ?? offsets[0];
  }
}
