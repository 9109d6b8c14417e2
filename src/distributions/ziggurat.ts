/** The ziggurat of Marsaglia and Tsang (2000), with separate bits for the layer and the position (Doornik 2005). */
import { normalTail } from "../numerics/special/normal.js";
import type { Random } from "./distribution.js";

const LAYERS = 256;
/** Positions below this get more bits, so that tiny values are not on a grid. */
const COARSE_FROM = 1024;

interface Ziggurat {
  readonly density: (x: number) => number;
  /** Where the tail begins. */
  readonly edge: number;
  /** For each layer: the width of one position, the positions wholly under the curve, and the height of its floor. */
  readonly steps: Float64Array;
  readonly inner: Int32Array;
  readonly floors: Float64Array;
}

function build(
  density: (x: number) => number,
  inverse: (height: number) => number,
  edge: number,
  tailArea: number,
  positions: number,
): Ziggurat {
  const area = edge * density(edge) + tailArea;
  const widths = new Float64Array(LAYERS + 1);
  widths.set([area / density(edge), edge]);
  for (let n = 2; n < LAYERS; n++) widths[n] = inverse(density(widths[n - 1]) + area / widths[n - 1]);
  const steps = widths.map((width) => width / positions);
  const inner = Int32Array.from({ length: LAYERS }, (_, layer) => Math.floor(widths[layer + 1] / steps[layer]));
  return { density, edge, steps, inner, floors: widths.map(density) };
}

const EXPONENTIAL_EDGE = 7.69711747013105;
const EXPONENTIAL = build(
  (x) => Math.exp(-x),
  (height) => -Math.log(height),
  EXPONENTIAL_EDGE,
  Math.exp(-EXPONENTIAL_EDGE),
  2 ** 24,
);
const NORMAL_EDGE = 3.654152885361009;
const NORMAL = build(
  (x) => Math.exp((-x * x) / 2),
  (height) => Math.sqrt(-2 * Math.log(height)),
  NORMAL_EDGE,
  Math.sqrt(2 * Math.PI) * normalTail(NORMAL_EDGE),
  2 ** 23,
);
const EXPONENTIAL_STEPS = EXPONENTIAL.steps;
const EXPONENTIAL_INNER = EXPONENTIAL.inner;
const { steps: NORMAL_STEPS, inner: NORMAL_INNER } = NORMAL;

function underCurve({ density, floors }: Ziggurat, layer: number, x: number, random: Random): boolean {
  return layer === 0 || floors[layer] + random.double() * (floors[layer + 1] - floors[layer]) < density(x);
}

/** An exponential draw of mean 1. */
export function drawExponential(random: Random): number {
  const word = random.int32();
  const layer = word & 255;
  const position = word >>> 8;
  if (position < EXPONENTIAL_INNER[layer] && position >= COARSE_FROM)
    return (position + 0.5) * EXPONENTIAL_STEPS[layer];
  return exponentialByRejection(layer, position, random);
}

/** Scratch space, constant for speed. */
const WORDS = new Int32Array(1024);
const DRAWS = new Float64Array(WORDS.length);

/** `drawExponential` times `mean`, for a whole block. */
export function fillExponential(block: Float64Array, mean: number, random: Random): void {
  for (let done = 0; done < block.length; done += WORDS.length) {
    const count = Math.min(WORDS.length, block.length - done);
    random.fill(WORDS, count);
    for (let i = exponentialsInside(mean, 0, count); i < count; i = exponentialsInside(mean, i + 1, count)) {
      DRAWS[i] = mean * exponentialByRejection(WORDS[i] & 255, WORDS[i] >>> 8, random);
    }
    block.set(count === DRAWS.length ? DRAWS : DRAWS.subarray(0, count), done);
  }
}

/** Turns `WORDS` into `DRAWS`, from `first` on, and stops at the first that needs more bits. */
function exponentialsInside(mean: number, first: number, count: number): number {
  let i = first;
  for (; i < count; i++) {
    const layer = WORDS[i] & 255;
    const position = WORDS[i] >>> 8;
    if (position >= EXPONENTIAL_INNER[layer] || position < COARSE_FROM) break;
    DRAWS[i] = mean * (position + 0.5) * EXPONENTIAL_STEPS[layer];
  }
  return i;
}

function exponentialByRejection(layer: number, position: number, random: Random): number {
  const x = (position + random.double()) * EXPONENTIAL_STEPS[layer];
  // The exponential distribution is memoryless, so the tail is exact however far out.
  if (layer === 0 && x >= EXPONENTIAL.edge) return EXPONENTIAL.edge + drawExponential(random);
  return underCurve(EXPONENTIAL, layer, x, random) ? x : drawExponential(random);
}

/** A standard normal draw. */
export function drawNormal(random: Random): number {
  for (;;) {
    const word = random.int32();
    const layer = word & 255;
    const sign = 1 - ((word >>> 7) & 2);
    const position = word >>> 9;
    if (position < NORMAL_INNER[layer]) return sign * (position + 0.5) * NORMAL_STEPS[layer];
    const x = (position + random.double()) * NORMAL_STEPS[layer];
    if (layer === 0 && x >= NORMAL.edge) return sign * drawNormalTail(random);
    if (underCurve(NORMAL, layer, x, random)) return sign * x;
  }
}

/** Marsaglia (1964). */
function drawNormalTail(random: Random): number {
  for (;;) {
    const excess = drawExponential(random) / NORMAL.edge;
    if (2 * drawExponential(random) > excess * excess) return NORMAL.edge + excess;
  }
}
