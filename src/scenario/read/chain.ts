import { gather } from "../error.js";
import { closedClass } from "../model/chains.js";
import type { ChainSystem } from "../model/system.js";
import { integersFrom, NON_NEGATIVE } from "../range.js";
import { CHAIN, OBSERVE, type SCENARIOS } from "../schema/scenario.js";
import type { Entry, Fields } from "./entry.js";
import { readRates, readTransitions } from "./matrix.js";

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
  const first = start.number(integersFrom(0, chain.matrix.length - 1));
  if (!chain.observe && !closedClass(chain.matrix, first).unique) {
    fields.chain.fail(
      `the chain is reducible: from state ${first} it can reach more than one closed class, so it has no unique stationary distribution`,
      "Set observe.time, or start within one of them.",
    );
  }
  return { kind: "chain", time: inSteps ? "steps" : "continuous", start: first, ...chain };
}

function readMoment(entry: Entry, inSteps: boolean): { time: number } {
  const { time, customer } = entry.fields(OBSERVE);
  customer.forbid("a chain has no customers", "Use observe.time.");
  return { time: time.as("time").number(inSteps ? integersFrom(0) : NON_NEGATIVE) };
}
