// Where an arrow key leads from a node.

import type { Graph, GraphNode } from "../answers";

const DIRECTIONS: Record<string, [axis: 0 | 1, sign: number]> = {
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  ArrowUp: [1, -1],
  ArrowDown: [1, 1],
};

/** From layer to layer it follows an edge, if there is one. */
export function step(graph: Graph, from: GraphNode, key: string): GraphNode | undefined {
  const direction = DIRECTIONS[key];
  if (!direction) return;
  const [[axis, sign], { nodes, edges }] = [direction, graph];
  const offset = (node: GraphNode, axis: 0 | 1) =>
    Math.round(centre(node)[axis] - centre(from)[axis]);
  const ahead = (node: GraphNode) => sign * offset(node, axis);
  const aside = (node: GraphNode) => Math.abs(offset(node, axis ? 0 : 1));
  const candidates = nodes
    .filter((node) => ahead(node) > 0)
    .sort((a, b) => ahead(a) - ahead(b) || aside(a) - aside(b));

  const isWithinLayer = axis === (graph.is_sideways ? 1 : 0);
  if (isWithinLayer) return candidates.find((node) => aside(node) === 0);
  const ends = edges.map((edge) => [nodes[edge.from], nodes[edge.to]]);
  const linked = ends.filter((pair) => pair.includes(from)).flat();
  return candidates.find((node) => linked.includes(node)) ?? candidates[0];
}

function centre({ frame: [left, top, width, height] }: GraphNode): [number, number] {
  return [left + width / 2, top + height / 2];
}
