/** The helpers of ../exact.ts, for scenarios that leave out `model: event`. */
import type { Solver } from "../../../src/analytic/solver.js";
import type { EventModel } from "../../../src/scenario/model/model.js";
import * as anyModel from "../exact.js";

export const exponential = (mean: number) => ({ dist: "exponential", mean });
export const poisson = (rate: number | string) => ({ process: "poisson", rate });

const event = (scenario: object) => ({ model: "event", ...scenario });

export const answers = (scenario: object, measures: readonly string[], solver?: Solver<EventModel>) =>
  anyModel.answers(event(scenario), measures, solver);

export const exact = (scenario: object, measures: readonly string[], solver?: Solver<EventModel>) =>
  anyModel.exact(event(scenario), measures, solver);

export const expectExact = (scenario: object, truth: Record<string, number>, solver?: Solver<EventModel>) =>
  anyModel.expectExact(event(scenario), truth, solver);
