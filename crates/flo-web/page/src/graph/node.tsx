import type { JSX } from "preact";
import type { GraphNode } from "../answers";
import { linkTo } from "../place";
import { entriesOf, Sign, STATE_WORDS } from "../states";
import { number } from "../words";

interface Props {
  node: GraphNode;
  isSelected: boolean;
  isDimmed: boolean;
  /** The graph is one stop for Tab, and the arrow keys move within it. */
  isTabStop: boolean;
  onFocus(event: FocusEvent): void;
}

export function Node({ node, isSelected, isDimmed, isTabStop, onFocus }: Props): JSX.Element {
  const { id, kind, state, lines } = node;
  const [left, top, width, height] = node.frame;
  const isFold = kind === "fold";
  const shares = entriesOf(node.tally).map(
    ([it, amount]) => `${number(amount)} ${STATE_WORDS[it]}`,
  );
  const description = `${node.title}: ${isFold ? shares.join(", ") : STATE_WORDS[state]}`;
  const card = { width, height, rx: state === "in-sync" ? height / 2 : 5 };
  return (
    <a
      class={`node ${kind} ${state}${isDimmed ? " dimmed" : ""}`}
      href={linkTo(isFold ? { fold: id, task: "" } : { task: id, fold: "" })}
      aria-label={description}
      aria-current={isSelected}
      tabindex={isTabStop ? 0 : -1}
      onFocus={onFocus}
    >
      <title>{description}</title>
      <g transform={`translate(${left} ${top})`}>
        <rect class="halo" x={-5} y={-5} width={width + 10} height={height + 10} rx={card.rx + 4} />
        {isFold && <rect class="card" x={4} y={4} {...card} />}
        <rect class="card" {...card} />
        <Sign state={state} x={12} y={height / 2 - 8} />
        {lines.map((line, place) => (
          <text key={place} x={35} y={height / 2 + 4 + (place - (lines.length - 1) / 2) * 15}>
            {line}
          </text>
        ))}
        {isFold && shares.length > 1 && <Shares node={node} />}
      </g>
    </a>
  );
}

/** A strip along the lower edge, with a part for each state. One task in thousands still shows. */
function Shares({ node: { tally, frame } }: { node: GraphNode }): JSX.Element {
  const [inset, least, entries] = [5, 5, entriesOf(tally)];
  const total = entries.reduce((sum, [, amount]) => sum + amount, 0);
  const room = frame[2] - 2 * inset - least * entries.length;
  let end = inset;
  const part = ([state, amount]: (typeof entries)[number]) => {
    const width = least + (room * amount) / total;
    end += width;
    return (
      <rect
        key={state}
        class={`share ${state}`}
        x={end - width}
        y={frame[3] - 7}
        width={width}
        height={4}
      />
    );
  };
  return <g>{entries.map(part)}</g>;
}
