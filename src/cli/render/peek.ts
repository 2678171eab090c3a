import { cell, type Fact, facts, remarks } from "../../base/section.ts";
import { byteSize } from "../../base/units.ts";
import type { View } from "../../formats/format.ts";
import type { HeaderResult } from "../../quicklook/result.ts";
import type { Line } from "./line.ts";
import { layOut, type Viewport } from "./sections.ts";
import { omissionText } from "./wording.ts";

const TREE_LINES = 400;
const FOLDED = "Parts of the tree are folded. Use --all for everything, or -k with a path.";

/** A shorter table, tree or map would be of no use. */
const MIN_SHRUNK_LINES = 9;
/** The command that was typed, and the next prompt. */
const SHELL_LINES = 2;

/** What `peek` shows a person. Where that would overflow a terminal, it is the format's outline. */
export function peekLines(
  label: string,
  result: HeaderResult,
  view: View,
  viewport: Viewport,
): Line[] {
  const room = (viewport.height ?? Infinity) - SHELL_LINES;
  let lines = reportLines(label, result, view, viewport);
  if (view.detail !== "full" || view.isFiltered || lines.length <= room) return lines;
  const outline: View = { ...view, detail: "outline" };
  if (!result.format.report(result.headers, outline).some(({ shrinks }) => shrinks)) return lines;
  for (let shrunkLines = Math.max(room, MIN_SHRUNK_LINES); shrunkLines >= MIN_SHRUNK_LINES;) {
    lines = reportLines(label, result, outline, { ...viewport, shrunkLines });
    if (lines.length <= room) break;
    shrunkLines--;
  }
  return lines;
}

/** A title, the report, and what was left out. */
function reportLines(
  label: string,
  result: HeaderResult,
  view: View,
  viewport: Viewport,
): Line[] {
  const report = result.format.report(result.headers, view);
  const { lines, isFolded } = layOut(
    [facts(cell(label, "title"), ...kindAndSize(result)), ...report],
    { ...viewport, treeLines: view.detail === "whole" ? Infinity : TREE_LINES },
  );
  const omissions = result.omissions.map(omissionText).concat(isFolded ? [FOLDED] : []);
  if (omissions.length === 0) return lines;
  return lines.concat([[]], layOut([remarks(omissions)], viewport).lines);
}

/** The format, its compression, and the size, for a title. */
export function kindAndSize({ kind, size, containers }: HeaderResult): Fact[] {
  const label = [kind.label, ...containers.toReversed()].join(" in ");
  return [cell(label, kind.hue), ...size === null ? [] : [cell(byteSize(size))]];
}
