import { type JSX, render } from "preact";
import { useEffect } from "preact/hooks";
import { Header } from "./header";
import { useKeys } from "./keys";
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

const LOOKING = "Looking at the files…";

function Page(): JSX.Element {
  const [place, { answer: summary, error, isLate }] = [usePlace(), useAnswer("summary")];
  useKeys({ "/": () => document.querySelector<HTMLElement>("input[type=search]")?.focus() });
  useEffect(() => {
    const state = error ? "error" : summary?.tally.running ? "running" : "";
    document.title = [state, summary?.directory, "flo"].filter(Boolean).join(" · ");
  }, [summary, error]);

  return (
    <>
      <Header
        view={place.view}
        summary={summary}
        verdict={error ? "" : isLate ? LOOKING : summary?.verdict}
      />
      {error && (
        <pre class="alarm" role="alert">
          {error}
        </pre>
      )}
      <main inert={Boolean(error)}>
        {!summary && !error && <p class="empty">{LOOKING}</p>}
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

render(<LivePage />, document.body);
