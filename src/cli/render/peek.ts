import { cell, type Fact, facts, remarks } from "../../base/section.ts";
import { byteSize } from "../../base/units.ts";
import type { View } from "../../formats/format.ts";
import type { HeaderResult } from "../../quicklook/result.ts";
import type { Line } from "./line.ts";
import { layOut, type Viewport } from "./sections.ts";
import { omissionText } from "./wording.ts";

const TREE_LINES = 400;
const FOLDED = "Parts of the tree are folded. Use --all for everything, or -k with a path.";

/** What `peek` shows a person: a title, the report, and what was left out. */
export function peekLines(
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
