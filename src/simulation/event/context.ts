import type { EventModel } from "../../scenario/model/model.js";
import { NamedCache } from "../collections/cache.js";
import type { Streams } from "../random/streams.js";
import type { Recorders } from "../recorders/recorders.js";
import { TickRecorders } from "./tick-recorders.js";
import { TickStreams } from "./tick-streams.js";
import { snapped, ticksPerUnit } from "./timebase.js";

/** What all the sample paths of one replication share. A replication has one long path, or many short ones. */
export class ReplicationContext {
  readonly model: EventModel;
  readonly streams: Streams;
  readonly recorders: Recorders;
  /** The ticks in one unit of the scenario's time. */
  readonly ticks: number;
  /** Holds whatever is made once for all paths. Nothing in it is the state of one path. */
  readonly cache = new NamedCache();
  readonly tickStreams: TickStreams;
  readonly tickRecorders: TickRecorders;

  constructor(model: EventModel, streams: Streams, recorders: Recorders) {
    this.model = model;
    this.streams = streams;
    this.recorders = recorders;
    this.ticks = ticksPerUnit(model);
    this.tickStreams = new TickStreams(streams, this.ticks, this.cache);
    this.tickRecorders = new TickRecorders(recorders, this.ticks, this.cache);
  }

  inTicks(time: number): number {
    return snapped(time * this.ticks);
  }
}
