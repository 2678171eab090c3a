import type { FormatKind } from "../formats/kind.ts";
import { loadFormat } from "../formats/load.ts";
import { FORMATS, formatsSharing } from "../formats/mod.ts";

/** Gives the text of another file in an object's folder, if that can be read. */
export type ReadSibling = (name: string) => Promise<string | undefined>;

/** An archive comes before any other format, since its start shows a member's name and bytes too. */
export function archiveOf(start: Uint8Array): FormatKind | undefined {
  return FORMATS.find(({ content }) => content.isArchive && content.magic?.(start));
}

/** The first of some formats whose magic an object starts with. */
export function kindByMagic(start: Uint8Array, kinds = FORMATS): FormatKind | undefined {
  return kinds.find(({ content }) => content.magic?.(start));
}

/** The format that an object's first bytes show, or else its name. `expected` is what that promises. */
export function kindOf(
  start: Uint8Array,
  name: string,
  expected?: FormatKind,
): FormatKind | undefined {
  const isLastResort = ({ content }: FormatKind) => content.trustsName === "shared";
  return archiveOf(start) ?? kindByMagic(start) ??
    (expected?.content.trustsName ? expected : undefined) ??
    FORMATS.find(({ content }) => content.hint?.(start)) ??
    (expected ? undefined : formatsSharing(name).find(isLastResort));
}

/** The format of a file that another in its folder describes, where its own start tells nothing. */
export async function describedKind(
  start: Uint8Array,
  name: string,
  named: string | undefined,
  readSibling: ReadSibling,
): Promise<{ kind: FormatKind; description: string } | undefined> {
  const kind = FORMATS.find(({ content }) => content.describedIn?.names.test(name));
  if (!kind?.content.describedIn || (named ?? kind.name) !== kind.name) return;
  if (start.includes(0) || kindByMagic(start)) return;
  const description = await readSibling(kind.content.describedIn.file);
  if (!description) return;
  const descriptions = await (await loadFormat(kind)).descriptions?.();
  return descriptions?.describes(description, name) ? { kind, description } : undefined;
}
