import type { DateOrder, DecimalMark } from '../export-options.js';
import type { TypedText } from '../raw-table.js';

export type Convention = DecimalMark | DateOrder;

export interface Example {
  readonly place: string;
  readonly text: string;
}

/** What a piece of text could stand for, other than itself. */
export interface Spelling {
  readonly kind: TypedText['kind'];
  /** In ISO or plain decimal form. Where that depends on the locale, it is given for each convention that fits. */
  readonly value: string | Partial<Record<Convention, string>>;
  /** A currency or a time zone, which the value leaves out. */
  readonly unit?: string;
  /**
   * A `code`, such as 01067, makes its column text. A `weak` one, such as (030) or 1.2.10, is a value only in the
   * company of others that are beyond doubt.
   */
  readonly doubt?: 'code' | 'weak';
  /** The value is a hundredth of the number that is written. */
  readonly percent?: boolean;
  readonly shortYear?: boolean;
  /** The convention that nearly everyone who spells it so means. */
  readonly likely?: Convention;
}
