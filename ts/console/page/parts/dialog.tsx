/** Modal dialogs. The browser's own element traps the focus, and closes on Escape. */
import { X } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { useAction } from '../calls.js';
import type { Following } from '../server.js';
import { Button } from './controls.js';
import { Outcome } from './feedback.js';

interface DialogProps {
  readonly title: string;
  readonly onClose: () => void;
  readonly onSubmit?: () => void;
  readonly isWide?: boolean;
  readonly buttons?: ComponentChildren;
  readonly children: ComponentChildren;
}

export function Dialog({ title, onClose, onSubmit, isWide, buttons, children }: DialogProps): VNode {
  const element = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    const opener = document.activeElement as HTMLElement | null;
    element.current!.showModal();
    return () => void setTimeout(() => opener?.focus());
  }, []);
  const submit = (event: Event): void => {
    event.preventDefault();
    event.stopPropagation();
    onSubmit?.();
  };
  return (
    <dialog ref={element} class={isWide ? 'wide' : ''} aria-labelledby={id} onClose={onClose}>
      <form onSubmit={submit}>
        <h2 id={id}>{title}</h2>
        <div class="dialog-body stack">{children}</div>
        {buttons && <footer>{buttons}</footer>}
        <Button icon={X} look="quiet" label="Close this dialog" onClick={onClose} />
      </form>
    </dialog>
  );
}

interface ActionDialogProps extends Omit<DialogProps, 'onSubmit'> {
  /** The text of the button that does it. */
  readonly verb: string;
  readonly isDangerous?: boolean;
  /** The dialog closes once this has succeeded, unless `staysOpen`. */
  readonly work: (following: Following) => Promise<unknown>;
  readonly staysOpen?: boolean;
}

/** A form or a question, which does one thing and shows why that failed. */
export function ActionDialog({
  verb,
  isDangerous,
  work,
  staysOpen,
  buttons,
  children,
  ...dialog
}: ActionDialogProps): VNode {
  const action = useAction();
  const submit = (): void =>
    action.run(async (following) => {
      await work(following);
      if (!staysOpen) dialog.onClose();
    });
  const footer = (
    <>
      <Outcome of={action} label="Working" />
      {buttons}
      <Button onClick={dialog.onClose}>Cancel</Button>
      <Button type="submit" look={isDangerous ? 'danger' : 'primary'} disabled={action.isBusy}>
        {verb}
      </Button>
    </>
  );
  return (
    <Dialog {...dialog} onSubmit={submit} buttons={footer}>
      {children}
    </Dialog>
  );
}
