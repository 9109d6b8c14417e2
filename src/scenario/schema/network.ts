import * as z from "zod";
import { CLASS_ARRIVALS, EVENT_ARRIVALS } from "./arrivals.js";
import { anyDistribution } from "./distribution.js";
import { numeric } from "./fields.js";
import { EVENT_QUEUE, EVENT_SERVER } from "./station.js";

export const BALANCE_RULES = ["random", "round-robin", "fewest"] as const;

const balancing = {
  balance: z
    .enum(BALANCE_RULES)
    .optional()
    .describe("Load balancing: choose at random (the default), in turn, or where the fewest are present."),
  sample: numeric.optional().describe("Choose the fewest present among this many, which are drawn at random."),
};

export const AMONG = z.strictObject({
  among: z.array(z.string()).describe("The stations to choose from."),
  ...balancing,
});

const routeOfClass = z.union([z.string(), AMONG, z.record(z.string(), numeric)]);
const route = z.union([routeOfClass, z.record(z.string(), routeOfClass)]).meta({
  id: "route",
  description: "A station, exit, a probability for each of several stations, { among: [...] }, or a map by class.",
});

const steps: z.ZodType = z
  .lazy(() => z.union([route, TO_STEP, PARALLEL_STEP, z.array(steps)]))
  .meta({ id: "steps", description: "A route, { to: ... }, { parallel: ... }, or a list of these, taken in order." });

export const TO_STEP = z.strictObject({
  to: steps.describe("The steps to take."),
  probability: numeric.optional().describe("The probability of taking them; otherwise they are skipped."),
  times: anyDistribution.optional().describe("How many times they are taken; 1 by default."),
  timeout: anyDistribution.optional().describe("The time after which an attempt is given up."),
  retries: numeric.optional().describe("The largest number of attempts after the first; 0 by default."),
  backoff: anyDistribution
    .optional()
    .describe("The time from a failed attempt to the next; may use the variable attempt, which is 1 after the first."),
  cancel: z.boolean().optional().describe("Whether an attempt that times out vanishes, instead of going on unseen."),
});

export const PARALLEL_STEP = z.strictObject({
  parallel: z
    .union([z.string(), z.array(steps)])
    .describe("Fork and join: a list of branches, or a station for a branch to each of its replicas."),
  need: numeric.optional().describe("The number of branches that must succeed; all by default."),
  cancel: z.boolean().optional().describe("Whether the branches that are no longer needed vanish."),
});

export const STATION_QUEUE = EVENT_QUEUE.extend({
  whenFull: z
    .string()
    .optional()
    .describe("What happens if capacity is used up: refuse (the default), block, or a station to overflow to."),
});

export const STATION = z.strictObject({
  queue: STATION_QUEUE.optional().describe("The queue of each replica, as in the event model."),
  server: EVENT_SERVER.describe("The servers of each replica, such as { count: 8, time: 1 }."),
  replicas: numeric.optional().describe("The number of separate copies, each with its own queue; 1 by default."),
  ...balancing,
  calls: steps.optional().describe("The steps that a customer takes after its service, while it holds the server."),
  becomes: z
    .record(z.string(), z.union([z.string(), z.record(z.string(), numeric)]))
    .optional()
    .describe("A change of class before routing, such as { draft: review, proof: { draft: 0.3 } }."),
  next: route.optional().describe("Where a customer goes afterwards; by default it is done."),
});

const path = steps.optional().describe("The steps that a customer takes; by default, the first station.");

const idle = anyDistribution.default(0).describe("The time that a source stays idle (its think time).");

/** The arrivals of the event model, each with a path. */
function withPaths(schemas: Readonly<Record<string, z.ZodObject>>): Record<string, z.ZodObject> {
  return Object.fromEntries(
    Object.entries(schemas).map(([name, schema]) => [
      name,
      schema.extend(name === "finite" ? { idle, path } : { path }),
    ]),
  );
}

export const NETWORK_ARRIVALS = withPaths(EVENT_ARRIVALS);
export const NETWORK_CLASS_ARRIVALS = withPaths(CLASS_ARRIVALS);

export const NETWORK_CLASSES = z.strictObject({
  classes: z
    .record(z.string(), z.union(Object.values(NETWORK_CLASS_ARRIVALS)))
    .describe("An independent arrival process for each class, highest priority first. Each may have its own path."),
  path,
});
