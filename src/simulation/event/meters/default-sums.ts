import type { Writer } from "../../recorders/intervals.js";
import type { BlockRecorder, RatioSums, Recorder } from "../../recorders/recorder.js";
import type { ReplicationContext } from "../context.js";

/** Up to this many customers present, the meter sums the time itself, which spares a call at every event. */
export const FEW_PRESENT = 63;
/** The times of this many customers are recorded together, which is several times as fast. */
export const BLOCK = 64;
export const FIRST_WAIT = FEW_PRESENT + 1;
const ZEROS = new Float64Array(BLOCK);
const VALUES = new Float64Array(BLOCK);

/**
 * The sums of the measures that nearly every run reports. They last for all the paths of a replication. What each visit
 * adds is first collected here, in little memory, so that more of a large network fits in the processor's cache.
 */
export class DefaultSums implements Writer {
  /** The time with each small number present. From `FIRST_WAIT` on, the wait and the delay of each who was `served`. */
  readonly times = new Float64Array(FIRST_WAIT + 2 * BLOCK);
  served = 0;
  readonly system: Recorder | undefined;
  readonly wait: BlockRecorder | undefined;
  readonly delay: BlockRecorder | undefined;
  readonly throughput: RatioSums | undefined;
  readonly utilisation: RatioSums | undefined;
  readonly blocked: RatioSums | undefined;
  readonly loss: RatioSums | undefined;
  readonly abandonment: RatioSums | undefined;
  readonly ticks: number;

  constructor({ recorders, tickRecorders, ticks }: ReplicationContext) {
    this.system = tickRecorders.recorder("system");
    this.wait = tickRecorders.recorder("wait");
    this.delay = tickRecorders.recorder("delay");
    this.throughput = tickRecorders.ratio("throughput");
    this.utilisation = tickRecorders.ratio("utilisation");
    this.blocked = tickRecorders.ratio("blocked");
    this.loss = tickRecorders.ratio("loss");
    this.abandonment = tickRecorders.ratio("abandonment");
    this.ticks = ticks;
    recorders.register(this);
  }

  /** Records the customers who were served. */
  flush(): void {
    const { served, wait, delay } = this;
    if (wait) this.record(wait, FIRST_WAIT);
    if (delay) this.record(delay, FIRST_WAIT + 1);
    this.loss?.add(0, served);
    this.abandonment?.add(0, served);
    this.served = 0;
  }

  recordTimeWith(): void {
    const { system, times } = this;
    for (let present = 0; present <= FEW_PRESENT; present++)
      if (times[present] > 0) system?.add(present, times[present]);
    times.fill(0, 0, FIRST_WAIT);
  }

  private record(recorder: BlockRecorder, first: number): void {
    const { times, served } = this;
    for (let i = 0; i < served; i++) VALUES[i] = times[first + 2 * i];
    if (served === BLOCK) recorder.addSpans(ZEROS, VALUES);
    else for (let i = 0; i < served; i++) recorder.add(VALUES[i], 1);
  }
}
