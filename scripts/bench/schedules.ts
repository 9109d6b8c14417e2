/** The schedules that `npm run bench` times. */
import { exponential } from "./networks.js";

const HANDLING = 180;
const DAY = 86400;

/**
 * A call centre as in W4, over `intervals` of `step` seconds. The offered load follows a daily wave from about half of
 * `peak` up to it, and the agents follow the load.
 */
export function callCentreDay(intervals: number, step: number, peak: number, repeat = false): object {
  const load = `${peak} * (0.77 - 0.23 * cos(2 * pi * time / ${DAY}))`;
  return {
    model: "event",
    schedule: { step, length: intervals * step, values: { load, agents: `ceil(${load} / 0.9)` }, repeat },
    arrivals: { process: "poisson", rate: `load / ${HANDLING}` },
    queue: { patience: exponential(120) },
    server: { count: "agents", time: exponential(HANDLING) },
  };
}

/** The least agents for each half hour of a day, of which the busiest needs nearly 100. */
export const STAFFING = {
  ...callCentreDay(48, 1800, 95),
  find: {
    vary: { agents: { from: 1, to: 200, step: 1, each: "interval" } },
    minimise: "agents",
    subjectTo: ["answeredWithin(20s) >= 0.8"],
  },
};
