/** The smallest number of the form 1, 2 or 5 times a power of ten that is at least `rough`, up to rounding error. */
export function roundStep(rough: number): number {
  const power = Math.floor(Math.log10(rough));
  return [1, 2, 5, 10].map((digit) => Number(`${digit}e${power}`)).find((step) => step >= rough * (1 - 1e-9)) ?? rough;
}
