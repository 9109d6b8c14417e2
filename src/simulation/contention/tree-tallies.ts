import { Ring } from "../collections/ring.js";
import type { Recorder } from "../recorders/recorder.js";
import type { Recorders } from "../recorders/recorders.js";
import type { MeasurementWindow } from "../window.js";

/** The measures of roots and queued trees under static and dynamic access. */
export class TreeTallies {
  /** Measured trees that have not ended, and roots whose `work` is not yet known. */
  unfinished = 0;
  private readonly window: MeasurementWindow;
  private readonly atGate: Recorder | undefined;
  private readonly work: Recorder | undefined;
  private readonly treeLength: Recorder | undefined;
  private readonly treeWait: Recorder | undefined;
  private readonly treeDelay: Recorder | undefined;
  private readonly treeSpan: Recorder | undefined;
  /** For each root that awaits its `work`: the trees begun before it, and the resolution slots played. */
  private readonly treesAhead = new Ring();
  private readonly playedThen = new Ring();

  constructor(recorders: Recorders, window: MeasurementWindow) {
    this.window = window;
    this.atGate = recorders.plainRecorder("atGate");
    this.work = recorders.plainRecorder("work");
    this.treeLength = recorders.plainRecorder("treeLength");
    this.treeWait = recorders.plainRecorder("treeWait");
    this.treeDelay = recorders.plainRecorder("treeDelay");
    this.treeSpan = recorders.plainRecorder("treeSpan");
  }

  /** `count` roots that found no tree queued. */
  rootsWithoutWork(atGate: number, count: number): void {
    if (!this.window.isOpen) return;
    this.atGate?.add(atGate, count);
    this.work?.add(0, count);
  }

  /** A root that found trees queued. Its `work` is known only when tree number `trees` ends. */
  rootWithWork(atGate: number, trees: number, played: number): void {
    if (!this.window.isOpen) return;
    this.atGate?.add(atGate, 1);
    if (!this.work) return;
    this.treesAhead.push(trees);
    this.playedThen.push(played);
    this.unfinished++;
  }

  treeBegins(): void {
    if (this.window.isOpen) this.unfinished++;
  }

  /** Tree number `tree`, from 1, ends with `slot`, the `played`-th resolution slot of the run. */
  treeEnds(tree: number, root: number, slot: number, length: number, treeWait: number, played: number): void {
    for (; this.treesAhead.size > 0 && this.treesAhead.at(0) === tree; this.unfinished--) {
      this.treesAhead.shift();
      this.work?.add(played - this.playedThen.shift(), 1);
    }
    if (!this.window.covers(root + 1)) return;
    this.unfinished--;
    this.treeLength?.add(length, 1);
    this.treeWait?.add(treeWait, 1);
    this.treeDelay?.add(slot - root, 1);
    this.treeSpan?.add(slot - root - treeWait, 1);
  }
}
