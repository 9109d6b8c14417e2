import type { Batch } from "../../../scenario/model/model.js";
import type { Streams } from "../../random/streams.js";
import type { SlotSource } from "../arrivals/source.js";
import type { SlottedStationControl } from "../station-view.js";
import type { SlottedStartRule } from "./rule.js";
import { StartTrials } from "./start-trials.js";
import type { BatchTimeout } from "./timeout.js";

/**
 * At every boundary each free server decides once. It starts with up to `max` customers if `threshold` wait, or else if
 * the oldest has reached the timeout, or else with the start probability (Claeys, 2011).
 */
export class BatchRule implements SlottedStartRule {
  /** The servers first decide when slot 1 ends. */
  nextDecision = 1;
  steps = 0;
  private readonly max: number;
  private readonly threshold: number;
  private readonly timeout: BatchTimeout | undefined;
  private readonly trials: StartTrials;
  private readonly source: SlotSource;
  /** The state after the last decision. At every boundary since, these idle servers have declined to start. */
  private decidedAt = 0;
  private idleServers = 0;
  private leftWaiting = 0;

  constructor(
    { max, threshold, startProbability }: Batch,
    timeout: BatchTimeout | undefined,
    streams: Streams,
    source: SlotSource,
  ) {
    this.max = max;
    this.threshold = threshold;
    this.timeout = timeout;
    this.source = source;
    this.trials = new StartTrials(startProbability, streams);
  }

  decide(now: number, station: SlottedStationControl): void {
    if (this.idleServers > 0) this.pause(now);
    if (station.freeServers > 0) this.askServers(now, station);
    else this.nextDecision = Infinity;
  }

  pause(now: number): void {
    this.trials.fail(this.idleServers * (now - this.decidedAt - 1), this.leftWaiting);
    this.idleServers = 0;
  }

  private get due(): number {
    return this.timeout ? this.timeout.due : Infinity;
  }

  /** Whether these are the last customers of a trace, and nothing else would ever start their service. */
  private wouldNeverStart(waiting: number): boolean {
    if (!this.source.exhausted || waiting === 0 || this.timeout) return false;
    return this.trials.drawsToSuccess(waiting) === Infinity;
  }

  private askServers(now: number, station: SlottedStationControl): void {
    for (let undecided = station.freeServers; undecided > 0; this.steps++) {
      const { waiting } = station;
      if (waiting >= this.threshold || now >= this.due || this.wouldNeverStart(waiting)) {
        undecided--;
      } else {
        const draws = this.trials.drawsToSuccess(waiting);
        if (draws > undecided) {
          this.trials.fail(undecided, waiting);
          break;
        }
        this.trials.succeed();
        undecided -= draws;
      }
      station.startBatch(now, Math.min(waiting, this.max));
    }
    this.setNextDecision(now, station);
  }

  private setNextDecision(now: number, { freeServers, waiting }: SlottedStationControl): void {
    this.decidedAt = now;
    this.idleServers = freeServers;
    this.leftWaiting = waiting;
    if (freeServers === 0) this.nextDecision = Infinity;
    else this.nextDecision = Math.min(this.due, now + Math.ceil(this.trials.drawsToSuccess(waiting) / freeServers));
  }
}
