import { distribution } from "../../distributions/index.js";
import { gather } from "../error.js";
import { LIMITS } from "../limits.js";
import type { Access, SpacedFrame, StaticFrame } from "../model/model.js";
import type { ContentionSystem } from "../model/system.js";
import { COUNT, integersFrom } from "../range.js";
import {
  ACCESS,
  MECHANISMS,
  type SCENARIOS,
  SPACED_FRAME,
  STATIC_FRAME,
  TREE,
  TREE_ORDERS,
} from "../schema/scenario.js";
import { INTEGER_VALUED, readDistribution } from "./distribution.js";
import type { Entry, Fields } from "./entry.js";
import { checkLength } from "./matrix.js";
import { checkSomeoneArrives, readSlottedArrivals } from "./slotted-arrivals.js";

const FRAMES = { "static access": STATIC_FRAME, "gated, free or dynamic access": SPACED_FRAME };

export function readContention(fields: Fields<typeof SCENARIOS.contention>): ContentionSystem {
  const system = gather({
    tree: () => readTree(fields.tree.orElse({})),
    arrivals: () => {
      if (fields.tree.child("work").present) return fields.arrivals.forbid("tree.work takes the place of arrivals");
      fields.arrivals.child("classes").forbid("a contention channel treats all requests alike");
      return readSlottedArrivals(fields.arrivals);
    },
    access: () => readAccess(fields.access, fields.frame),
  });
  const { tree, arrivals, access } = system;
  if (tree.work) {
    const work: Entry = fields.tree.child("work");
    if (access.mechanism !== "dynamic" || !Number.isInteger(access.s)) {
      work.fail("needs dynamic access with an integer s", "Set access.mechanism: dynamic, or give arrivals instead.");
    }
    checkLength(work, tree.work, access.s + 1, "cases, after 0 to s resolution slots");
    checkSomeoneArrives(work, distribution(tree.work[0]).mean);
  }
  if (arrivals?.process === "trace" && "s" in access && !Number.isInteger(access.s ?? 0)) {
    fields.access.fail(
      "a trace cannot be replayed with a fractional s, which gives no pattern of slots",
      "Use a whole number.",
      ["s"],
    );
  }
  if (access.mechanism === "single" && arrivals?.process !== "independent") {
    fields.arrivals.fail(
      "access.mechanism: single resolves one tree, whose size is one draw of arrivals.count",
      "Use process: independent.",
      ["process"],
    );
  }
  return { kind: "contention", ...system };
}

function readTree(entry: Entry): ContentionSystem["tree"] {
  const { branches, order, work } = entry.fields(TREE);
  return gather({
    branches: () => branches.number(integersFrom(2, LIMITS.count)),
    order: () => order.choice(TREE_ORDERS),
    work: () => work.optional(() => work.as("time").list((slots) => readDistribution(slots, INTEGER_VALUED))),
  });
}

function readAccess(entry: Entry, frame: Entry): Access {
  const fields = entry.fields(ACCESS);
  const mechanism = fields.mechanism.choice(MECHANISMS);
  if (mechanism === "single") frame.forbid("single access has no frame");
  if (mechanism === "static" && frame.present) {
    fields.s.forbid("the frame already says where the arrival slots are", "Give either s or frame.");
    return { mechanism, frame: readStaticFrame(frame) };
  }
  if (mechanism === "static" || mechanism === "dynamic") {
    const s = fields.s.as("time").number({ min: 1, max: LIMITS.count });
    return mechanism === "dynamic" && frame.present
      ? { mechanism, s, frame: readSpacedFrame(frame) }
      : { mechanism, s };
  }
  fields.s.forbid(`${mechanism} access has no arrival slots`, "Remove it; in an override, write access.s=null.");
  return mechanism !== "single" && frame.present ? { mechanism, frame: readSpacedFrame(frame) } : { mechanism };
}

function readSpacedFrame(entry: Entry): SpacedFrame {
  const fields = entry.as("time").fields(SPACED_FRAME, FRAMES);
  const length = fields.length.number(COUNT);
  return { length, distance: fields.distance.orElse(fields.length.value).number(integersFrom(1, length)) };
}

function readStaticFrame(entry: Entry): StaticFrame {
  const fields = entry.as("time").fields(STATIC_FRAME, FRAMES);
  const length = fields.length.number(COUNT);
  const { contention, arrival } = gather({
    contention: () => readPositions(fields.contention, length),
    arrival: () => readPositions(fields.arrival, length),
  });
  const contentionSlots = new Set(contention);
  const stray = arrival.find((position) => !contentionSlots.has(position));
  if (stray !== undefined) fields.arrival.fail(`position ${stray} is not a contention slot`, "Add it to contention.");
  if (arrival.length === contention.length) {
    fields.arrival.fail(
      "leaves no slot to resolve collisions in",
      "Add a contention slot that is not an arrival slot.",
    );
  }
  return { length, contention, arrival };
}

function readPositions(entry: Entry, length: number): number[] {
  const positions = entry.numbers(integersFrom(0, length - 1)).sort((a, b) => a - b);
  const repeated = positions.find((position, index) => position === positions[index + 1]);
  if (repeated !== undefined) entry.fail(`position ${repeated} is listed twice`, "List each once.");
  return positions;
}
