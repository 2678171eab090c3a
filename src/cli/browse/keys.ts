import type { Key } from "./state.ts";

const WHEEL_ROWS = 3;

/** How many rows a key moves by, on a screen that shows `height` of them. Unset for other keys. */
export function stepOf({ name }: Key, height: number): number | undefined {
  return new Map([
    ["up", -1],
    ["k", -1],
    ["ctrl-p", -1],
    ["down", 1],
    ["j", 1],
    ["ctrl-n", 1],
    ["wheel-up", -WHEEL_ROWS],
    ["wheel-down", WHEEL_ROWS],
    ["pageup", -height],
    ["pagedown", height],
    ["ctrl-b", -height],
    ["ctrl-f", height],
    ["ctrl-u", -Math.ceil(height / 2)],
    ["ctrl-d", Math.ceil(height / 2)],
    ["home", -Infinity],
    ["end", Infinity],
    ["G", Infinity],
  ]).get(name);
}

/** A line of text after a key that edits it. Unset for other keys. */
export function edited(text: string, { name, isText }: Key): string | undefined {
  if (isText) return text + name;
  if (name === "backspace" && text) return [...text].slice(0, -1).join("");
  if (name === "ctrl-w") return text.replace(/[^ /]*[ /]*$/, "");
  if (name === "ctrl-u") return "";
}
