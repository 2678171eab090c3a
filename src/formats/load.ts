import type { Format } from "./format.ts";
import type { FormatKind } from "./kind.ts";

const loaded = new Map<FormatKind, Promise<Format<unknown>>>();

/** A format's code. It is remembered, since a scan would ask the module loader for each file. */
export function loadFormat(kind: FormatKind): Promise<Format<unknown>> {
  const format = loaded.get(kind) ?? kind.load().then((module) => module.format);
  loaded.set(kind, format);
  return format;
}

/** Whether a format's code has been asked for. */
export function isLoaded(kind: FormatKind): boolean {
  return loaded.has(kind);
}
