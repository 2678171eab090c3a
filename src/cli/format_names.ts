import { invalidValue } from "../base/failure.ts";
import type { FormatKind } from "../formats/format.ts";
import { FORMATS, formatsNamed } from "../formats/mod.ts";

/** What a scan's `--format` takes. */
export const FORMAT_CHOICES: string[] = [...FORMATS.map(({ name }) => name), "all"];

/** Reads the comma-separated value of a scan's `--format`. */
export function parseFormats(text: string): FormatKind[] {
  return text.split(",").flatMap((name) => {
    const kinds = formatsNamed(name.trim().toLowerCase());
    if (kinds.length > 0) return kinds;
    const rule = `one of ${FORMAT_CHOICES.join(", ")}. For the output, use -o`;
    throw invalidValue("--format", name, rule);
  });
}
