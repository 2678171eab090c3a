import type { TreeNode } from "../../base/section.ts";
import { counted, grouped } from "../../base/units.ts";
import { type Line, span, spansOf } from "./line.ts";

const MAX_CHILDREN = 60;
const MIN_CHILDREN = 3;

interface Branch {
  node: TreeNode;
  /** The children to show. Unset while it is folded. */
  shown?: Branch[];
}

/**
 * A tree with guide lines. Branches open level by level until `maxLines` are used, so that a long
 * tree still shows its whole outline. With `fills`, the first branch that does not fit opens in part.
 */
export function treeLines(
  top: TreeNode,
  maxLines: number,
  fills = false,
): { lines: Line[]; isFolded: boolean } {
  const isWhole = maxLines === Infinity;
  const root: Branch = { node: top };
  if (!top.below) return { lines: [spansOf(top.label)], isFolded: false };
  let isFolded = false;
  const queue = [root];
  for (const parent of queue) {
    const { below } = parent.node;
    if (!below) continue;
    // A branch that opens in part takes a line to say so.
    const spare = maxLines - queue.length;
    const most = fills && spare >= MIN_CHILDREN ? spare : Infinity;
    const count = Math.min(
      below.count,
      isWhole || parent === root ? maxLines : Math.min(MAX_CHILDREN, most),
    );
    const opens = isWhole || parent === root ||
      (!below.isMinor && queue.length + count <= maxLines);
    isFolded ||= !opens || count < below.count;
    if (!opens) continue;
    parent.shown = below.first(count).map((node) => ({ node }));
    for (const child of parent.shown) queue.push(child);
  }
  const lines: Line[] = [];
  const draw = ({ shown = [], node }: Branch, guide: string) => {
    const hidden = shown.length > 0 ? (node.below?.count ?? 0) - shown.length : 0;
    shown.forEach((child, index) => {
      const isLast = index === shown.length - 1 && hidden === 0;
      const { label, below } = child.node;
      lines.push([
        { text: guide + (isLast ? "└─ " : "├─ "), style: "rule" },
        ...spansOf(label),
        ...below && !child.shown ? [span(` … ${counted(below.count, below.noun)}`, "dim")] : [],
      ]);
      draw(child, guide + (isLast ? "   " : "│  "));
    });
    if (hidden > 0) {
      lines.push([span(`${guide}└─ `, "rule"), span(`… ${grouped(hidden)} more`, "dim")]);
    }
  };
  draw(root, "");
  return { lines, isFolded };
}
