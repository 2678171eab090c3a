/**
 * Whether a terminal is light or dark.
 * @module
 */

/** The shade of a background. */
export type Shade = "light" | "dark";

/** Asks the terminal for its background's colour. One that does not know the question ignores it. */
export const BACKGROUND_QUERY = "\x1b]11;?\x1b\\";

/** By `COLORFGBG`, which some terminals set. Its last number is the background: 7 and 9 to 15 are light. */
export function shadeByEnv({ COLORFGBG = "" }: Record<string, string>): Shade {
  return /;(7|9|1[0-5])$/.test(COLORFGBG) ? "light" : "dark";
}

/** By the terminal's reply, which has a colour such as `rgb:ffff/ffff/dddd`. */
export function shadeByReply(reply: string): Shade | undefined {
  const channels = /rgba?:([\da-f]+)\/([\da-f]+)\/([\da-f]+)/i.exec(reply)?.slice(1);
  if (!channels) return;
  const [red = 0, green = 0, blue = 0] = channels.map((hex) =>
    parseInt(hex, 16) / (16 ** hex.length - 1)
  );
  return 0.299 * red + 0.587 * green + 0.114 * blue > 0.5 ? "light" : "dark";
}
