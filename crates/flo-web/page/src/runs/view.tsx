// The table of runs, beside curves and a comparison of those that are ticked.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Runs } from "../answers";
import { useAnswer } from "../server";
import { Aside, count } from "../words";
import { Curves, MOST_CURVES } from "./curves";
import { fieldsOf, nameOf, type Order, sorted } from "./fields";
import { SideBySide } from "./side-by-side";
import { Table } from "./table";

const NO_RUNS: Runs = { columns: [], rows: [], has_more_rows: false, has_more_columns: false };

export function RunsView(): JSX.Element {
  const [filter, setFilter] = useState("");
  const [order, setOrder] = useState<Order>({ name: "attribute started", isDescending: true });
  const [ticked, setTicked] = useState<string[]>([]);
  const { answer, error } = useAnswer("runs", { filter });
  const table = answer ?? NO_RUNS;
  const fields = fieldsOf(table);
  const key = fields.find((field) => nameOf(field) === order.name);
  const runs = key ? sorted(table.rows, key, order.isDescending) : table.rows;
  const chosen = ticked.flatMap((id) => runs.find((run) => run.id === id) ?? []);
  const charted = (chosen.length ? chosen : runs).filter((run) => run.has_series);
  const [first, second, third] = chosen;

  return (
    <>
      <div class="runs">
        <search>
          <input
            type="search"
            aria-label="Filter the runs"
            placeholder="A word, or a filter such as  loss < 0.3 and task = train"
            spellcheck={false}
            value={filter}
            onInput={(event) => setFilter(event.currentTarget.value)}
          />
          <span role="status">{answer && extent(answer)}</span>
        </search>
        {error && <pre class="remarks">{error}</pre>}
        {answer && runs.length === 0 ? (
          <p class="empty">{filter ? "No run matches." : "There are no runs yet."}</p>
        ) : (
          <Table {...{ runs, fields, order, ticked }} onOrder={setOrder} onTicked={setTicked} />
        )}
      </div>
      <aside aria-label="Ticked runs">
        <div class="scroller">
          {chosen.length > 0 && (
            <p class="crumbs">
              <span>{count(chosen.length, "run")} ticked</span>
              <button type="button" onClick={() => setTicked([])}>
                Untick all
              </button>
            </p>
          )}
          {first && second && !third ? (
            <SideBySide runs={[first, second]} fields={fields} />
          ) : (
            <Aside text="Tick two runs to see them side by side, or any number for their curves." />
          )}
          {charted.length > 0 && <Curves runs={charted.slice(0, MOST_CURVES)} fields={fields} />}
        </div>
      </aside>
    </>
  );
}

function extent({ rows, columns, has_more_rows, has_more_columns }: Runs): string {
  const more = has_more_columns ? `, and the first ${columns.length} params and values` : "";
  return `${has_more_rows ? "The latest " : ""}${count(rows.length, "run")}${more}`;
}
