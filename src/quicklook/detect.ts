import type { FormatKind } from "../formats/format.ts";
import { FORMATS, formatsSharing } from "../formats/mod.ts";

/** Gives the text of another file in an object's folder, if that can be read. */
export type ReadSibling = (name: string) => Promise<string | undefined>;

/** An archive comes before any other format, since its start shows a member's name and bytes too. */
export function archiveOf(start: Uint8Array): FormatKind | undefined {
  return FORMATS.find(({ isArchive, magic }) => isArchive && magic?.(start));
}

/** The format that an object's first bytes show, or else its name. `expected` is what that promises. */
export function kindOf(
  start: Uint8Array,
  name: string,
  expected?: FormatKind,
): FormatKind | undefined {
  const isLastResort = ({ isGuessed, trustsName }: FormatKind) => isGuessed && trustsName;
  return archiveOf(start) ?? FORMATS.find(({ magic }) => magic?.(start)) ??
    (expected?.trustsName ? expected : undefined) ??
    FORMATS.find(({ hint }) => hint?.(start)) ??
    (expected ? undefined : formatsSharing(name).find(isLastResort));
}

/** The format of a file that another in its folder describes, where its own start tells nothing. */
export async function describedKind(
  start: Uint8Array,
  name: string,
  named: string | undefined,
  readSibling: ReadSibling,
): Promise<{ kind: FormatKind; description: string } | undefined> {
  const kind = FORMATS.find(({ describedIn }) => describedIn?.names.test(name));
  if (!kind?.describedIn || (named ?? kind.name) !== kind.name) return;
  if (start.includes(0) || FORMATS.some(({ magic }) => magic?.(start))) return;
  const description = await readSibling(kind.describedIn.file);
  if (!description || !(await kind.load()).format.describes?.(description, name)) return;
  return { kind, description };
}
