// Pieces of sentences.

const LIST = new Intl.ListFormat("en-GB");

export const listed = (names: string[]) => LIST.format(names);

/** A message of the library's, which starts in lower case and has no full stop, as sentences. */
export function sentences(error: unknown): string {
  const lines = (error instanceof Error ? error.message : String(error)).split("\n");
  return lines.map((line) => line.replace(/^[a-z]+ /, capital).replace(/[^.?]$/, "$&.")).join(" ");
}

export const capital = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);
