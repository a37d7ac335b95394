/** The frame of a page, and the cards and tables on it. */
import { Calendar, CalendarClock, Clock, Hash, Image, Type } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { FieldKind } from '../../../model/schema.js';

interface PageProps {
  readonly title: string;
  readonly above?: ComponentChildren;
  readonly about?: ComponentChildren;
  readonly actions?: ComponentChildren;
  /** The content takes the whole window, and scrolls by itself. */
  readonly fills?: boolean;
  readonly children?: ComponentChildren;
}

export function Page({ title, above, about, actions, fills, children }: PageProps): VNode {
  useEffect(() => void (document.title = `${title} · fmsql`), [title]);
  return (
    <div class={fills ? 'page fills' : 'page'}>
      <header>
        <div>
          {above}
          <h1>{title}</h1>
          {about && <p>{about}</p>}
        </div>
        {actions && <div class="row">{actions}</div>}
      </header>
      {children}
    </div>
  );
}

export function Card({ title, about, actions, children }: Omit<PageProps, 'fills' | 'above'>): VNode {
  return (
    <section class="card">
      <header>
        <div>
          <h2>{title}</h2>
          {about && <p>{about}</p>}
        </div>
        {actions && <div class="row">{actions}</div>}
      </header>
      {children}
    </section>
  );
}

/** A heading that starts with `#` stands over figures, and one that starts with `.` is only for screen readers. */
export function List({ headings, children }: { headings: readonly string[]; children: ComponentChildren }): VNode {
  return (
    <table class="list">
      <thead>
        <tr>
          {headings.map((heading) => (
            <th scope="col" class={heading.startsWith('#') ? 'figure' : ''}>
              <span class={heading.startsWith('.') ? 'unseen' : ''}>{heading.replace(/^[#.]/, '')}</span>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>{children}</tbody>
    </table>
  );
}

export function Badge({
  tone,
  children,
}: {
  tone?: 'good' | 'warning' | 'accent';
  children: ComponentChildren;
}): VNode {
  return <span class={`badge ${tone ?? ''}`}>{children}</span>;
}

const KIND_ICONS = {
  text: Type,
  number: Hash,
  date: Calendar,
  time: Clock,
  timestamp: CalendarClock,
  container: Image,
};

export function KindIcon({ kind }: { kind: FieldKind }): VNode {
  const Icon = KIND_ICONS[kind];
  return <Icon class="kind-icon" />;
}
