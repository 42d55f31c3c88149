// The tasks in layers, as the server has laid them out.

import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Graph } from "../answers";
import { useKeys } from "../keys";
import { linkTo } from "../place";
import { useAnswer } from "../server";
import { Camera } from "./camera";
import { Node } from "./node";
import { step } from "./steps";

const ZOOM_STEP = 1.4;
const NO_GRAPH: Graph = { width: 1, height: 1, is_sideways: false, nodes: [], edges: [] };

interface Props {
  around?: string;
  /** Ids that may be those of the selected node, the likeliest first. */
  selected: (string | undefined)[];
  /** The ids of the nodes that a search has found. */
  matches?: string[];
}

export function GraphView({ around, selected, matches }: Props): JSX.Element {
  const { answer: graph = NO_GRAPH, error } = useAnswer("graph", { around });
  const { width, height, nodes, edges } = graph;
  const [canvas, layer] = [useRef<SVGSVGElement>(null), useRef<SVGGElement>(null)];
  const [camera, setCamera] = useState<Camera>();
  const [focused, setFocused] = useState<string>();
  const withId = (id?: string) => nodes.find((node) => node.id === id);
  const current = selected.map(withId).find(Boolean);
  const tabStop = withId(focused) ?? current ?? nodes[0];

  useLayoutEffect(() => {
    if (!canvas.current || !layer.current) return;
    const camera = new Camera(canvas.current, layer.current);
    setCamera(camera);
    return () => camera.dispose();
  }, [canvas, layer]);
  useLayoutEffect(() => camera?.setScene(width, height), [camera, width, height]);
  useEffect(() => {
    if (current && current.id !== around) camera?.reveal(current.frame);
  }, [camera, current?.id]);

  const actions = {
    "+": () => camera?.zoomBy(ZOOM_STEP),
    "-": () => camera?.zoomBy(1 / ZOOM_STEP),
    "0": () => camera?.fit(),
  };
  useKeys(actions);
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const next = tabStop && step(graph, tabStop, event.key);
    if (!next) return;
    event.preventDefault();
    layer.current?.querySelectorAll<SVGElement>(".node")[nodes.indexOf(next)]?.focus();
  };
  const edgeClass = ({ from, to }: Graph["edges"][number]) => {
    if (current && (nodes[from] === current || nodes[to] === current)) return "edge near";
    return nodes[from]?.state === "in-sync" ? "edge" : "edge pending";
  };

  return (
    <div class="stage">
      {/* biome-ignore lint/a11y/useSemanticElements: no element of HTML can be a drawing. */}
      <svg class="graph" ref={canvas} role="group" aria-label="Graph" onKeyDown={onKeyDown}>
        <marker
          id="arrow"
          viewBox="0 0 8 8"
          refX="7"
          refY="4"
          markerWidth="8"
          markerHeight="8"
          markerUnits="userSpaceOnUse"
          orient="auto"
        >
          <path d="M0 0 8 4 0 8z" />
        </marker>
        <g ref={layer}>
          {edges.map((edge) => (
            <path key={`${edge.from} ${edge.to}`} class={edgeClass(edge)} d={edge.path} />
          ))}
          {nodes.map((node) => (
            <Node
              key={node.id}
              node={node}
              isSelected={node === current}
              isDimmed={matches?.includes(node.id) === false}
              isTabStop={node === tabStop}
              onFocus={({ target }) => {
                setFocused(node.id);
                // A node must not move away under a click that has only begun.
                if ((target as Element).matches(":focus-visible")) camera?.reveal(node.frame);
              }}
            />
          ))}
        </g>
      </svg>
      {around && (
        <p class="crumbs">
          <a href={linkTo({ around: "", fold: "" })}>← Whole graph</a>
          <span>{error ?? `The neighbours of ${around}`}</span>
        </p>
      )}
      <div class="controls">
        <button type="button" aria-label="Zoom out" onClick={actions["-"]}>
          −
        </button>
        <button type="button" aria-label="Zoom in" onClick={actions["+"]}>
          +
        </button>
        <button type="button" onClick={actions["0"]}>
          Fit
        </button>
      </div>
    </div>
  );
}
