import type { BlockRecorder } from "./recorder.js";

const BLOCK = 64;
const ZEROS = new Float64Array(BLOCK);

/** Collects the values of single customers, and records them a block at a time, which is several times as fast. */
export class BlockWriter {
  private readonly recorder: BlockRecorder;
  private readonly values = new Float64Array(BLOCK);
  private size = 0;

  constructor(recorder: BlockRecorder) {
    this.recorder = recorder;
  }

  /** So short a method is always inlined, which spares V8 boxing the value. */
  add(value: number): void {
    this.values[this.size] = value;
    this.advance();
  }

  private advance(): void {
    this.size = (this.size + 1) & (BLOCK - 1);
    if (this.size === 0) this.recorder.addSpans(ZEROS, this.values);
  }

  /** Records what is left of a block. */
  flush(): void {
    for (let i = 0; i < this.size; i++) this.recorder.add(this.values[i], 1);
    this.size = 0;
  }
}
