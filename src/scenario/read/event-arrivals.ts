import { gather } from "../error.js";
import { eventRate } from "../model/arrival-rate.js";
import type { EventArrivals } from "../model/model.js";
import { COUNT, NON_NEGATIVE, POSITIVE } from "../range.js";
import { EVENT_ARRIVALS, EXCLUDING } from "../schema/arrivals.js";
import { checkedAt, NOT_ALWAYS_ZERO, readDistribution, readTiming } from "./distribution.js";
import { type Entry, selectedBy } from "./entry.js";
import { checkLength, readRates, recurrentStates } from "./matrix.js";
import { checkSomeoneArrives } from "./slotted-arrivals.js";
import { readTrace } from "./trace.js";

type Process = keyof typeof EVENT_ARRIVALS;

const OTHERS = selectedBy("process", EVENT_ARRIVALS);

const PROCESSES: Readonly<Record<Process, (entry: Entry, serviceTime?: Entry) => EventArrivals>> = {
  renewal: readRenewal,
  poisson: readPoisson,
  modulated: readModulated,
  finite: readFinite,
  periodic: readPeriodic,
  trace: (entry, serviceTime) => readTrace(entry, OTHERS, serviceTime),
};

export function readEventArrivals(entry: Entry, serviceTime?: Entry): EventArrivals {
  const process = entry
    .child("process")
    .orElse("renewal")
    .choice(Object.keys(PROCESSES) as Process[]);
  return PROCESSES[process](entry, serviceTime);
}

function readRenewal(entry: Entry): EventArrivals {
  const field = entry.fields(EVENT_ARRIVALS.renewal, OTHERS).interarrival.as("time");
  const interarrival = readTiming(field, ["customer"]);
  if (interarrival.dist !== "varying") checkedAt(field, interarrival, {}, NOT_ALWAYS_ZERO);
  return { process: "renewal", interarrival };
}

function readPoisson(entry: Entry): EventArrivals {
  const field = entry.fields(EVENT_ARRIVALS.poisson, OTHERS).rate.as("rate");
  const arrivals = { process: "poisson", rate: field.formula(["system"]) } as const;
  if (eventRate(arrivals) === 0) checkSomeoneArrives(field, 0);
  if (typeof arrivals.rate === "number") field.number(POSITIVE);
  return arrivals;
}

function readModulated(entry: Entry): EventArrivals {
  const fields = entry.fields(EVENT_ARRIVALS.modulated, OTHERS);
  const { switching, rates } = gather({
    switching: () => readRates(fields.switching),
    rates: () => fields.rates.as("rate").numbers(NON_NEGATIVE),
  });
  checkLength(fields.rates, rates, switching.length, "states");
  recurrentStates(fields.switching, switching);
  const arrivals = { process: "modulated", switching, rates } as const;
  checkSomeoneArrives(entry, eventRate(arrivals));
  return arrivals;
}

function readFinite(entry: Entry): EventArrivals {
  const fields = entry.fields(EVENT_ARRIVALS.finite, OTHERS);
  const population = gather({
    sources: () => fields.sources.number(COUNT),
    idle: () => readDistribution(fields.idle.as("time"), NOT_ALWAYS_ZERO),
    excluding: () => fields.excluding.choice(EXCLUDING),
  });
  if (population.excluding !== "system" && (population.idle.dist !== "exponential" || population.idle.shift)) {
    fields.excluding.fail(
      `${population.excluding} is defined for exponential idle times only`,
      "Make idle exponential, without a shift, or set excluding: system.",
    );
  }
  return { process: "finite", ...population };
}

function readPeriodic(entry: Entry): EventArrivals {
  const { sources, period } = entry.fields(EVENT_ARRIVALS.periodic, OTHERS);
  return {
    process: "periodic",
    ...gather({ sources: () => sources.number(COUNT), period: () => period.as("time").number(POSITIVE) }),
  };
}
