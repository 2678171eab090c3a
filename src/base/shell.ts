/**
 * Quotes text for the commands that messages suggest.
 * @module
 */

/** Text in the single quotes of a POSIX shell. */
export function shellQuote(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

/** Text as one word of a shell's command line. */
export function shellWord(text: string): string {
  return /^[\w@.:/+-][\w@.:/+=,-]*$/.test(text) ? text : shellQuote(text);
}

/** Words as a shell's command line. */
export function shellLine(words: string[]): string {
  return words.map(shellWord).join(" ");
}

/** A path or a URI as one word, which no command takes for a flag. */
export function pathWord(path: string): string {
  return shellWord(path.startsWith("-") ? `./${path}` : path || ".");
}
