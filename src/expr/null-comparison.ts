const warned = new Set<string>();

/**
 * Tells of `isNull` when a comparison is given a bare `null`. It cannot be an error, since the value may only happen
 * to be null. So that a loop does not flood the console, each method warns once.
 */
export function warnOfNull(method: string, operands: readonly unknown[]): void {
  if (warned.has(method) || !operands.includes(null)) return;
  warned.add(method);
  console.warn(
    `Sheaf: ${method} was given null, and a comparison with NULL is never true. Use isNull(), isNotNull() or ` +
      "eqNullSafe(value). If SQL's NULL is meant, pass lit(value).",
  );
}
