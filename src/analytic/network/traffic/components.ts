/** Finds the strongly connected components of a graph (Tarjan 1972), without recursion, as its nodes are reached. */
export class Components {
  /** The order in which each node was reached, or Infinity once its component is complete. */
  private readonly order = new Map<number, number>();

  constructor(private readonly successorsOf: (node: number) => Iterable<number>) {}

  /** The components that `root` leads to and no earlier root did. Each comes after all that it leads to. */
  from(root: number): number[][] {
    const { order } = this;
    const found: number[][] = [];
    const open: number[] = [];
    const trail: { node: number; place: number; lowest: number; rest: Iterator<number> }[] = [];
    const enter = (node: number): void => {
      trail.push({ node, place: open.length, lowest: order.size, rest: this.successorsOf(node)[Symbol.iterator]() });
      order.set(node, order.size);
      open.push(node);
    };
    if (!order.has(root)) enter(root);
    while (trail.length > 0) {
      const last = trail[trail.length - 1];
      const next = last.rest.next();
      if (!next.done) {
        const reached = order.get(next.value);
        if (reached === undefined) enter(next.value);
        else last.lowest = Math.min(last.lowest, reached);
        continue;
      }
      trail.pop();
      if (last.lowest === order.get(last.node)) {
        const members = open.splice(last.place);
        for (const member of members) order.set(member, Infinity);
        found.push(members);
      } else trail[trail.length - 1].lowest = Math.min(trail[trail.length - 1].lowest, last.lowest);
    }
    return found;
  }
}
