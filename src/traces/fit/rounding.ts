/** No trace pins a parameter down further, and a load stays the same to a part in ten thousand. */
export function roundParameter(value: number): number {
  return Number(value.toPrecision(5));
}
