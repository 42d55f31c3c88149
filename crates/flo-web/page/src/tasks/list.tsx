import type { JSX } from "preact";
import type { Tasks } from "../answers";
import { linkTo } from "../place";
import type { Reply } from "../server";
import { Sign, STATE_WORDS } from "../states";
import { Aside, count, duration, number, Sentence } from "../words";

interface Props {
  reply: Reply<Tasks>;
  isFold: boolean;
  remarks: string;
}

export function TaskList({ reply: { answer, error }, isFold, remarks }: Props): JSX.Element {
  const { total, tasks } = answer ?? { total: 0, tasks: [] };
  return (
    <>
      {remarks && <pre class="remarks">{remarks}</pre>}
      {isFold && (
        <p class="crumbs">
          <a href={linkTo({ fold: "" })}>← All tasks</a>
          <span>{count(total, "task")} of one node</span>
        </p>
      )}
      {error && <Aside text={error} />}
      {answer && total === 0 && <Aside text="No tasks." />}
      <ul class="tasks">
        {tasks.map(({ id, name, state, reason, seconds }) => (
          <li key={id}>
            <a href={linkTo({ task: id })}>
              <Sign state={state} />
              <span class="name">
                {name ?? id} {name && name !== id && <small>{id}</small>}
              </span>
              <span class="time">{seconds !== null && duration(seconds)}</span>
              <span class="why">
                <Sentence text={reason ?? STATE_WORDS[state]} />
              </span>
            </a>
          </li>
        ))}
      </ul>
      {total > tasks.length && (
        <Aside text={`And ${number(total - tasks.length)} more, which a search finds.`} />
      )}
    </>
  );
}
