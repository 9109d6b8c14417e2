import type { Timing } from "../../scenario/model/model.js";
import { specAt } from "../../scenario/model/varying.js";
import type { Streams } from "../random/streams.js";
import { ResidualDistribution } from "./residual.js";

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
