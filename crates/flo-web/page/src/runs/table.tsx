import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Run } from "../answers";
import { Sign, STATE_OF_RUN } from "../states";
import { type Field, nameOf, type Order, shortId } from "./fields";

const PAGE = 200;

interface Props {
  runs: Run[];
  fields: Field[];
  order: Order;
  ticked: string[];
  onOrder(order: Order): void;
  onTicked(ids: string[]): void;
}

export function Table({ runs, fields, order, ticked, onOrder, onTicked }: Props): JSX.Element {
  const [shown, setShown] = useState(PAGE);
  const heading = (field: Field) => {
    const name = nameOf(field);
    const way = name !== order.name ? undefined : order.isDescending ? "descending" : "ascending";
    return (
      <th key={name} class={field.kind} aria-sort={way}>
        <button type="button" onClick={() => onOrder({ name, isDescending: way === "ascending" })}>
          {field.kind !== "attribute" && <small>{field.kind}</small>}
          {field.title}
        </button>
      </th>
    );
  };
  const row = (run: Run) => {
    const [isTicked, others] = [ticked.includes(run.id), ticked.filter((id) => id !== run.id)];
    return (
      <tr key={run.id} class={isTicked ? "ticked" : undefined}>
        <th scope="row">
          <label>
            <input
              type="checkbox"
              checked={isTicked}
              onChange={() => onTicked(isTicked ? others : [...others, run.id])}
            />
            {shortId(run)}
          </label>
        </th>
        {fields.map((field) => (
          <Cell key={nameOf(field)} run={run} field={field} />
        ))}
      </tr>
    );
  };
  return (
    <div class="scroller">
      <table>
        <thead>
          <tr>
            <th>run</th>
            {fields.map(heading)}
          </tr>
        </thead>
        <tbody>{runs.slice(0, shown).map(row)}</tbody>
      </table>
      {runs.length > shown && (
        <button type="button" class="more" onClick={() => setShown(shown + PAGE)}>
          Show more
        </button>
      )}
    </div>
  );
}

function Cell({ run, field }: { run: Run; field: Field }): JSX.Element {
  const [text, name] = [field.text(run), nameOf(field)];
  return (
    <td class={field.kind} title={name === "attribute task" ? run.task_id : text}>
      {name === "attribute status" && <Sign state={STATE_OF_RUN[run.status]} />} {text}
    </td>
  );
}
