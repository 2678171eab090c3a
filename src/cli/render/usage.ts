import { grouped } from "../../base/units.ts";
import type { FolderUsage, RoughTotal, Usage } from "../../listing/usage.ts";
import { type Location, uriOf } from "../../store/location.ts";
import { type Line, type Span, span } from "./line.ts";
import { roughBytesOf, totalSize } from "./sizes.ts";
import { tableLines } from "./table.ts";

/** What `du` shows a person: the folders, the total, and the total by storage class. */
export function usageLines(
  location: Location,
  usage: Usage,
  { width, showsClasses }: { width: number; showsClasses?: boolean },
): Line[] {
  const all = roughBytesOf(usage);
  const row = (total: RoughTotal, name: Span): Span[] => {
    const share = all > 0 ? `${(100 * roughBytesOf(total) / all).toFixed(1)}%` : "";
    return [span(totalSize(total)), span(share, "dim"), span(grouped(total.objects)), name];
  };
  const rowsBelow = ({ children }: FolderUsage): Span[][] =>
    children.flatMap((child) => [
      row(child, span(child.key.slice(usage.key.length), "folder")),
      ...rowsBelow(child),
    ]);
  const rest = (field: keyof RoughTotal) =>
    usage.children.reduce((left, child) => left - (child[field] ?? 0), usage[field] ?? 0);
  const loose = {
    objects: rest("objects"),
    size_bytes: rest("size_bytes"),
    unsized_objects: rest("unsized_objects"),
    roughBytes: rest("roughBytes"),
  };
  const classes = showsClasses ? [...usage.storage_classes] : [];
  const columns = ["Size", "Share", "Objects"].map((title) => ({ title, alignsRight: true }));
  const { lines, note } = tableLines([...columns, { title: "", shrinksTo: 20, keepsEnd: true }], [
    ...rowsBelow(usage),
    ...loose.objects > 0 && usage.children.length > 0
      ? [row(loose, span("(in no folder)", "dim"))]
      : [],
    row(usage, span(`total of ${uriOf(location)}`, "title")),
    ...classes.length > 0 ? [[]] : [],
    ...classes.map(([name, total]) => row({ ...total, roughBytes: 0 }, span(name))),
  ], width);
  return note ? [...lines, [span(note, "dim")]] : lines;
}
