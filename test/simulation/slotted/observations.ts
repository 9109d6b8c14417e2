/** Every measure, read from a literal path by its definition. Slots `from` + 1 to `to` are measured. */
import type { Quantity, Scalar } from "../../../src/scenario/measures/measure.js";
import type { SlottedModel } from "../../../src/scenario/model/model.js";
import type { Customer, Path, Slot } from "./stepper.js";

export interface Observed extends Path {
  readonly model: SlottedModel;
  readonly from: number;
  readonly to: number;
}

const OF_CUSTOMER: Record<string, (customer: Required<Customer>) => number> = {
  wait: ({ start, arrival }) => start - arrival,
  delay: ({ departure, arrival }) => departure - arrival,
  queueingWait: ({ counted, arrival }) => counted - arrival,
  postponingWait: ({ start, counted }) => start - counted,
};

const OF_SLOT: Record<string, (slot: Slot, servers: number) => number[]> = {
  system: ({ queue, serving }) => [queue + serving],
  queue: ({ queue }) => [queue],
  serving: ({ serving }) => [serving],
  activeSessions: ({ activeSessions }) => [activeSessions],
  idleQueue: ({ queue, occupied }, servers) => (occupied < servers ? [queue] : []),
  leftBehind: ({ leftBehind }) => leftBehind,
  batchSize: ({ batches }) => batches,
};

const inPhase = (wanted: string) => (cycle: Slot[]) => cycle.filter(({ phase }) => phase === wanted).length;

const OF_CYCLE: Record<string, (cycle: Slot[]) => number> = {
  emptyPeriod: inPhase("empty"),
  accumulatingPeriod: inPhase("accumulating"),
  busyPeriod: inPhase("busy"),
  cycle: ({ length }) => length,
  accumulated: (cycle) => {
    const slot = cycle.find(({ phase, mode }) => phase !== "empty" && (mode === "setup" || mode === "on")) as Slot;
    return slot.queue + slot.serving;
  },
};

export function valuesOf(quantity: Quantity, path: Observed): number[] {
  const { name, phase } = quantity;
  const isSelected = (item: { phase: string }): boolean => phase === undefined || item.phase === phase;
  if (name in OF_CYCLE) return cycles(path).map(OF_CYCLE[name]);
  if (name in OF_SLOT) {
    const slots = measuredSlots(path, quantity.class).filter(isSelected);
    return slots.flatMap((slot) => OF_SLOT[name](slot, path.model.server.count));
  }
  if (name === "sessionDelay") return sessionDelays(quantity, path);
  const accepted = arrivals(path, quantity.class).filter((customer) => !customer.lost && isSelected(customer));
  return (accepted as Required<Customer>[]).map(OF_CUSTOMER[name]);
}

/** Numerator and denominator. */
export function ratioOf(scalar: Scalar, path: Observed): [number, number] {
  const { model, from, to } = path;
  const slots = measuredSlots(path, scalar.class);
  const own = ofClass(path, scalar.class);
  const came = arrivals(path, scalar.class);
  const batches = slots.flatMap(({ batches }) => batches);
  const isAsleep = ({ mode, phase }: Slot): boolean => (model.server.activation ? mode === "off" : phase === "empty");
  const ratios: Record<string, [number, number]> = {
    throughput: [own.filter(({ departure = 0 }) => departure > from && departure <= to).length, to - from],
    utilisation: [sum(slots.map(({ occupied }) => occupied)), model.server.count * (to - from)],
    loss: [came.filter(({ lost }) => lost).length, came.length],
    answeredWithin: [
      came.filter(({ start = Infinity, arrival }) => start - arrival <= (scalar.within ?? 0)).length,
      came.length,
    ],
    asleep: [slots.filter(isAsleep).length, to - from],
    batchRate: [batches.length, to - from],
    fill: [sum(batches), batches.length * (model.server.batch?.max ?? 1)],
  };
  return ratios[scalar.name];
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

function ofClass({ customers }: Observed, classIndex?: number): Customer[] {
  return customers.filter((one) => (classIndex ?? one.classIndex) === one.classIndex);
}

function arrivals(path: Observed, classIndex?: number): Customer[] {
  return ofClass(path, classIndex).filter(({ arrival }) => arrival > path.from && arrival <= path.to);
}

/** With a class, the numbers of customers and of occupied servers are those of that class. */
function measuredSlots(path: Observed, classIndex?: number): Slot[] {
  const slots = path.slots.slice(path.from, path.to);
  if (classIndex === undefined) return slots;
  const accepted = ofClass(path, classIndex).filter(({ lost }) => !lost);
  return slots.map((slot, index) => {
    const begin = path.from + index;
    const present = accepted.filter(({ arrival, departure = Infinity }) => arrival <= begin && begin < departure);
    const served = present.filter(({ start = Infinity }) => start <= begin);
    const occupied = sum(served.map(({ together = 1 }) => 1 / together));
    return { ...slot, queue: present.length - served.length, serving: served.length, occupied };
  });
}

function cycles({ slots, from, to }: Observed): Slot[][] {
  const firsts = [...slots.keys()].filter((i) => slots[i].phase === "empty" && slots[i - 1]?.phase !== "empty");
  return firsts.flatMap((first, i) => (first >= from && first < to ? [slots.slice(first, firsts[i + 1])] : []));
}

function sessionDelays({ sessionType, sessionLength }: Quantity, path: Observed): number[] {
  return [...new Set(arrivals(path).map(({ session }) => session))].flatMap((session) => {
    const packets = path.customers.filter((packet) => packet.session === session);
    const first = packets[0].arrival;
    const length = (packets.at(-1) as Customer).arrival - first + 1;
    const isSelected = (sessionType ?? session?.type) === session?.type && (sessionLength ?? length) === length;
    if (first <= path.from || !isSelected || packets.some(({ lost }) => lost)) return [];
    return [Math.max(...packets.map(({ departure = Number.NaN }) => departure)) - first];
  });
}
