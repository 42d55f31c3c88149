// Where an arrow key leads from a node.

import type { Graph, GraphNode } from "../answers";

export function step({ nodes, edges }: Graph, from: GraphNode, key: string): GraphNode | undefined {
  const place = nodes.indexOf(from);
  const centre = ({ frame: [left, , width] }: GraphNode) => left + width / 2;
  const across = (node: GraphNode) => centre(node) - centre(from);
  const down = (node: GraphNode) => node.frame[1] - from.frame[1];
  const nearest = (candidates: (GraphNode | undefined)[]) =>
    candidates
      .filter((node) => node !== undefined)
      .sort(
        (a, b) =>
          Math.abs(down(a)) - Math.abs(down(b)) || Math.abs(across(a)) - Math.abs(across(b)),
      )
      .at(0);
  // Up and down follow an edge if there is one, so that every node can be reached.
  const along = (near: "from" | "to", far: "from" | "to", sign: number) =>
    nearest(edges.filter((edge) => edge[near] === place).map((edge) => nodes[edge[far]])) ??
    nearest(nodes.filter((node) => down(node) * sign > 0));
  const beside = (sign: number) =>
    nearest(nodes.filter((node) => down(node) === 0 && across(node) * sign > 0));

  switch (key) {
    case "ArrowUp":
      return along("to", "from", -1);
    case "ArrowDown":
      return along("from", "to", 1);
    case "ArrowLeft":
      return beside(-1);
    case "ArrowRight":
      return beside(1);
  }
}
