import { cell, type Fact, facts, remarks } from "../../base/section.ts";
import { byteSize } from "../../base/units.ts";
import type { HeaderResult, Omission, View } from "../../formats/format.ts";
import type { Line } from "./line.ts";
import { layOut, type Viewport } from "./sections.ts";

const TREE_LINES = 400;
const FOLDED: Omission = {
  what: "Parts of the tree are folded.",
  remedy: "Use --all for everything, or -k with a path.",
};

/** What `peek` prints as JSON or YAML. */
export function peekData(uri: string, result: HeaderResult): object {
  const { kind, format, headers } = result;
  return {
    format: kind.name,
    s3_uri: uri,
    size_bytes: result.size,
    headers: headers.map((header) => format.data?.(header) ?? header),
    truncated: result.omissions.length > 0,
    error: result.failure?.oneLine ?? null,
    omitted: result.omissions.map(omissionText),
    warnings: [...result.warnings, ...result.caveats ?? []],
  };
}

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
  const omissions = isFolded ? [...result.omissions, FOLDED] : result.omissions;
  if (omissions.length === 0) return lines;
  return lines.concat([[]], layOut([remarks(omissions.map(omissionText))], viewport).lines);
}

/** The format, its compression, and the size, for a title. */
export function kindAndSize({ kind, size, containers }: HeaderResult): Fact[] {
  const label = [kind.label, ...containers.toReversed()].join(" in ");
  return [cell(label, kind.hue), ...size === null ? [] : [cell(byteSize(size))]];
}

function omissionText({ what, remedy }: Omission): string {
  return `${what} ${remedy}`.trim();
}
