import type { EventModel, SlottedModel } from "../../scenario/model/model.js";
import type { Streams } from "../random/streams.js";
import { CustomLine } from "./custom.js";
import type { LineFactory, WaitingLine } from "./line.js";
import { FifoLine, LifoLine, RandomLine } from "./plain.js";
import { PriorityLine } from "./priority.js";
import { ReservationLine } from "./reservation.js";

/** The line that the model's discipline names. `factory` makes it where that is `custom`. */
export function waitingLine(
  model: SlottedModel | EventModel,
  streams: Pick<Streams, "uniforms" | "random">,
  factory?: LineFactory,
): WaitingLine {
  const { queue, parameters } = model;
  const classes = model.classes?.names ?? [];
  switch (queue.discipline) {
    // Under `sharing` nobody waits.
    case "sharing":
    case "fifo":
      return new FifoLine();
    case "lifo":
      return new LifoLine();
    case "random":
      return new RandomLine(streams.uniforms("line"));
    case "priority":
      return new PriorityLine(Math.max(1, classes.length));
    case "reservation":
      return new ReservationLine(queue.reservations ?? 1);
    case "custom": {
      const random = streams.random("line");
      return new CustomLine(factory, {
        classes: [...classes],
        parameters: { ...parameters },
        random: () => random.double(),
      });
    }
  }
}
