import type { Session } from "../../client/session.ts";
import type { Location } from "../../store/location.ts";
import { fitted } from "../render/fit.ts";
import { type Line, span } from "../render/line.ts";
import { typeLabel } from "../render/listing.ts";
import { entrySize, SIZE_WIDTH } from "../render/sizes.ts";

/** More than most screens show. */
const ENTRIES = 60;

/** A folder's first entries, folders first, from one request. */
export async function folderLines(
  session: Session,
  folder: Location,
  width: number,
  signal: AbortSignal,
): Promise<Line[]> {
  const store = await session.stores.of(folder);
  const page = await store.list({
    prefix: folder.key,
    recursive: false,
    pageSize: ENTRIES,
    signal,
  });
  const children = page.entries.filter(({ key }) => key !== folder.key);
  const lines = children.slice(0, ENTRIES)
    .sort((a, b) => Number(b.isFolder) - Number(a.isFolder))
    .map((entry) => {
      const name = span(entry.key.slice(folder.key.length), typeLabel(folder, entry).style);
      const size = entry.isFolder ? "" : entrySize(entry);
      return [...fitted([name], width - SIZE_WIDTH, 0.4), span(size.padStart(SIZE_WIDTH), "dim")];
    });
  if (page.next !== undefined || children.length > ENTRIES) return [...lines, [span("…", "dim")]];
  return lines.length > 0 ? lines : [[span("It is empty.", "dim")]];
}
