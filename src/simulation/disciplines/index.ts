import { classCount } from "../../scenario/model/classes.js";
import type { SlottedModel } from "../../scenario/model/model.js";
import type { Streams } from "../random/streams.js";
import { FifoQueue, LifoQueue, RandomOrderQueue } from "./class-blind.js";
import { CustomQueue, lineContextOf } from "./custom.js";
import { PriorityQueue } from "./priority.js";
import { ReservationQueue } from "./reservation.js";
import type { LineFactory, WaitingLine } from "./waiting-line.js";

/**
 * The queue for the discipline of a slotted model. `factory` makes it where that is `custom`. The event model, in which
 * customers also renege and are pre-empted, has its own in `event/lines/`.
 */
export function queueFor(model: SlottedModel, streams: Streams, factory?: LineFactory): WaitingLine {
  const { queue } = model;
  switch (queue.discipline) {
    case "fifo":
      return new FifoQueue();
    case "lifo":
      return new LifoQueue();
    case "random":
      return new RandomOrderQueue(streams.uniforms("line"));
    case "priority":
      return new PriorityQueue(classCount(model));
    case "reservation":
      return new ReservationQueue(queue.reservations ?? 1);
    case "custom":
      return new CustomQueue(factory, lineContextOf(model, streams.random("line")));
  }
}
