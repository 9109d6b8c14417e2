/** The controls of the event model's fast path. Its level is the wait, which its recursion has at hand. */
import type { DistributionSpec } from "../../distributions/spec.js";
import type { ReplicationContext } from "../event/context.js";
import { CELLS, type Control, type Controls, type DrawMoments, declaredMoments, rescaled } from "./control.js";
import { workMoments } from "./event.js";

/** The levels for each customer ahead in the queue, on average. */
export const LEVELS_PER_CUSTOMER = 4;

export class BacklogControls {
  private readonly arrivals: Control;
  private readonly service: Control;
  private readonly gap: DrawMoments;
  private readonly work: DrawMoments;
  private readonly levelsPerTick: number;

  constructor(context: ReplicationContext, controls: Controls, gap: DistributionSpec, work: DistributionSpec) {
    const declared = declaredMoments(gap);
    this.arrivals = controls.add({ source: "arrivals" });
    this.service = controls.add({ source: "service" });
    this.gap = rescaled(declared, context.ticks, -1 / (declared.mean * context.ticks));
    this.work = workMoments(context, work);
    const levels = (LEVELS_PER_CUSTOMER * context.model.server.count) / this.work.mean;
    this.levelsPerTick = Number.isFinite(levels) ? levels : 0;
  }

  /** `backlogs` holds, for each of the `gaps`, the time until a server would be free. */
  addGaps(backlogs: Float64Array, gaps: Float64Array, from: number, to: number): void {
    addAll(this.arrivals, this.gap, this.levelsPerTick, backlogs, gaps, from, to);
  }

  /** `begins` holds each customer's arrival, counted from the start of its service. */
  addServices(begins: Float64Array, work: Float64Array, count: number): void {
    addAll(this.service, this.work, -this.levelsPerTick, begins, work, 0, count);
  }
}

function addAll(
  control: Control,
  moments: DrawMoments,
  levelsPerTick: number,
  times: Float64Array,
  draws: Float64Array,
  from: number,
  to: number,
): void {
  const { mean, scale, variance, fourth } = moments;
  if (variance === 0) return;
  // A new level leaves the inner loop, since a call within it would keep V8 from holding its values in registers.
  for (let i = from; i < to; i++) {
    const [begin, first, highest] = [i, control.cellsUpTo(0), control.highest];
    let squares = 0;
    let level = 0;
    for (; i < to; i++) {
      level = (times[i] * levelsPerTick) | 0;
      level &= ~(level >> 31);
      if (level > highest) break;
      const cell = (first + (level << 1)) | 0;
      const deviation = (draws[i] - mean) * scale;
      CELLS[cell] += deviation;
      CELLS[cell + 1] += variance;
      squares += deviation * deviation;
    }
    control.addTotals(squares, fourth * (i - begin));
    if (i < to) control.addDraw(level, draws[i], moments);
  }
}
