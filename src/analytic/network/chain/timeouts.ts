/** The phases of timeouts. They are part of the task of whoever carries out the attempt. */
import { lazyBy } from "../../../numerics/lazy.js";
import type { Weighted } from "../../../numerics/markov/state-space.js";
import type { ToStep } from "../../../scenario/model/model.js";
import { phaseLawOf } from "../../event/markov/phases/servers.js";
import { NONE } from "../../event/markov/phases/state.js";
import { ABSORBED, type ContinuousPhase, PhaseTable } from "../../shared/phase-type/phases.js";
import type { Attempt, Task } from "./tasks.js";

/** The part of a task that has the attempt which timed out on top. */
export type Expiry = Task<Attempt>;

export class Timeouts {
  private readonly table = new PhaseTable<ContinuousPhase>();

  constructor(private readonly unseen: Task) {}

  readonly firstPhases = lazyBy(({ timeout }: ToStep): Weighted<number>[] =>
    timeout ? this.table.append(phaseLawOf(timeout), 1) : [[NONE, 1]],
  );

  /** Visits what `task` turns into. After an expiry, that is what goes on unseen, or nothing under `cancel`. */
  moves(task: Task, visit: (next: Task | undefined, rate: number, expiry?: Expiry) => void): void {
    for (const part of task.timed) {
      for (const [timer, rate] of this.table.phases[part.frame.timer].moves) {
        if (timer !== ABSORBED) visit(task.rebased(part, part.below.push({ ...part.frame, timer })), rate);
        else visit(part.frame.step.cancel ? undefined : task.rebased(part, this.unseen), rate, part);
      }
    }
  }
}
