// Two runs, the older first.

import type { JSX } from "preact";
import type { ChangedFile, Run } from "../answers";
import { Diff } from "../diff";
import { ListSection, Section } from "../section";
import { useAnswer } from "../server";
import { Aside, count } from "../words";
import { type Field, nameOf, shortId } from "./fields";

export function SideBySide({ runs, fields }: { runs: [Run, Run]; fields: Field[] }): JSX.Element {
  const isInOrder = Date.parse(runs[0].started) <= Date.parse(runs[1].started);
  const [older, newer] = isInOrder ? runs : [runs[1], runs[0]];
  const { answer, error } = useAnswer("difference", { old: older.id, new: newer.id });
  const row = (field: Field) => {
    const [left, right] = [field.text(older), field.text(newer)];
    const Tag = field.kind !== "attribute" && left !== right ? "mark" : "span";
    return (
      <tr key={nameOf(field)} hidden={!left && !right}>
        <th scope="row">{field.title}</th>
        <td>{left && <Tag>{left}</Tag>}</td>
        <td>{right && <Tag>{right}</Tag>}</td>
      </tr>
    );
  };
  return (
    <>
      <Section title="Side by side">
        <table class="pair-of-runs">
          <thead>
            <tr>
              <td />
              <th>{shortId(older)}</th>
              <th>{shortId(newer)}</th>
            </tr>
          </thead>
          <tbody>{fields.map(row)}</tbody>
        </table>
      </Section>
      {error && <Aside text={error} />}
      {answer && (
        <>
          {answer.commands.length > 0 && (
            <Section title="Commands">
              {answer.commands.map((lines, place) => (
                <Diff key={place} lines={lines} />
              ))}
            </Section>
          )}
          <Files title="Inputs that differ" files={answer.inputs} />
          <Files title="Outputs that differ" files={answer.outputs} />
          {answer.more > 0 && <Aside text={`And ${count(answer.more, "more file")}.`} />}
        </>
      )}
    </>
  );
}

function Files({ title, files }: { title: string; files: ChangedFile[] }): JSX.Element {
  const item = ({ name, fate, hunks }: ChangedFile) => (
    <>
      <p class="file">
        <span>{name}</span> <small>{fate}</small>
      </p>
      {hunks.map((lines, place) => (
        <Diff key={place} lines={lines} />
      ))}
    </>
  );
  return <ListSection title={title} few={{ items: files, total: files.length }} item={item} />;
}
