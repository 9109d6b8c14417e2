import type { EventModel, SlottedModel, Timing } from "../../scenario/model/model.js";
import { specAt } from "../../scenario/model/varying.js";
import type { Streams } from "../random/streams.js";
import { ResidualDistribution } from "./residual.js";

/** The largest batch that the capacity allows, or 1 where customers are served singly. */
export function fullBatch({ server, queue }: SlottedModel | EventModel): number {
  return Math.min(server.batch?.max ?? 1, Math.max(1, queue.capacity ?? Infinity));
}

/** The distribution of the service time, by the size of the batch. */
export class ServiceLaws {
  private readonly time: Timing;
  private readonly streams: Streams;
  private readonly bySize: ResidualDistribution[] = [];

  constructor(time: Timing, streams: Streams) {
    this.time = time;
    this.streams = streams;
  }

  ofSize(size: number): ResidualDistribution {
    const n = this.time.dist === "varying" ? size : 0;
    this.bySize[n] ??= new ResidualDistribution(specAt(this.time, { n }), this.streams, `service ${n}`);
    return this.bySize[n];
  }
}
