/**
 * Checks that JSON ends properly: by parsing all of it where that may be done, and else by its last bytes.
 * @module
 */
import { decodeText } from "../../base/bytes.ts";
import { Truncated } from "../../base/failure.ts";
import { truncated } from "../../base/limits.ts";
import { FIRST_READ } from "../../store/byte_source.ts";
import type { FileCheck } from "../capabilities.ts";
import type { ReadOptions } from "../options.ts";
import type { PartialResult } from "../result.ts";
import { lastTextOf } from "../shared/text_check.ts";
import { isNamedAsLines, type JsonHeader, readJson } from "./read.ts";

const OPENERS: Record<string, string> = { "}": "{", "]": "[" };
/** What may stand outside strings, apart from brackets: numbers, true, false, null, NaN and Infinity. */
const PLAIN = /[\s\d,:.+\-EINaefilnrstuy]/;

/** See {@link FileCheck}. */
export async function checkFile(
  check: FileCheck,
  found: PartialResult<JsonHeader>,
  options: ReadOptions,
): Promise<void> {
  const { source, name, findings, mayReadAll } = check;
  const start = await source.read(0, FIRST_READ);
  const reading = mayReadAll ? { ...options, maxBytes: Infinity } : options;
  await readJson(source, found, reading, isNamedAsLines(name));
  const cut = found.omissions.find(({ cap }) => !cap);
  if (cut) throw new Truncated(cut.what);
  if (found.omissions.length === 0) return findings.add("syntax");
  const text = await lastTextOf(check, start);
  if (text === undefined) return;
  if (!endsProperly(decodeText(start).trimStart().charAt(0), text.trimEnd())) {
    throw truncated("The last value is not finished", source.size ?? 0);
  }
  findings.add("end");
}

/** Whether the end of a text closes a value that lies in no other. `first` is the text's first character. */
function endsProperly(first: string, end: string): boolean {
  if (first !== "{" && first !== "[") return isJson(end.slice(end.lastIndexOf("\n") + 1));
  const last = OPENERS[end.slice(-1)];
  if (!last) return false;
  const open: string[] = [];
  let isInString = false;
  for (let at = end.length - 1; at >= 0; at--) {
    const character = end.charAt(at);
    if (character === '"') {
      let before = at;
      while (end[before - 1] === "\\") before--;
      // The backslashes may have begun before these bytes.
      if (before === 0) break;
      if ((at - before) % 2 === 0) isInString = !isInString;
    } else if (isInString) {
      if (character === "\n") return false;
    } else if (OPENERS[character]) open.push(OPENERS[character]);
    else if (character === "{" || character === "[") {
      if (open.pop() !== character) return false;
      if (open.length === 0) return !/[,:[]/.test(end.slice(0, at).trimEnd().slice(-1));
    } else if (!PLAIN.test(character)) return false;
  }
  return last === first;
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
