/** Skips a test, or from a `before` hook its suite, and says why. */
export function skipBecause(context, reason) {
  console.log(`      Skipping: ${reason}`);
  context.skip();
}
