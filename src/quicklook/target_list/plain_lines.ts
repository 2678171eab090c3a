/**
 * A list with no header, in which each line is `RA DEC [NAME]`.
 * @module
 */
import { splitRecord } from "../../formats/csv/split.ts";
import { degreesIn, onSky, positionIn } from "../../sky/position.ts";
import type { Target } from "../../sky/targets.ts";

/** Sexagesimal with blanks between its fields. Without seconds, only the sign of the Dec shows it. */
const SPACED = new RegExp(
  String
    .raw`^(\d\d?h? +\d\d?m? +\d\d?(?:\.\d*)?s?)\s+([-+−]?\d\d?[d°]? +\d\d?[m'′]? +\d\d?(?:\.\d*)?[s"″]?)(?:\s+(.*))?$|` +
    String.raw`^(\d\d? +\d\d?(?:\.\d*)?)\s+([-+−]\d\d? +\d\d?(?:\.\d*)?)(?:\s+(\D.*))?$`,
);
const ADVICE = "A list with other columns needs a header that names its RA and Dec";

/** The target on a line, or why there is none, as a clause. Its name is empty where it has none. */
export function targetOnLine(line: string): Target | string {
  const text = line.trim();
  const spaced = SPACED.exec(text)?.slice(1).filter((field) => field !== undefined);
  for (const [ra = "", dec = "", name = ""] of spaced ? [spaced] : waysToSplit(text)) {
    const position = onSky(
      degreesIn(ra.replace(",", "."), true),
      degreesIn(dec.replace(",", "."), false),
    );
    if (!position) continue;
    if (/^\d+$/.test(ra) && /^[-+]?\d\d?\.\d+(\s|$)/.test(name) && dec.includes(".")) {
      return `it could be a number, an RA and a Dec. ${ADVICE}`;
    }
    return { ...position, name: name.replace(/^"(.*)"$/, "$1") };
  }
  // A designation such as J033238.4-274648 is its own name.
  const position = positionIn(text);
  if (position) return { ...position, name: /J\d/.test(text) ? text : "" };
  return `it is not RA DEC [NAME]. ${ADVICE}`;
}

/** A name may hold a comma or a blank, so each separator is tried. The comma is the last, as it may be a decimal point. */
function* waysToSplit(text: string): Generator<string[]> {
  for (const delimiter of ["\t", ";", "|"]) {
    if (text.includes(delimiter)) yield splitRecord(text, delimiter).cells;
  }
  const words = /^(\S+)\s+(\S+)(?:\s+(.*))?$/.exec(text)?.slice(1);
  if (
    words && !words.slice(0, 2).some((word) => /,$|,.*[,.]|\..*,/.test(word)) &&
    words[0]?.includes(",") === words[1]?.includes(",")
  ) yield words;
  if (text.includes(",")) yield splitRecord(text, ",").cells;
}
