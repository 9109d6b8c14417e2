import { gather } from "../error.js";
import { closedClass, initialStates } from "../model/chains.js";
import type { ChainSystem } from "../model/system.js";
import { integersFrom, NON_NEGATIVE, PROBABILITY, summingToOne } from "../range.js";
import { CHAIN, OBSERVE, type SCENARIOS } from "../schema/scenario.js";
import type { Entry, Fields } from "./entry.js";
import { checkLength, readRates, readTransitions } from "./matrix.js";

export function readChain(fields: Fields<typeof SCENARIOS.chain>): ChainSystem {
  const { transitions, rates, start } = fields.chain.fields(CHAIN);
  if (transitions.present === rates.present) {
    fields.chain.fail("takes either transitions or rates", "Give exactly one of the two.");
  }
  const inSteps = transitions.present;
  const chain = gather({
    matrix: () => (inSteps ? readTransitions(transitions) : readRates(rates)),
    observe: () => fields.observe.optional((observe) => readMoment(observe, inSteps)),
  });
  const first = readStart(start, chain.matrix.length);
  if (!chain.observe && !closedClass(chain.matrix, ...initialStates(first)).unique) {
    fields.chain.fail(
      `the chain is reducible: from ${typeof first === "number" ? `state ${first}` : "its start"} it can reach more than one closed class, so it has no unique stationary distribution`,
      "Set observe.time, or start within one of them.",
    );
  }
  return { kind: "chain", time: inSteps ? "steps" : "continuous", start: first, ...chain };
}

function readStart(entry: Entry, states: number): ChainSystem["start"] {
  if (!Array.isArray(entry.value)) return entry.number(integersFrom(0, states - 1));
  const probabilities = entry.list((item) => item.number(PROBABILITY));
  checkLength(entry, probabilities, states, "states");
  return entry.locateFaults(() => summingToOne(probabilities));
}

function readMoment(entry: Entry, inSteps: boolean): { time: number } {
  const { time, customer } = entry.fields(OBSERVE);
  customer.forbid("a chain has no customers", "Use observe.time.");
  return { time: time.as("time").number(inSteps ? integersFrom(0) : NON_NEGATIVE) };
}
