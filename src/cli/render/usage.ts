import { byteSize, grouped } from "../../base/units.ts";
import type { FolderUsage, Total, Usage } from "../../listing/usage.ts";
import { type Location, uriOf } from "../../store/location.ts";
import { type Line, type Span, span } from "./line.ts";
import { tableLines } from "./table.ts";

/** What `du` shows a person: the folders, the total, and the total by storage class. */
export function usageLines(
  location: Location,
  usage: Usage,
  { width, showsClasses }: { width: number; showsClasses?: boolean },
): Line[] {
  const row = ({ size_bytes, objects }: Total, name: Span): Span[] => {
    const share = usage.size_bytes > 0
      ? `${(100 * size_bytes / usage.size_bytes).toFixed(1)}%`
      : "";
    return [span(byteSize(size_bytes)), span(share, "dim"), span(grouped(objects)), name];
  };
  const rowsBelow = ({ children }: FolderUsage): Span[][] =>
    children.flatMap((child) => [
      row(child, span(child.key.slice(usage.key.length), "folder")),
      ...rowsBelow(child),
    ]);
  const rest = (field: keyof Total) =>
    usage.children.reduce((left, child) => left - child[field], usage[field]);
  const loose = { objects: rest("objects"), size_bytes: rest("size_bytes") };
  const classes = showsClasses ? [...usage.storage_classes] : [];
  const columns = ["Size", "Share", "Objects"].map((title) => ({ title, alignsRight: true }));
  const { lines, note } = tableLines([...columns, { title: "", shrinksTo: 20, keepsEnd: true }], [
    ...rowsBelow(usage),
    ...loose.objects > 0 && usage.children.length > 0
      ? [row(loose, span("(in no folder)", "dim"))]
      : [],
    row(usage, span(`total of ${uriOf(location)}`, "title")),
    ...classes.length > 0 ? [[]] : [],
    ...classes.map(([name, total]) => row(total, span(name))),
  ], width);
  return note ? [...lines, [span(note, "dim")]] : lines;
}
