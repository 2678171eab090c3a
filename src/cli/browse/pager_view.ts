import { grouped } from "../../base/units.ts";
import { labelOf } from "../../store/location.ts";
import { highlighted, sliceLine } from "../render/fit.ts";
import { dotted, type Line, span, textOfLine } from "../render/line.ts";
import { type ScreenParts, spinner } from "./screen_parts.ts";
import { bodyHeight, type Pager, type SessionState } from "./state.ts";

/** The screen of a pager. */
export function pagerParts(state: SessionState, pager: Pager): ScreenParts {
  const { layout: { lines, parts: headings }, top, left, search, object, loading, typing } = pager;
  const shown = lines.slice(top, top + bodyHeight(state));
  const body = shown.map((line) => ({
    line: sliceLine(highlighted(line, inputsOf(search, line)), left, left + state.screen.width + 1),
  }));
  const heading = lines[headings.findLast((line) => line <= top) ?? -1];
  const noun = textOfLine(lines[headings[0] ?? -1] ?? []).split(" ")[0];
  const remark = typing?.kind === "part"
    ? [span(`Go to ${noun}: `, "heading"), span(typing.text)]
    : search || typing
    ? [span("/", "heading"), span(search), span(loading ? "  Loading more HDUs…" : "", "dim")]
    : dotted([
      heading && span(textOfLine(heading), "dim"),
      !!loading && span(pager.progress ?? "Loading…", "dim"),
      !loading && pager.hasMoreParts &&
      span(`${headings.length} HDUs loaded; more load as you go on`, "warning"),
    ]);
  const hints = typing
    ? [typing.kind === "part" ? "Enter go to this number or name" : "Enter done", "Esc cancel"]
    : [
      "q back",
      ...noun ? [`][ ${noun}`, "g go to"] : [],
      ...pager.copyable ? ["c copy the command"] : [],
      "/ search",
      ...search ? ["n next"] : [],
      ...object ? ["x open with", "s share", "c copy"] : [],
      "↑↓←→ scroll",
      ...object ? ["? help"] : [],
    ];
  return {
    title: [...object ? [span(`${labelOf(object)} `, "title")] : [], ...pager.title],
    corner: loading
      ? spinner(state)
      : [span(`${grouped(top + shown.length)}/${grouped(lines.length)}`, "dim")],
    body,
    remark,
    isTyping: typing !== undefined,
    hints,
  };
}

/** The places of a search's matches in a line, in code points. */
function inputsOf(search: string, line: Line): Set<number> {
  const offsets = new Set<number>();
  if (!search) return offsets;
  let offset = 0;
  for (const before of textOfLine(line).toLowerCase().split(search.toLowerCase()).slice(0, -1)) {
    offset += [...before].length;
    for (const _ of search) offsets.add(offset++);
  }
  return offsets;
}
