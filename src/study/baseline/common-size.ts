/**
 * Common random numbers pay only if two runs cover the same stretch of the same streams. So the points that are compared
 * with a baseline agree on one size. What they agree on depends on their offers alone, never on who is first.
 */
import type { RunSize } from "../run-sample.js";

/** `stage` names the random streams. */
export interface StagedSize extends RunSize {
  readonly stage: string;
}

/** The run that a point would make alone. */
export interface Offer {
  readonly size: StagedSize;
  /** What a run of some size would cost this point, as `run.budget` counts it. */
  cost(size: StagedSize): number;
  /** Whether the point could make a run of that size in its place. */
  accepts(size: StagedSize): boolean;
  /** Only points of the same kind can share a size. */
  readonly kind: string;
}

export type SharedSize = Pick<Offer, "size" | "kind">;

/** The points meet before each main run, by the name of its stage, and once more when their plans have ended. */
export const LAST_MEETING = "end";

/** A run that costs this little takes a fraction of a second, so it is always worth making for the sake of pairing. */
export const CHEAP_RUN = 1e6;
/** Together the points spend at most this many times what they would alone. */
const MOST_COST = 1.75;

interface Meeting {
  readonly offers: ((offer?: Offer) => void)[];
  readonly outcome: Promise<SharedSize | undefined>;
}

/** The meetings of a fixed number of points, of which the first is the baseline. Any further point has no say. */
export class SizeMeetings {
  private readonly points: number;
  private readonly meetings = new Map<string, Meeting>();
  /** The points whose plans have ended. */
  private readonly ended = new Set<number>();

  constructor(points: number) {
    this.points = points;
  }

  /** Waits for the other points. The outcome is undefined if the baseline makes no offer. */
  attend(name: string, point: number, offer?: Offer): Promise<SharedSize | undefined> {
    const { offers, outcome } = this.meeting(name);
    // A promise is resolved only once, so only a point's first attendance at a meeting counts.
    offers[point]?.(offer);
    if (name === LAST_MEETING) {
      this.ended.add(point);
      for (const other of this.meetings.values()) other.offers[point]?.();
    }
    return outcome;
  }

  leave(point: number): void {
    this.attend(LAST_MEETING, point);
  }

  private meeting(name: string): Meeting {
    const known = this.meetings.get(name);
    if (known) return known;
    const offers: Meeting["offers"] = [];
    const made = Array.from({ length: this.points }, () => new Promise<Offer | undefined>((it) => offers.push(it)));
    for (const point of this.ended) offers[point]?.();
    const outcome = Promise.all(made).then(([baseline, ...others]) => {
      if (!baseline) return undefined;
      const alike = others.filter((offer): offer is Offer => offer?.kind === baseline.kind);
      return { kind: baseline.kind, size: commonSize(baseline, alike, name === LAST_MEETING) };
    });
    this.meetings.set(name, { offers, outcome });
    return { offers, outcome };
  }
}

/** Of the sizes that the baseline accepts, the one that most others do, and the longest of those. */
function commonSize(baseline: Offer, others: readonly Offer[], isLast: boolean): StagedSize {
  const all = [baseline, ...others];
  const candidates = all.map(({ size }) => {
    const warmups = all.filter((offer) => offer.size.length <= size.length).map((offer) => offer.size.warmup);
    return isLast ? size : { ...size, warmup: Math.max(...warmups) };
  });
  const support = (size: StagedSize): number => {
    const willing = all.filter((offer) => offer.accepts(size));
    const together = willing.reduce((sum, offer) => sum + offer.cost(size), 0);
    const alone = willing.reduce((sum, offer) => sum + Math.max(MOST_COST * offer.cost(offer.size), CHEAP_RUN), 0);
    return willing[0] === baseline && together <= alone ? willing.length : 0;
  };
  const [best] = candidates
    .map((size) => ({ size, support: support(size) }))
    .sort((a, b) => b.support - a.support || b.size.length - a.size.length);
  return best.support > 1 ? best.size : baseline.size;
}
