import type { ComponentChildren, JSX } from "preact";
import type { Few } from "./answers";
import { Aside, number } from "./words";

interface Props {
  title: string;
  remark?: string | false;
  children: ComponentChildren;
}

export function Section({ title, remark, children }: Props): JSX.Element {
  return (
    <section aria-label={title}>
      <h3>
        {title} {remark && <small>{remark}</small>}
      </h3>
      {children}
    </section>
  );
}

interface ListProps<T> {
  title: string;
  few: Few<T>;
  item(it: T): ComponentChildren;
}

/** Nothing, if the list is empty. */
export function ListSection<T>({ title, few, item }: ListProps<T>): JSX.Element | null {
  const more = few.total - few.items.length;
  return few.total === 0 ? null : (
    <Section title={title}>
      <ul>
        {few.items.map((it, place) => (
          <li key={place}>{item(it)}</li>
        ))}
      </ul>
      {more > 0 && <Aside text={`And ${number(more)} more.`} />}
    </Section>
  );
}
