/** Buttons and form controls. Each has a label, visible or not. */
import { type LucideIcon, Search } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useId } from 'preact/hooks';

interface ButtonProps {
  readonly icon?: LucideIcon;
  /** For a button that shows only its icon, or whose text is the same in every row of a list. */
  readonly label?: string;
  readonly look?: 'primary' | 'quiet' | 'danger';
  readonly type?: 'submit';
  readonly disabled?: boolean;
  readonly onClick?: () => void;
  readonly children?: ComponentChildren;
}

export function Button({ icon: Icon, label, look, type, children, ...rest }: ButtonProps): VNode {
  const classes = `button ${look ?? ''} ${children ? '' : 'icon-only'}`;
  return (
    <button type={type ?? 'button'} class={classes} aria-label={label} title={children ? undefined : label} {...rest}>
      {Icon && <Icon />}
      {children}
    </button>
  );
}

interface Labelled {
  readonly label: string;
  /** Leaves the label to screen readers. */
  readonly bare?: boolean;
  readonly hint?: string;
  readonly disabled?: boolean;
}

type Naming = { id?: string; 'aria-label'?: string; 'aria-describedby'?: string };

function Field({ label, bare, hint, children }: Labelled & { children: (naming: Naming) => VNode }): VNode {
  const id = useId();
  if (bare) return children({ 'aria-label': label });
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {children({ id, 'aria-describedby': hint && `${id}-hint` })}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

interface TextProps extends Labelled {
  readonly value: string;
  readonly onChange: (value: string) => void;
  readonly type?: 'password' | 'date';
  readonly placeholder?: string;
  readonly required?: boolean;
  readonly autofocus?: boolean;
  readonly suggestions?: readonly string[];
  /** A button beside the box. */
  readonly children?: ComponentChildren;
}

export function TextBox({ label, bare, hint, onChange, suggestions, children, type, ...rest }: TextProps): VNode {
  const list = useId();
  const box = (naming: Naming): VNode => (
    <div class="text-box">
      <input
        {...naming}
        {...rest}
        {...({ type: type ?? 'text', list: suggestions && list } as object)}
        autocomplete={type === 'password' ? 'new-password' : 'off'}
        spellcheck={false}
        onInput={(event) => onChange(event.currentTarget.value)}
      />
      {suggestions && (
        <datalist id={list}>
          {suggestions.map((each) => (
            <option value={each} />
          ))}
        </datalist>
      )}
      {children}
    </div>
  );
  return <Field {...{ label, bare, hint }}>{box}</Field>;
}

export function SearchBox({ label, value, onChange }: Pick<TextProps, 'label' | 'value' | 'onChange'>): VNode {
  return (
    <div class="search-box">
      <Search />
      <input
        type="search"
        aria-label={label}
        placeholder={label}
        value={value}
        onInput={(event) => onChange(event.currentTarget.value)}
      />
    </div>
  );
}

export type Option<Value extends string = string> = readonly [value: Value, text: string];

export const plainOptions = (names: readonly string[]): Option[] => names.map((name) => [name, name]);

interface SelectProps<Value extends string> extends Labelled {
  readonly value: Value;
  readonly options: readonly Option<Value>[];
  readonly onChange: (value: Value) => void;
}

export function Select<Value extends string>({
  value,
  options,
  onChange,
  disabled,
  ...field
}: SelectProps<Value>): VNode {
  const list = (naming: Naming): VNode => (
    <select
      {...naming}
      value={value}
      disabled={disabled}
      onChange={(event) => onChange(event.currentTarget.value as Value)}
    >
      {options.map(([each, text]) => (
        <option key={each} value={each}>
          {text}
        </option>
      ))}
    </select>
  );
  return <Field {...field}>{list}</Field>;
}

interface CheckProps extends Labelled {
  readonly checked: boolean;
  readonly onChange: (checked: boolean) => void;
  /** For a setting that takes effect at once. */
  readonly isSwitch?: boolean;
}

export function Check({ label, bare, hint, onChange, isSwitch, ...rest }: CheckProps): VNode {
  return (
    <label class="check">
      <input
        type="checkbox"
        role={isSwitch ? 'switch' : undefined}
        aria-label={bare ? label : undefined}
        onChange={(event) => onChange(event.currentTarget.checked)}
        {...rest}
      />
      {!bare && (
        <span>
          {label}
          {hint && <small>{hint}</small>}
        </span>
      )}
    </label>
  );
}

interface ChoicesProps<Value extends string> {
  readonly label: string;
  readonly value: Value;
  /** With a third item, each is a card that explains itself. Otherwise they stand in one strip. */
  readonly options: readonly (readonly [value: Value, text: string, hint?: string])[];
  readonly onChange: (value: Value) => void;
}

export function Choices<Value extends string>({ label, value, options, onChange }: ChoicesProps<Value>): VNode {
  const name = useId();
  return (
    <div role="radiogroup" aria-label={label} class={options[0]?.[2] ? 'choice-cards' : 'choice-strip'}>
      {options.map(([each, text, hint]) => (
        <label key={each}>
          <input type="radio" name={name} checked={each === value} onChange={() => onChange(each)} />
          <span>
            {text}
            {hint && <small>{hint}</small>}
          </span>
        </label>
      ))}
    </div>
  );
}
