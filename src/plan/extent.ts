/** How deep a tree is, and how many nodes it has, counting a shared part each time that it is reached. */
export interface Extent {
  readonly depth: number;
  readonly nodes: number;
}

/** Measures one kind of tree. Each node is measured once, however often it is shared. */
export function measuring<Node extends object>(
  below: (node: Node) => readonly Node[],
): (node: Node) => Extent {
  const extents = new WeakMap<Node, Extent>();
  return function extentOf(node: Node): Extent {
    if (!extents.has(node)) {
      const parts = below(node).map(extentOf);
      extents.set(node, {
        depth: 1 + parts.reduce((most, { depth }) => Math.max(most, depth), 0),
        nodes: parts.reduce((total, { nodes }) => total + nodes, 1),
      });
    }
    return extents.get(node)!;
  };
}
