/** The one place where these tests reach into the kernel. */
import type { EventModel } from "../../../../src/scenario/model/model.js";
import { assembleEventKernel } from "../../../../src/simulation/event/assemble.js";
import { ReplicationContext } from "../../../../src/simulation/event/context.js";
import { Streams } from "../../../../src/simulation/random/streams.js";
import { Recorders } from "../../../../src/simulation/recorders/recorders.js";
import { FateLog } from "../path.js";
import type { Window } from "./measures.js";

/** The fates of those who have left by the time `end`, the number who had arrived by the end of the window, and its tallies. */
export function kernelPath(model: EventModel, seed: number, { from, to }: Window, end: number) {
  const recorders = new Recorders(model);
  const context = new ReplicationContext(model, new Streams({ seed, stage: "test", index: 0 }), recorders);
  const { ticks } = context;
  const log = new FateLog();
  const kernel = assembleEventKernel(context, { observers: [log] });
  kernel.advance(from * ticks);
  kernel.startMeasuring(from * ticks);
  kernel.advance(to * ticks);
  kernel.stopMeasuring(to * ticks);
  const arrived = kernel.customers;
  kernel.advance(end * ticks);
  return { fates: log.fates, arrived, ...recorders.tallies() };
}
