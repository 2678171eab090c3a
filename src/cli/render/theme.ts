import type { Line, Style } from "./line.ts";

const color = (index: number) => `38;5;${index}`;

/** SGR parameters for each style. Fixed colours, since terminals' own 16 vary too much to read. */
const DARK: Theme = {
  title: "1",
  heading: `1;${color(75)}`,
  dim: color(245),
  rule: color(240),
  key: color(117),
  string: color(150),
  number: color(215),
  folder: `1;${color(75)}`,
  amber: color(221),
  violet: color(177),
  teal: color(79),
  green: color(150),
  rose: color(211),
  sky: color(111),
  good: color(114),
  warning: color(214),
  error: `1;${color(203)}`,
  match: `1;4;${color(210)}`,
  cursor: "48;5;237",
  qr: "38;5;231;48;5;16",
};

/** How each style is shown. */
export type Theme = Record<Style, string>;

const LIGHT: Theme = {
  ...DARK,
  heading: `1;${color(25)}`,
  dim: color(242),
  rule: color(249),
  key: color(24),
  string: color(28),
  number: color(130),
  folder: `1;${color(25)}`,
  amber: color(130),
  violet: color(91),
  teal: color(30),
  green: color(28),
  rose: color(125),
  sky: color(26),
  good: color(28),
  warning: color(130),
  error: `1;${color(160)}`,
  match: `1;4;${color(161)}`,
  cursor: "48;5;254",
};

/** The themes by name. */
export const THEMES: Record<"dark" | "light", Theme> = { dark: DARK, light: LIGHT };

/** A line as text for a terminal, in colour if there is a theme. `under` styles all of it. */
export function paint(line: Line, theme?: Theme, under?: Style): string {
  let painted = "";
  for (const { text, style } of line) {
    const codes = theme && [under && theme[under], style && theme[style]].filter(Boolean).join(";");
    painted += codes && text ? `\x1b[${codes}m${text}\x1b[0m` : text;
  }
  return painted;
}

/** Lines as text for a terminal, each with its line end. */
export function paintLines(lines: Line[], theme?: Theme): string {
  return lines.map((line) => `${paint(line, theme).trimEnd()}\n`).join("");
}
