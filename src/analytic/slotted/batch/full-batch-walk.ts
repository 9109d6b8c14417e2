/**
 * While it holds a full batch, the queue at successive starts is a random walk: down by `max`, and up by the arrivals of
 * a service. Its descending ladder heights give the queue and phase at the first decision with no full batch.
 */

import { addRows, row, zeros } from "../../../numerics/matrix.js";
import { addAt, mix, shiftPmf } from "../../../numerics/pmf/index.js";
import type { TailedSequence } from "../../../numerics/structured/geometric-tail.js";
import { censorAbove, type LadderHeights, ladderHeights } from "../../../numerics/structured/ladder-heights.js";
import { ramaswamiStep } from "../../../numerics/structured/mg1-type.js";
import { advance, endOf, KERNEL_CUT_OFF, overPhases } from "./joint-pmf.js";
import { runRecursion } from "./linear-recursion.js";
import type { BatchStation } from "./station.js";

export class FullBatchWalk {
  private readonly ladder: LadderHeights;

  constructor(private readonly station: BatchStation) {
    const after = station.service(station.max).after();
    const steps = zeros(station.phases, endOf(after));
    for (const [phase, { first, masses }] of after.entries()) row(steps, phase).set(masses, first);
    this.ladder = ladderHeights({ steps, down: station.max }, KERNEL_CUT_OFF, station.limit);
  }

  /** The open batch after one slot of work, and after the work of all the batches that close meanwhile. */
  afterSlot(open: Float64Array): Float64Array {
    const { slot, width, limit } = this.station;
    return censorAbove(advance(open, slot, limit), this.ladder.falls, width, limit).subarray(0, width);
  }

  /**
   * The rate of full starts by the queue that they leave. `entering` is the rate of decisions that follow anything but
   * a full batch, by the queue that they find; it is overwritten.
   */
  fullStarts(entering: Float64Array): TailedSequence {
    const { width, phases, limit } = this.station;
    const { falls, rises } = this.ladder;
    const inflow = censorAbove(entering, falls, width, limit).subarray(width);
    // A level is a whole batch: if the arrivals lie on a lattice, the tail has a period that divides `max`.
    const step = (values: Float64Array, level: number): void => {
      addAt(values, level * width, inflow.subarray(level * width, (level + 1) * width));
      for (let at = level * width; at < (level + 1) * width; at += phases)
        ramaswamiStep(this.ladder, values, at, limit);
    };
    const reach = overPhases(mix(Array.from({ length: phases }, (_, phase) => row(rises, phase))), width);
    // A rise from the end of a level lands one level higher than the same rise from its beginning.
    const influence = mix([reach, shiftPmf(reach, 1)]);
    return runRecursion({ stride: width, influence, inflow: overPhases(inflow, width), step }, limit);
  }

  /** Writes to `more` the open batch with one more customer, after the work of a batch that this customer closes. */
  withOneMore(open: Float64Array, more: Float64Array): void {
    const { width, phases } = this.station;
    const { falls } = this.ladder;
    more.set(open.subarray(0, width - phases), phases);
    addRows(more, width - falls.columns, open, width - phases, falls, 0, phases);
  }
}
