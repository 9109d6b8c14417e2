/**
 * The controls of one slotted server that starts whenever it can. Their level is the backlog of work after the latest slot
 * with arrivals. The fast path has that at hand, while the number present would take a search for each customer.
 */
import { common } from "../../scenario/model/classes.js";
import type { SlottedModel } from "../../scenario/model/model.js";
import type { CustomerEpochs } from "../fast-path/epochs.js";
import type { Variates } from "../random/variates.js";
import { LEVELS_PER_CUSTOMER } from "./backlog.js";
import { CELLS, type Control, type Controls, type DrawMoments, declaredMoments } from "./control.js";
import { countMoments } from "./slotted.js";

/** A higher level wraps round, which still leaves it known beforehand. Each of two controls has room for this one. */
const HIGHEST = 2 ** 16 - 1;

/** Undefined if the arrivals have no control, or if a start may depend on who comes later. */
export function slotBacklogControls(
  { arrivals, server }: SlottedModel,
  controls: Controls | undefined,
): SlotBacklogControls | undefined {
  const time = common(server.time);
  if (!controls || server.activation || server.batch || time.dist === "varying") return undefined;
  const count = countMoments(arrivals);
  return count?.mean ? new SlotBacklogControls(controls, count, declaredMoments(time)) : undefined;
}

export class SlotBacklogControls {
  private readonly arrivals: Control;
  private readonly service: Control;
  private readonly count: DrawMoments;
  private readonly work: DrawMoments;
  private readonly fourthPerSlot: number;
  /** Of the latest customer. */
  private arrival = 0;
  private departure = 0;
  /** The arrivals since the slot with arrivals before that customer's, less their mean; and the level in that slot. */
  private excess = 0;
  private level = 0;

  constructor(controls: Controls, count: DrawMoments, work: DrawMoments) {
    this.arrivals = controls.add({ source: "arrivals" });
    this.service = controls.add({ source: "service" });
    this.count = count;
    this.work = work;
    // The gaps between slots with arrivals are geometric, and the Cauchy-Schwarz inequality bounds their mean.
    const meanGap = 1 + count.variance / count.mean ** 2;
    this.fourthPerSlot = count.fourth + 6 * count.variance ** 2 * meanGap;
  }

  /**
   * For the entries from `scheduled` up to `end`, whose services have the draws still `left` in the block, and take
   * `busySlots` in all. Arithmetic replaces the branch on whether a customer is the first of its slot.
   */
  add(epochs: CustomerEpochs, end: number, { block, left }: Variates, busySlots: number): void {
    const { arrivals, departures, scheduled } = epochs;
    const { mean: rate, variance: perSlot } = this.count;
    const { mean, variance } = this.work;
    const levelsPerSlot = LEVELS_PER_CUSTOMER / mean;
    let { arrival: previous, departure, excess, level } = this;
    const highest = Math.min(HIGHEST, Math.max(level, (departure - previous + busySlots) * levelsPerSlot)) | 0;
    const ofArrivals = this.arrivals.cellsUpTo(highest);
    const ofService = this.service.cellsUpTo(highest);
    let countSquares = 0;
    let workSquares = 0;
    for (let entry = scheduled; entry < end; entry++) {
      const arrival = arrivals[entry];
      const slots = arrival - previous;
      const isFirst = +(slots > 0);
      const completed = isFirst * excess;
      const own = 1 - rate * slots;
      excess += own - completed;
      countSquares += completed * completed;
      level ^= -isFirst & (level ^ (((departure - previous) * levelsPerSlot) & HIGHEST));
      const arrivalCell = (ofArrivals + (level << 1)) | 0;
      CELLS[arrivalCell] += own;
      CELLS[arrivalCell + 1] += perSlot * slots;

      const deviation = block[--left] - mean;
      const serviceCell = (ofService + (level << 1)) | 0;
      CELLS[serviceCell] += deviation;
      CELLS[serviceCell + 1] += variance;
      workSquares += deviation * deviation;
      previous = arrival;
      departure = departures[entry];
    }
    this.arrivals.addTotals(countSquares, this.fourthPerSlot * (previous - this.arrival));
    this.service.addTotals(workSquares, this.work.fourth * (end - scheduled));
    this.arrival = previous;
    this.departure = departure;
    this.excess = excess;
    this.level = level;
  }
}
