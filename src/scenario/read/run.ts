import { gather } from "../error.js";
import { LIMITS } from "../limits.js";
import type { RunSettings } from "../model/model.js";
import { integersFrom, NON_NEGATIVE, POSITIVE, type ValueRange } from "../range.js";
import { RUN } from "../schema/scenario.js";
import type { Entry } from "./entry.js";

const PRECISION: ValueRange = { min: 0, max: 1, open: true, remedy: "Give a fraction: 0.01 for 1%." };
/** Below 0.5 an interval would miss more often than not, and would always be narrow enough for the verdict "agrees". */
const CONFIDENCE: ValueRange = { min: 0.5, max: 1 - 1e-12, remedy: "Give a fraction: 0.95 for 95%." };
const REPLICATIONS: ValueRange = {
  ...integersFrom(2, LIMITS.replications),
  remedy:
    "A confidence interval comes from the variance between replications. Leave it out for 32, and set run.length for a shorter or longer run.",
};

/** Reads `run`, except `rare`, which is read with the measures. For a `replayed` trace one replication is allowed. */
export function readRun(entry: Entry, inSlots: boolean, replayed: boolean): RunSettings {
  const { seed, confidence, precision, budget, replications, length, warmup, controls } = entry.orElse({}).fields(RUN);
  return gather({
    seed: () => seed.number(integersFrom(-Number.MAX_SAFE_INTEGER, Number.MAX_SAFE_INTEGER)),
    confidence: () => confidence.number(CONFIDENCE),
    precision: () => precision.number(PRECISION),
    budget: () => budget.number({ ...POSITIVE, min: 1 }),
    replications: () => replications.optional(() => replications.number({ ...REPLICATIONS, min: replayed ? 1 : 2 })),
    length: () => length.optional(() => length.as("time").number(inSlots ? integersFrom(1) : POSITIVE)),
    warmup: () => warmup.optional(() => warmup.as("time").number(inSlots ? integersFrom(0) : NON_NEGATIVE)),
    controls: () => !controls.present || controls.flag(),
  });
}
