import type { Batch } from "../../../scenario/model/model.js";
import type { Streams } from "../../random/streams.js";
import type { SlotSource } from "../arrivals/source.js";
import type { Startable } from "../state.js";
import { StartChance } from "./chance.js";
import type { StartRule } from "./rule.js";
import type { Timeout } from "./timeout.js";

/**
 * At every boundary each free server decides once. It starts with up to `max` customers if `threshold` wait, failing
 * that if the oldest has reached the timeout, and failing that by chance (Claeys, 2011).
 */
export class BatchRule implements StartRule {
  /** The servers first decide when slot 1 ends. */
  wake = 1;
  steps = 0;
  private readonly max: number;
  private readonly threshold: number;
  private readonly timeout: Timeout | undefined;
  private readonly chance: StartChance;
  private readonly source: SlotSource;
  /** What the last decision left. These servers have refused these customers at every boundary since. */
  private decidedAt = 0;
  private idleServers = 0;
  private leftWaiting = 0;

  constructor(
    { max, threshold, startProbability }: Batch,
    timeout: Timeout | undefined,
    streams: Streams,
    source: SlotSource,
  ) {
    this.max = max;
    this.threshold = threshold;
    this.timeout = timeout;
    this.source = source;
    this.chance = new StartChance(startProbability, streams);
  }

  decide(now: number, station: Startable): void {
    if (this.idleServers > 0) this.pause(now);
    if (station.freeServers > 0) this.askServers(now, station);
    else this.wake = Infinity;
  }

  pause(now: number): void {
    this.chance.fail(this.idleServers * (now - this.decidedAt - 1), this.leftWaiting);
    this.idleServers = 0;
  }

  private get due(): number {
    return this.timeout ? this.timeout.due : Infinity;
  }

  /** Whether these are the last of a trace, and nothing else would ever start them. */
  private isStranded(waiting: number): boolean {
    if (!this.source.exhausted || waiting === 0 || this.timeout) return false;
    return this.chance.drawsToSuccess(waiting) === Infinity;
  }

  private askServers(now: number, station: Startable): void {
    for (let undecided = station.freeServers; undecided > 0; this.steps++) {
      const { waiting } = station;
      if (waiting >= this.threshold || now >= this.due || this.isStranded(waiting)) {
        undecided--;
      } else {
        const draws = this.chance.drawsToSuccess(waiting);
        if (draws > undecided) {
          this.chance.fail(undecided, waiting);
          break;
        }
        this.chance.succeed();
        undecided -= draws;
      }
      station.startBatch(now, Math.min(waiting, this.max));
    }
    this.setWake(now, station);
  }

  private setWake(now: number, { freeServers, waiting }: Startable): void {
    this.decidedAt = now;
    this.idleServers = freeServers;
    this.leftWaiting = waiting;
    if (freeServers === 0) this.wake = Infinity;
    else this.wake = Math.min(this.due, now + Math.ceil(this.chance.drawsToSuccess(waiting) / freeServers));
  }
}
