/** Several durations that run side by side, such as services or sessions. Only their numbers by phase matter. */
import { binomialMass } from "../../../numerics/special/gamma.js";
import { ABSORBED, type Entry, type Phase } from "./discrete.js";

/** Phases in ascending order, each with the positive number of members in it. */
export type Crowd = readonly (readonly [phase: number, members: number])[];

/** A law over crowds, by `keyOf`. */
export type Crowds = Map<string, { readonly crowd: Crowd; chance: number }>;

export function keyOf(crowd: Crowd): string {
  let key = "";
  for (const [phase, members] of crowd) key += `${phase}:${members} `;
  return key;
}

export function headcount(crowd: Crowd): number {
  return crowd.reduce((sum, [, members]) => sum + members, 0);
}

export function joined(crowd: Crowd, phase: number, members = 1): Crowd {
  if (phase === ABSORBED || members === 0) return crowd;
  const present = crowd.find(([other]) => other === phase)?.[1] ?? 0;
  return [
    ...crowd.filter(([other]) => other < phase),
    [phase, present + members],
    ...crowd.filter(([other]) => other > phase),
  ];
}

export function surely(crowd: Crowd): Crowds {
  return new Map([[keyOf(crowd), { crowd, chance: 1 }]]);
}

export function include(law: Crowds, crowd: Crowd, chance: number): void {
  if (chance === 0) return;
  const key = keyOf(crowd);
  const known = law.get(key);
  if (known) known.chance += chance;
  else law.set(key, { crowd, chance });
}

/** The crowd a slot later. */
export function advanced(crowd: Crowd, phases: readonly Phase[]): Crowds {
  if (crowd.every(([phase]) => phases[phase].stays === 0)) {
    return surely(crowd.reduce<Crowd>((after, [phase, members]) => joined(after, phases[phase].next, members), []));
  }
  let law = surely([]);
  for (const [phase, members] of crowd) {
    const { stays, leaves, next } = phases[phase];
    const wider: Crowds = new Map();
    for (let leaving = stays === 0 ? members : 0; leaving <= members; leaving++) {
      const split = stays === 0 ? 1 : binomialMass(leaving, members - leaving, leaves, stays);
      for (const { crowd: others, chance } of law.values()) {
        include(wider, joined(joined(others, next, leaving), phase, members - leaving), chance * split);
      }
    }
    law = wider;
  }
  return law;
}

/** With one more member, whose phase is drawn from `entries`. */
export function reinforced(law: Crowds, entries: readonly Entry[]): Crowds {
  const wider: Crowds = new Map();
  for (const { crowd, chance } of law.values()) {
    for (const [phase, entering] of entries) include(wider, joined(crowd, phase), chance * entering);
  }
  return wider;
}

/** The number of crowds of exactly so many members. */
export function countCrowds(members: number, phases: number): number {
  let count = 1;
  const [few, many] = [Math.min(members, phases - 1), Math.max(members, phases - 1)];
  for (let n = 1; n <= few && count < Infinity; n++) count = (count * (many + n)) / n;
  return Math.round(count);
}

/** Every crowd of exactly so many members. Moving members to lower phases always gives an earlier one. */
export function* crowdsOf(members: number, phases: number): Generator<Crowd> {
  if (members === 0) yield [];
  for (let highest = 0; members > 0 && highest < phases; highest++) {
    for (let there = highest === 0 ? members : 1; there <= members; there++) {
      for (const rest of crowdsOf(members - there, highest)) yield [...rest, [highest, there]];
    }
  }
}
