// All about one task.

import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { Task } from "../answers";
import { Diff } from "../diff";
import { linkTo } from "../place";
import { ListSection, Section } from "../section";
import { secondsSince, useAnswer, useBeat } from "../server";
import { Sign, STATE_WORDS } from "../states";
import { Aside, duration, Sentence } from "../words";
import { Durations } from "./durations";
import { Log } from "./log";
import { OutputItem } from "./output";

interface Props {
  id: string;
  /** Whether the graph is narrowed to it already. */
  isCentre: boolean;
  onNode(id?: string): void;
}

export function TaskPanel({ id, isCentre, onNode }: Props): JSX.Element {
  const { answer: task, time, error } = useAnswer("task", { task: id });
  useEffect(() => onNode(task?.node ?? undefined), [task?.node, onNode]);

  return (
    <article>
      <p class="crumbs">
        <a href={linkTo({ task: "" })}>← Tasks</a>
        {!isCentre && <a href={linkTo({ around: id, view: "", fold: "" })}>Show its neighbours</a>}
      </p>
      {error ? <Aside text={error} /> : task && <Details task={task} time={time} />}
    </article>
  );
}

function Details({ task, time }: { task: Task; time: number }): JSX.Element {
  const { id, name, commands } = task;
  const beat = useBeat(task.state === "running");
  const hasChanged = commands.some((line) => line.change !== "same");
  const log = <Log task={id} beat={beat} />;
  const hasFailed = task.state === "failed";
  const isLogNews = hasFailed || task.state === "running";
  return (
    <>
      <h2>
        {name ?? id} {name && name !== id && <small>{id}</small>}
      </h2>
      {task.description && <p>{task.description}</p>}
      <div class={`verdict ${task.state}`}>
        <p>
          <Sign state={task.state} /> <b>{STATE_WORDS[task.state]}</b>
          <span>{timing(task, time)}</span>
        </p>
        <ListSection title="Why" few={task.reasons} item={(it) => <Sentence text={it} />} />
      </div>
      {hasFailed && <Aside text="It runs again next time. `flo log` tells what went wrong." />}
      {isLogNews && log}
      {commands.length > 0 && (
        <Section
          title="Commands"
          remark={hasChanged && `changed since ${hasFailed ? "it failed" : "the last success"}`}
        >
          <Diff lines={commands} />
        </Section>
      )}
      <Pairs title={hasFailed ? "Params when it failed" : "Params"} pairs={task.params} />
      <Pairs title="Values" pairs={task.values} />
      <ListSection
        title="Inputs"
        few={task.inputs}
        item={({ name, maker, is_blamed }) => (
          <p class="file">
            {maker ? <a href={linkTo({ task: maker })}>{name}</a> : <span>{name}</span>}
            {is_blamed && <em>a reason to run</em>}
          </p>
        )}
      />
      <ListSection
        title="Outputs"
        few={task.outputs}
        item={(it) => <OutputItem task={id} output={it} />}
      />
      {!isLogNews && log}
      {task.durations.length > 1 && <Durations durations={task.durations} />}
    </>
  );
}

function timing({ state, elapsed, seconds, exit_code, has_timed_out }: Task, time: number): string {
  const usual = seconds === null ? "" : duration(seconds);
  if (state === "running") {
    const soFar = duration(Math.round((elapsed ?? 0) + secondsSince(time)));
    return `for ${soFar}${usual && `, of about ${usual}`}`;
  }
  if (state === "failed") {
    const after = elapsed === null ? "" : ` after ${duration(elapsed)}`;
    if (has_timed_out) return `at its timeout,${after}`;
    return `${exit_code ? `with exit code ${exit_code}` : "or stopped"}${after}`;
  }
  return usual && `last took ${usual}`;
}

function Pairs({ title, pairs }: { title: string; pairs: [string, string][] }): JSX.Element {
  const item = ([name, value]: [string, string]) => (
    <p class="pair">
      <span>{name}</span> {value}
    </p>
  );
  return <ListSection title={title} few={{ items: pairs, total: pairs.length }} item={item} />;
}
