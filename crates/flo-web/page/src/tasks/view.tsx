// The graph or the timeline, beside a panel with a list of tasks or with one of them.

import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { State, Summary, Tasks } from "../answers";
import { GraphView } from "../graph/view";
import { useKeys } from "../keys";
import { goTo, type Place } from "../place";
import { address, ask, useAnswer } from "../server";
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

  useKeys({ Escape: () => goTo(task ? { task: "" } : fold ? { fold: "" } : { around: "" }) });

  // The link that has led here may be gone, and the keyboard must not start from the top again.
  const [panel, shown] = [useRef<HTMLDivElement>(null), useRef(task)];
  useEffect(() => {
    if (shown.current !== task && document.activeElement === document.body) panel.current?.focus();
    shown.current = task;
  }, [task]);

  // The list may still be that of what was typed before.
  const openFirst = async (search: string) => {
    const { answer } = await ask<Tasks>(address("tasks", { search, state }));
    goTo({ task: answer?.tasks[0]?.id });
  };

  return (
    <>
      {place.view === "timeline" ? (
        <TimelineView selected={task} />
      ) : (
        <GraphView
          key={around}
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
          onChange={(words, state) => {
            setSearch(words);
            setState(state);
            goTo({ task: "", fold: words === search ? fold : "" });
          }}
          onSubmit={openFirst}
        />
        <div class="scroller" key={task} ref={panel} tabindex={-1}>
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
