import type { EventModel, SlottedModel } from "../../scenario/model/model.js";
import type { Streams } from "../random/streams.js";
import { FifoQueue, LifoQueue, RandomOrderQueue } from "./class-blind.js";
import { CustomQueue } from "./custom.js";
import { PriorityQueue } from "./priority.js";
import { ReservationQueue } from "./reservation.js";
import type { LineFactory, WaitingLine } from "./waiting-line.js";

/**
 * The queue for the model's discipline. `factory` makes it where that is `custom`.
 *
 * To add a discipline, implement `WaitingLine` in this folder, return it here, and name it in the `accepts` list of
 * each simulator and fast path that handles it.
 */
export function queueFor(
  model: SlottedModel | EventModel,
  streams: Pick<Streams, "uniforms" | "random">,
  factory?: LineFactory,
): WaitingLine {
  const { queue, parameters } = model;
  const classes = model.classes?.names ?? [];
  switch (queue.discipline) {
    // Under `sharing` nobody waits.
    case "sharing":
    case "round-robin":
    case "fifo":
      return new FifoQueue();
    case "lifo":
      return new LifoQueue();
    case "random":
      return new RandomOrderQueue(streams.uniforms("line"));
    case "priority":
      return new PriorityQueue(Math.max(1, classes.length));
    case "shortest":
      throw new Error("a queue that is not told the work cannot order by it");
    case "reservation":
      return new ReservationQueue(queue.reservations ?? 1);
    case "custom": {
      const random = streams.random("line");
      return new CustomQueue(factory, {
        classes: [...classes],
        parameters: { ...parameters },
        random: () => random.double(),
      });
    }
  }
}
