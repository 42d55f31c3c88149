// An output, with a preview if it is a small image, a table or text.

import type { JSX } from "preact";
import type { Glimpse, Output } from "../answers";
import { address } from "../server";
import { size } from "../words";

export function OutputItem({ task, output }: { task: string; output: Output }): JSX.Element {
  const { path, image, glimpse } = output;
  return (
    <>
      <p class="file">
        <span>{path}</span>
        {output.size !== null && <small>{size(output.size)}</small>}
        {!output.exists && <small>not there</small>}
      </p>
      {image && <img src={address("output", { task, path, version: image })} alt={path} />}
      {glimpse && <Preview glimpse={glimpse} />}
    </>
  );
}

function Preview({ glimpse }: { glimpse: Glimpse }): JSX.Element {
  if (glimpse.kind === "text") {
    return <pre class="code preview">{glimpse.lines.join("\n") + (glimpse.more ? "\n…" : "")}</pre>;
  }
  return (
    <div class="preview">
      <table>
        {glimpse.more && <caption>The start of it</caption>}
        <thead>
          <tr>
            {glimpse.columns.map((title, place) => (
              <th key={place}>{title}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {glimpse.rows.map((cells, row) => (
            <tr key={row}>
              {cells.map((cell, place) => (
                <td key={place}>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
