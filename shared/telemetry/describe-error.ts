/** The errors that one stands for. After its retries the Event Hubs client throws them in a wrapper with no message. */
export function reasonsOf(error: unknown): unknown[] {
  const isWrapper = error instanceof AggregateError && error.message === "" && error.errors.length > 0;
  return isWrapper ? error.errors.flatMap(reasonsOf) : [error];
}

function messageOf(error: unknown): string {
  const { message, code } = error instanceof Error ? (error as NodeJS.ErrnoException) : { message: String(error) };
  return message || code || "unknown error";
}

/**
 * An error as one line that is safe to log. Only the message is taken, because the clients' errors carry their whole
 * request, headers included; and keys and signatures in it are blanked.
 */
export function describeError(error: unknown): string {
  // The last attempt comes first, so that the cut spares it.
  return [...new Set(reasonsOf(error).map(messageOf).reverse())]
    .join("; ")
    .replace(/\b(AccountKey|SharedAccessKey|SharedAccessSignature|sig|key|code)=[^;&\s"]+/gi, "$1=…")
    .replace(/\s+/g, " ")
    .slice(0, 600);
}
