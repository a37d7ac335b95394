/** A failure of the database, of a file, or of a host. A mistake in calling the library is a `TypeError` instead. */
export class FmsqlError extends Error {
  override readonly name = 'FmsqlError';
  /** The SQLSTATE, such as `23000`, where a connection or a statement failed. */
  declare readonly state?: string;
  /** FileMaker's code beside the SQLSTATE, such as 504. */
  declare readonly code?: number;
  /** The option that most likely lets an import or an export go on. */
  declare readonly option?: string;
  /** The values to pick from for that option, where the data leaves a doubt, with what each would lead to. */
  declare readonly choices?: readonly { readonly value: string | boolean; readonly outcome: string }[];
}
