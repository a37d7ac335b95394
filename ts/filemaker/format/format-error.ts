/** Why a file cannot be read. The message follows "Cannot open FILE: ", and names the cause and the remedy. */
export class FormatError extends Error {}

export function damaged(fault: string): FormatError {
  return new FormatError(
    `it is damaged (${fault}). Use a backup, or a copy made after FileMaker has closed or recovered it.`,
  );
}
