// The graph or the timeline, beside a panel with a list of tasks or with one of them.

import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { State, Summary } from "../answers";
import { GraphView } from "../graph/view";
import { goTo, type Place } from "../place";
import { useAnswer } from "../server";
import { TimelineView } from "../timeline/view";
import { Finder } from "./finder";
import { TaskList } from "./list";
import { TaskPanel } from "./task";

export function TasksView({ place, summary }: { place: Place; summary: Summary }): JSX.Element {
  const [search, setSearch] = useState("");
  const [state, setState] = useState<State>();
  const [openNode, setOpenNode] = useState<string>();
  const { task, fold, around } = place;
  const found = useAnswer("tasks", { search, state, fold, around });
  const isNarrowed = Boolean(search.trim() || state);

  useEffect(() => {
    const goBack = ({ key }: KeyboardEvent) => {
      if (key === "Escape") goTo(task ? { task: "" } : fold ? { fold: "" } : { around: "" });
    };
    addEventListener("keydown", goBack);
    return () => removeEventListener("keydown", goBack);
  }, [task, fold]);

  return (
    <>
      {place.view === "timeline" ? (
        <TimelineView selected={task} />
      ) : (
        <GraphView
          around={around}
          selected={task ? [task, openNode] : [fold]}
          matches={isNarrowed ? found.answer?.nodes : undefined}
        />
      )}
      <aside aria-label="Tasks">
        <Finder
          search={search}
          state={state}
          tally={summary.tally}
          onChange={(search, state) => {
            setSearch(search);
            setState(state);
            if (task) goTo({ task: "" });
          }}
          onSubmit={() => goTo({ task: found.answer?.tasks[0]?.id })}
        />
        <div class="scroller" key={task}>
          {task ? (
            <TaskPanel id={task} isCentre={task === around} onNode={setOpenNode} />
          ) : (
            <TaskList reply={found} isFold={Boolean(fold)} remarks={summary.remarks} />
          )}
        </div>
      </aside>
    </>
  );
}
