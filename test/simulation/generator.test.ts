import seedrandom from "seedrandom";
import { expect, it } from "vitest";
import { Generator } from "../../src/simulation/random/generator.js";

it("gives seedrandom's tychei stream, however it is drawn", () => {
  const ours = new Generator("a seed");
  const theirs = seedrandom.tychei("a seed");
  const words = new Int32Array(1000);
  for (let round = 0; round < 3; round++) {
    ours.fill(words, 999);
    expect([...words.subarray(0, 999)]).toEqual(Array.from({ length: 999 }, theirs.int32));
    expect([ours.int32(), ours.double()]).toEqual([theirs.int32(), theirs.double()]);
    const doubles = new Float64Array(1500);
    ours.fillDoubles(doubles);
    expect([...doubles]).toEqual(Array.from(doubles, () => theirs.double()));
  }
});
