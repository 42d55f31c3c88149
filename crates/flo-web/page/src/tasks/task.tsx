// All about one task.

import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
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
  const back = useRef<HTMLAnchorElement>(null);
  useEffect(() => onNode(task?.node ?? undefined), [task?.node, onNode]);
  // The link that has led here may be gone, and the keyboard must not start from the top again.
  useEffect(() => {
    if (document.activeElement === document.body) back.current?.focus();
  }, []);

  return (
    <article>
      <p class="crumbs">
        <a ref={back} href={linkTo({ task: "" })}>
          ← Tasks
        </a>
        {!isCentre && <a href={linkTo({ around: id, view: "", fold: "" })}>Show its neighbours</a>}
      </p>
      {error && <Aside text={error} />}
      {task && <Details task={task} time={time} />}
    </article>
  );
}

function Details({ task, time }: { task: Task; time: number }): JSX.Element {
  const { id, name, commands } = task;
  const beat = useBeat(task.state === "running");
  const hasChanged = commands.some((line) => line.change !== "same");
  const log = <Log task={id} beat={beat} />;
  const isLogNews = task.state === "running" || task.state === "failed";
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
      {isLogNews && log}
      {commands.length > 0 && (
        <Section title="Commands" remark={hasChanged && "changed since the last success"}>
          <Diff lines={commands} />
        </Section>
      )}
      <Pairs title="Params" pairs={task.params} />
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

function timing({ state, elapsed, seconds, exit_code }: Task, time: number): string {
  const usual = seconds === null ? "" : duration(seconds);
  if (state === "running") {
    const soFar = duration(Math.round((elapsed ?? 0) + secondsSince(time)));
    return `for ${soFar}${usual && `, of about ${usual}`}`;
  }
  if (state === "failed") {
    const after = elapsed === null ? "" : ` after ${duration(elapsed)}`;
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
