/**
 * What Tab offers for a location: the buckets, folders and keys that start with what was typed.
 * @module
 */
import type { Session } from "../../client/session.ts";
import { BUCKET_LIST, isBucketList } from "../../store/location.ts";

/** A shell waits for the answer, so one that comes later than this is dropped. */
const TIME_LIMIT_MS = 2000;

/** The words of a command line up to the cursor, and the quote that is still open there. */
export interface TypedLine {
  words: string[];
  quote: "" | "'" | '"';
}

/** Splits a line as a shell does, but expands nothing. The last word is the one at the cursor. */
export function splitLine(line: string): TypedLine {
  const words: string[] = [];
  let word: string | undefined;
  let quote: TypedLine["quote"] = "";
  for (let at = 0; at < line.length; at++) {
    const character = line.charAt(at);
    const isEscape = character === "\\" &&
      (quote === "" || (quote === '"' && /["\\$`]/.test(line.charAt(at + 1))));
    if (isEscape) word = (word ?? "") + line.charAt(++at);
    else if (character === quote) quote = "";
    else if (!quote && (character === "'" || character === '"')) {
      [quote, word] = [character, word ?? ""];
    } else if (quote || !/\s/.test(character)) word = (word ?? "") + character;
    else if (word !== undefined) {
      words.push(word);
      word = undefined;
    }
  }
  return { words: [...words, word ?? ""], quote };
}

/** Text to add at the cursor, with nothing in it that the shell would act on. bash quotes nothing itself. */
export function quotedAtCursor(text: string, quote: TypedLine["quote"]): string {
  const special = { "": /[^\p{L}\p{N}_./+@%,-]/gu, "'": /'/g, '"': /["\\$`!]/g }[quote];
  return text.replace(special, (character) => `${quote}\\${character}${quote}`);
}

/** The endings that complete a URI. One page is asked for, and a failure gives none. */
export async function endingsOf(session: Session, typed: string): Promise<string[]> {
  const [, start, bucket = "", key] = /^(\w+:\/\/)([^/]*)(?:\/(.*))?$/s.exec(typed) ?? [];
  if (!start) return [];
  const signal = AbortSignal.timeout(TIME_LIMIT_MS);
  const tooLate = new Promise<undefined>((resolve) => signal.onabort = () => resolve(undefined));
  const list = async () => {
    const location = await session.locate(key === undefined ? start : `${start}${bucket}/`);
    if (key === undefined && !isBucketList(location)) return;
    const store = await session.stores.of(key === undefined ? BUCKET_LIST : location);
    return await store.list({ prefix: key ?? "", recursive: false, signal });
  };
  const page = await Promise.race([list().catch(() => undefined), tooLate]);
  const names = page?.entries.map((entry) => entry.key) ?? [];
  if (key === undefined) names.push(...session.config.namedBuckets.map((name) => `${name}/`));
  const prefix = key ?? bucket;
  const endings = names.filter((name) => name.startsWith(prefix) && !/\p{Cc}/u.test(name))
    .map((name) => name.slice(prefix.length))
    // A folder's own marker is no way on.
    .filter((ending) => ending !== "" || !typed.endsWith("/"));
  // The shell adds what all the endings share, which the keys of later pages may lack.
  return [...new Set(page?.next ? ["", ...endings] : endings)];
}
