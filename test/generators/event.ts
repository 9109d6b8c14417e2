import fc from "fast-check";
import { checkScenario } from "../../src/scenario/index.js";

export const exponential = (mean) => ({ dist: "exponential", mean });
export const times = (mean) =>
  fc.constantFrom(
    mean,
    exponential(mean),
    { dist: "erlang", phases: 2, mean },
    { dist: "uniform", min: 0, max: 2 * mean },
    { dist: "pmf", values: [0, mean, 3 * mean], probabilities: [0.4, 0.4, 0.2] },
  );
export const sometimes = (arbitrary) => fc.oneof({ arbitrary: fc.constant(undefined), weight: 4 }, arbitrary);

/** About half a customer in a unit of time. */
const arrivals = fc.oneof(
  fc.constantFrom(
    { process: "poisson", rate: 0.5 },
    { process: "poisson", rate: 0.25, batch: { dist: "integers", min: 1, max: 3 } },
    { process: "poisson", rate: "1 / (1 + system)" },
    {
      process: "modulated",
      switching: [
        [0, 0.2],
        [0.1, 0],
      ],
      rates: [1.1, 0.2],
    },
    { process: "finite", sources: 5, idle: exponential(8) },
  ),
  fc.record({ interarrival: times(2) }),
);

const queue = fc.record({
  discipline: fc.constantFrom("fifo", "fifo", "fifo", "lifo", "random", "priority", "sharing"),
  capacity: sometimes(fc.integer({ min: 0, max: 4 })),
  join: sometimes(fc.constantFrom(0.8, "1 / (1 + system)")),
  workLimit: sometimes(fc.constantFrom(1, 2.5)),
  retry: sometimes(fc.record({ probability: fc.constantFrom(0.5, 0.8), after: times(1) })),
  patience: sometimes(times(2)),
});

const server = fc.record({
  count: fc.constantFrom(1, 1, 1, 2, 3, "unlimited"),
  time: times(1),
  speed: sometimes(fc.constantFrom(2, "sqrt(system)")),
  clock: sometimes(fc.constantFrom(0.25, 0.1)),
  collisions: sometimes(fc.constant(true)),
  batch: sometimes(fc.constantFrom({ max: 3 }, { max: 3, threshold: 2 }, { max: 4, timeout: 2 })),
  activation: sometimes(fc.constantFrom({ n: 2 }, { t: 1.5 }, { n: 3, t: 4, setup: exponential(0.5), shutdown: 1 })),
});

export function isAccepted(scenario) {
  try {
    return checkScenario(scenario) !== undefined;
  } catch (error) {
    if (error.name !== "ScenarioError") throw error;
    return false;
  }
}

/** Stable scenarios of the event model, with any features that combine. */
export function eventScenarios() {
  return fc
    .record({ arrivals, queue, server })
    .map((parts) => {
      const classes = parts.queue.discipline === "priority" ? { high: 0.3, low: 0.7 } : undefined;
      return JSON.parse(JSON.stringify({ model: "event", ...parts, arrivals: { ...parts.arrivals, classes } }));
    })
    .filter(isAccepted);
}
