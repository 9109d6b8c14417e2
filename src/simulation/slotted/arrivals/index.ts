import type { Classes, SlottedArrivals } from "../../../scenario/model/model.js";
import type { Streams } from "../../random/streams.js";
import { JointSource, PerClassSource } from "./classes.js";
import { IndependentSource } from "./independent.js";
import { dbmapSource, modulatedSource } from "./markov.js";
import { OnOffSource } from "./on-off.js";
import { SlotRenewalSource } from "./renewal.js";
import { SessionSource } from "./sessions.js";
import { type ClassSequence, OneClass, type SlotSource } from "./source.js";
import { TraceSlots } from "./trace.js";

export type { SlotSource } from "./source.js";

export function slotArrivals(arrivals: SlottedArrivals, streams: Streams): SlotSource {
  switch (arrivals.process) {
    case "independent":
      return new IndependentSource(arrivals.count, streams, "arrivals");
    case "per-class":
      return new PerClassSource(arrivals.counts, streams);
    case "joint":
      return new JointSource(arrivals.values, arrivals.probabilities, streams);
    case "modulated":
      return modulatedSource(arrivals.transitions, arrivals.counts, streams);
    case "dbmap":
      return dbmapSource(arrivals.matrices, streams);
    case "on-off":
      return new OnOffSource(arrivals, streams);
    case "renewal":
      return new SlotRenewalSource(arrivals.interarrival, streams);
    case "sessions":
      return new SessionSource(arrivals.types, streams);
    case "trace":
      return new TraceSlots(arrivals);
  }
}

/** The classes of the customers that `source` brings. */
export function classSequenceOf(source: SlotSource, classes: Classes | undefined, streams: Streams): ClassSequence {
  if (source instanceof PerClassSource || source instanceof JointSource) return source.classSequence;
  return classes?.shares ? streams.choices("classes", classes.shares) : new OneClass();
}
