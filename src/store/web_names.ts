/**
 * Converts between a URL's path and a key, which has the names as they are on the server's disk. A
 * byte that cannot be a character of a name, such as Latin-1 or an escaped slash, is kept as a lone
 * surrogate, so that the URL can be written again.
 * @module
 */

const BYTE_BASE = 0xdc00;
const UTF8_ESCAPE =
  /%[0-7][\da-f]|%[cd][\da-f]%[89ab][\da-f]|%e[\da-f](?:%[89ab][\da-f]){2}|%f[0-4](?:%[89ab][\da-f]){3}|%[\da-f]{2}/gi;

/** The key that a URL's path stands for. */
export function keyOfPath(path: string): string {
  return path.replace(UTF8_ESCAPE, (escapes) => {
    try {
      const character = decodeURIComponent(escapes);
      if (character !== "/") return character;
    } catch {
      // It is kept as bytes.
    }
    return escapes.replace(
      /%(..)/g,
      (_, hex) => String.fromCharCode(BYTE_BASE + parseInt(hex, 16)),
    );
  });
}

/** The glob that a URL's path stands for. A wildcard that is escaped there matches only itself. */
export function globOfPath(path: string): string {
  return keyOfPath(path.replace(/%(2a|3f|5b)/gi, "[$&]"));
}

/** The path of a key, escaped so that any program reads it as this key, and not as a glob. */
export function pathOfKey(key: string): string {
  return key.replace(/[^\w/.~!$&'(),:=@-]/gu, (character) => {
    if (character.isWellFormed() && character !== "*") return encodeURIComponent(character);
    return `%${(character.charCodeAt(0) & 0xff).toString(16).toUpperCase().padStart(2, "0")}`;
  });
}

/** Whether a key has a slash that was escaped, which a server may take for a real one. */
export function hasEscapedSlash(key: string): boolean {
  return /\udc2f/u.test(key);
}
