/** The strongly connected components of a graph, each after all that it points to. Tarjan's method, without recursion. */
export function strongComponents<Node>(nodes: Iterable<Node>, successorsOf: (node: Node) => Iterable<Node>): Node[][] {
  interface Visit {
    node: Node;
    position: number;
    lowest: number;
    successors: Iterator<Node>;
  }
  const components: Node[][] = [];
  const open: Node[] = [];
  /** A node's place in `open`, or Infinity once its component is known. */
  const positions = new Map<Node, number>();
  const trail: Visit[] = [];
  const enter = (node: Node): void => {
    const position = open.push(node) - 1;
    positions.set(node, position);
    trail.push({ node, position, lowest: position, successors: successorsOf(node)[Symbol.iterator]() });
  };

  for (const start of nodes) {
    if (!positions.has(start)) enter(start);
    for (let visit = trail.at(-1); visit; visit = trail.at(-1)) {
      const next = visit.successors.next();
      if (!next.done) {
        const position = positions.get(next.value);
        if (position === undefined) enter(next.value);
        else visit.lowest = Math.min(visit.lowest, position);
        continue;
      }
      trail.pop();
      const caller = trail.at(-1);
      if (visit.lowest === visit.position) {
        const component = open.splice(visit.position);
        for (const node of component) positions.set(node, Infinity);
        components.push(component);
      } else if (caller) {
        caller.lowest = Math.min(caller.lowest, visit.lowest);
      }
    }
  }
  return components;
}

/** The starting nodes and all that they lead to. */
export function reachableFrom<Node>(starts: Iterable<Node>, successorsOf: (node: Node) => Iterable<Node>): Set<Node> {
  const reached = new Set(starts);
  for (const node of reached) for (const successor of successorsOf(node)) reached.add(successor);
  return reached;
}
