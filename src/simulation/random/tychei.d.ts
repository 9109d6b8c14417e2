/** The package's own entry would load six more generators, and Node's `crypto`. */
declare module "seedrandom/lib/tychei.js" {
  export default function tychei(
    seed: string,
    options: { state: true },
  ): { state(): { a: number; b: number; c: number; d: number } };
}
