/** What the page shows in place of its content, or beside it: notes, errors, progress, and that there is nothing. */
import { CircleAlert, CircleCheck, Info, type LucideIcon, TriangleAlert } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import type { Problem, Progress } from '../../api.js';
import type { Status } from '../calls.js';
import { countOf, withoutCode } from '../wording.js';
import { Button } from './controls.js';

const ICONS = { note: Info, good: CircleCheck, warning: TriangleAlert, error: CircleAlert };

export function Notice({ tone = 'note', children }: { tone?: keyof typeof ICONS; children: ComponentChildren }): VNode {
  const Icon = ICONS[tone];
  return (
    <div class={`notice ${tone}`} role={tone === 'error' ? 'alert' : 'status'}>
      <Icon />
      <div>{children}</div>
    </div>
  );
}

/** The engine's messages put commands in backticks. */
export function Message({ text }: { text: string }): VNode {
  const parts = withoutCode(text).split(/`(fmsql [^`]*)`/);
  return <span class="message">{parts.map((part, at) => (at % 2 === 1 ? <code>{part}</code> : part))}</span>;
}

export function Failure({ problem }: { problem: Problem | undefined }): VNode | null {
  if (!problem) return null;
  return (
    <Notice tone="error">
      <Message text={problem.message} />
    </Notice>
  );
}

export function Notes({ notes, tone }: { notes: readonly string[]; tone?: 'warning' }): VNode | null {
  if (notes.length === 0) return null;
  return (
    <Notice tone={tone}>
      {notes.map((note) => (
        <p>
          <Message text={note} />
        </p>
      ))}
    </Notice>
  );
}

interface WorkingProps {
  readonly label: string;
  readonly progress?: Progress;
  readonly onCancel?: () => void;
}

/** It fades in late, so that quick work shows nothing. */
export function Working({ label, progress, onCancel }: WorkingProps): VNode {
  const share = progress?.total ? Math.min(progress.done / progress.total, 1) : undefined;
  const done = share === undefined ? progress && countOf(progress.done, 'row') : `${Math.floor(share * 100)}%`;
  return (
    <div class="working">
      <span role="status">{progress?.stage ?? label}…</span>
      <div class="meter" role="progressbar" aria-label={label} aria-valuenow={share && Math.floor(share * 100)}>
        <div
          class={share === undefined ? 'endless' : ''}
          style={share === undefined ? {} : { width: `${share * 100}%` }}
        />
      </div>
      {done && <span class="figure">{done}</span>}
      {onCancel && <Button onClick={onCancel}>Cancel</Button>}
    </div>
  );
}

/** The progress of some work, or why it failed. */
export function Outcome({ of, label, onCancel }: { of: Status } & Omit<WorkingProps, 'progress'>): VNode {
  return of.isBusy ? <Working {...{ label, onCancel }} progress={of.progress} /> : <Failure problem={of.problem} />;
}

export function Empty({
  icon: Icon,
  title,
  children,
}: {
  icon: LucideIcon;
  title: string;
  children?: ComponentChildren;
}): VNode {
  return (
    <div class="empty">
      <Icon />
      <h2>{title}</h2>
      {children}
    </div>
  );
}
