/** `value`, rounded to this many significant digits. As text it has no trailing zeros, unlike that of `toPrecision`. */
export function toDigits(value: number, digits: number): number {
  return Number(value.toPrecision(digits));
}
