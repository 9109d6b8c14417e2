/** The sum of an array, typed or not, from its first value to its last. */
export function addUp(values: { reduce(add: (sum: number, value: number) => number, start: number): number }): number {
  return values.reduce((sum, value) => sum + value, 0);
}
