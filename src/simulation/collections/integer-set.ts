/** A set of the integers below a bound, as a tree of bit masks with 32 branches to a node. */
export class IntegerSet {
  /** The levels of the tree, one after the other, from the leaves to the root. */
  private readonly words: Int32Array;
  private readonly offsets: Int32Array;

  constructor(bound: number) {
    const offsets = [0];
    let total = 0;
    for (let width = Math.ceil(bound / 32); width > 1; width = Math.ceil(width / 32)) {
      total += width;
      offsets.push(total);
    }
    this.words = new Int32Array(total + 1);
    this.offsets = Int32Array.from(offsets);
  }

  get isEmpty(): boolean {
    return this.words[this.words.length - 1] === 0;
  }

  add(member: number): void {
    const { words, offsets } = this;
    for (let level = 0, index = member; level < offsets.length; level++, index >>= 5)
      words[offsets[level] + (index >> 5)] |= 1 << (index & 31);
  }

  delete(member: number): void {
    const { words, offsets } = this;
    for (let level = 0, index = member; level < offsets.length; level++, index >>= 5) {
      const word = offsets[level] + (index >> 5);
      words[word] &= ~(1 << (index & 31));
      if (words[word] !== 0) return;
    }
  }

  /** Only for a set that is not empty, as is `max`. */
  min(): number {
    const { words, offsets } = this;
    let index = 0;
    for (let level = offsets.length - 1; level >= 0; level--) {
      const word = words[offsets[level] + index];
      index = (index << 5) + 31 - Math.clz32(word & -word);
    }
    return index;
  }

  max(): number {
    const { words, offsets } = this;
    let index = 0;
    for (let level = offsets.length - 1; level >= 0; level--)
      index = (index << 5) + 31 - Math.clz32(words[offsets[level] + index]);
    return index;
  }
}
