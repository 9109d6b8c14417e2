/** The arrival processes that themselves determine the class of each customer. */
import type { DistributionSpec } from "../../../distributions/spec.js";
import { addUp } from "../../../scenario/add-up.js";
import type { MatrixRows } from "../../../scenario/model/model.js";
import type { Streams } from "../../random/streams.js";
import type { Variates } from "../../random/variates.js";
import { earliest, IndependentSource } from "./independent.js";
import type { ClassSequence, SlotSource } from "./source.js";

/** The customers of one slot, drawn without replacement: a uniform shuffle across classes. */
export class ClassUrn implements ClassSequence {
  private readonly counts: Float64Array;
  private total = 0;
  private readonly uniforms: Variates;

  constructor(classes: number, streams: Streams) {
    this.counts = new Float64Array(classes);
    this.uniforms = streams.uniforms("classes");
  }

  /** Sets the number of customers of one class, and returns the total over all classes. */
  put(classIndex: number, count: number): number {
    this.total += count - this.counts[classIndex];
    this.counts[classIndex] = count;
    return this.total;
  }

  next(): number {
    const { counts } = this;
    let place = this.total > 1 ? Math.floor(this.uniforms.next() * this.total) : 0;
    let classIndex = 0;
    while (place >= counts[classIndex]) place -= counts[classIndex++];
    counts[classIndex]--;
    this.total--;
    return classIndex;
  }
}

export class PerClassSource implements SlotSource {
  next = 0;
  count = 0;
  readonly steps = 0;
  readonly classSequence: ClassUrn;
  private readonly sources: readonly IndependentSource[];

  constructor(counts: readonly DistributionSpec[], streams: Streams) {
    this.classSequence = new ClassUrn(counts.length, streams);
    this.sources = counts.map((count, classIndex) => new IndependentSource(count, streams, `arrivals ${classIndex}`));
    this.advance();
  }

  advance(): void {
    const { sources } = this;
    this.next = earliest(sources);
    for (let classIndex = 0; classIndex < sources.length; classIndex++) {
      const source = sources[classIndex];
      const sends = source.next === this.next;
      this.count = this.classSequence.put(classIndex, sends ? source.count : 0);
      if (sends) source.advance();
    }
  }

  redraw(now: number): void {
    for (const source of this.sources) source.redraw(now);
    this.advance();
  }
}

export class JointSource implements SlotSource {
  next = 0;
  count = 0;
  readonly steps = 0;
  readonly classSequence: ClassUrn;
  private readonly values: MatrixRows;
  private readonly gaps: Variates;
  private readonly rows: Variates;

  constructor(values: MatrixRows, probabilities: readonly number[], streams: Streams) {
    const weights = values.map((row, index) => (row.some((count) => count > 0) ? probabilities[index] : 0));
    this.classSequence = new ClassUrn(values[0].length, streams);
    this.values = values;
    this.gaps = streams.trials("arrivals gaps", addUp(weights));
    this.rows = streams.choices("arrivals counts", weights);
    this.advance();
  }

  advance(): void {
    this.next += this.gaps.next();
    if (this.next === Infinity) return;
    const row = this.values[this.rows.next()];
    for (let classIndex = 0; classIndex < row.length; classIndex++)
      this.count = this.classSequence.put(classIndex, row[classIndex]);
  }

  redraw(now: number): void {
    this.next = now;
    this.advance();
  }
}
