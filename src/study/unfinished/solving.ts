/** The solver's side of a study while it is under way. */
import type { Answers } from "../../analytic/solver.js";
import type { Model } from "../../scenario/model/model.js";
import { dispatchSolve } from "../dispatch.js";
import type { StudyOptions } from "../options.js";
import { noAnswers } from "../result/analytic-side.js";

/** Milliseconds after which the cheap values are computed apart, so that they need not wait for the others. */
const FIRST_LOOK = 300;

export class Solving {
  /** Set once the solver has ended. */
  answers: Answers | undefined;
  private early: Answers["measures"] = {};

  constructor(
    private readonly model: Model,
    private readonly options: StudyOptions,
  ) {}

  /** `onEarly` is called if some exact values are ready before the rest. They have no part in the final answers. */
  async run(onEarly: () => void): Promise<Answers> {
    const { model, options } = this;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const look = async (): Promise<void> => {
      const found = await options.runner.cheapAnswers?.(model);
      const exact = Object.entries(found?.measures ?? {}).filter(([, { exact }]) => exact);
      if (timer === undefined || exact.length === 0) return;
      this.early = Object.fromEntries(exact);
      onEarly();
    };
    try {
      this.answers = await new Promise<Answers>((resolve, reject) => {
        timer = setTimeout(() => look().catch(reject), FIRST_LOOK);
        dispatchSolve(model, options).then(resolve, reject);
      });
      return this.answers;
    } finally {
      clearTimeout(timer);
      timer = undefined;
    }
  }

  /** What is known by now, with `reason` for each measure that is not. */
  soFar(reason: string): Answers {
    return (
      this.answers ?? { measures: { ...noAnswers(this.model.measures, reason).measures, ...this.early }, laws: {} }
    );
  }
}
