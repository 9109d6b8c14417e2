import { distribution } from "../../distributions/index.js";
import { memoised } from "../../scenario/memoised.js";
import { arrivalRate } from "../../scenario/model/arrival-rate.js";
import type { SessionType, SlottedModel } from "../../scenario/model/model.js";
import type { Streams } from "../random/streams.js";
import { MarkovSource } from "../slotted/arrivals/markov.js";
import { SessionSource } from "../slotted/arrivals/sessions.js";
import type { SlotSource } from "../slotted/arrivals/source.js";
import { transitionsOf } from "../timescales.js";
import { relativeValues } from "./relative-values.js";
import { ResidualDistribution } from "./residual.js";

/** A source at boundary `now`, as splitting needs to see it. The state is all in the source. */
export interface SlotInflow {
  /** The expected number of customers that the source will bring beyond its mean rate, given its state. */
  expectedExcess(now: number): number;
  redraw(now: number): void;
}

export function slotInflow(model: SlottedModel, source: SlotSource, streams: Streams): SlotInflow {
  const { arrivals } = model;
  if (arrivals.process === "sessions" && source instanceof SessionSource) {
    return sessionInflow(arrivals.types, source, streams);
  }
  return { expectedExcess: expectedExcessOf(model, source), redraw: (now) => source.redraw?.(now) };
}

function expectedExcessOf(model: SlottedModel, source: SlotSource): SlotInflow["expectedExcess"] {
  const { arrivals } = model;
  const rate = arrivalRate(model);
  if (source instanceof MarkovSource) {
    const relative = phaseValues(model);
    return () => relative[source.phase];
  }
  if (arrivals.process === "on-off") {
    const memory = arrivals.burst * (1 - rate / arrivals.sources);
    return (now) => (source.next === now + 1 ? source.count * memory : 0);
  }
  return arrivals.process === "renewal" ? (now) => source.count - rate * (source.next - now) : () => 0;
}

function sessionInflow(types: readonly SessionType[], source: SessionSource, streams: Streams): SlotInflow {
  const bandwidths = types.map(({ bandwidth }) => distribution(bandwidth).mean);
  const lengths = types.map(({ length }, type) => new ResidualDistribution(length, streams, `lengths ${type}`));
  const redrawn = lengths.map(({ needsRedrawing }) => needsRedrawing);
  return {
    expectedExcess(now) {
      if (source.next > now + 1) return 0;
      let packets = source.count;
      for (let i = 0; i < source.continuing; i++) {
        const { type, slotsLeft } = source.sessions[i];
        packets += bandwidths[type] * (redrawn[type] ? lengths[type].law.mean : slotsLeft);
      }
      return packets;
    },
    redraw() {
      source.redraw();
      for (let i = 0; i < source.continuing; i++) {
        const session = source.sessions[i];
        const sent = source.next - session.firstSlot + 1;
        if (redrawn[session.type]) session.slotsLeft = lengths[session.type].beyond(sent) - sent;
      }
    },
  };
}

const phaseValues = memoised(({ arrivals }: SlottedModel): number[] => {
  if (arrivals.process === "modulated") {
    const means = arrivals.counts.map((count) => distribution(count).mean);
    return relativeValues(arrivals.transitions, means);
  }
  if (arrivals.process !== "dbmap") return [];
  const { matrices } = arrivals;
  const means = matrices[0].map((_, from) =>
    matrices.reduce((sum, matrix, count) => matrix[from].reduce((mean, chance) => mean + count * chance, sum), 0),
  );
  return relativeValues(transitionsOf(matrices), means);
});
