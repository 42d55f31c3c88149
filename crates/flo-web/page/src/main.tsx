import { type JSX, render } from "preact";
import { useEffect } from "preact/hooks";
import { Header } from "./header";
import { usePlace } from "./place";
import { RunsView } from "./runs/view";
import { Revision, useAnswer, useRevision } from "./server";
import { TasksView } from "./tasks/view";
import "uplot/dist/uPlot.min.css";
import "./style/base.css";
import "./style/graph.css";
import "./style/panel.css";
import "./style/runs.css";
import "./style/timeline.css";

function Page(): JSX.Element {
  const [place, { answer: summary, error }] = [usePlace(), useAnswer("summary")];
  useEffect(() => {
    const state = error ? "error" : summary?.tally.running ? "running" : "";
    document.title = [state, summary?.directory, "flo"].filter(Boolean).join(" · ");
  }, [summary, error]);

  return (
    <>
      <Header view={place.view} summary={summary} isCurrent={!error} />
      {error && (
        <pre class="alarm" role="alert">
          {error}
        </pre>
      )}
      <main inert={Boolean(error)}>
        {!summary && !error && <p class="empty">Looking at the files…</p>}
        {summary &&
          (place.view === "runs" ? <RunsView /> : <TasksView place={place} summary={summary} />)}
      </main>
    </>
  );
}

function LivePage(): JSX.Element {
  return (
    <Revision.Provider value={useRevision()}>
      <Page />
    </Revision.Provider>
  );
}

addEventListener("keydown", (event) => {
  if (
    event.key === "/" &&
    !(event.target instanceof HTMLInputElement && event.target.type === "search")
  ) {
    event.preventDefault();
    document.querySelector<HTMLElement>("input[type=search]")?.focus();
  }
});

render(<LivePage />, document.body);
