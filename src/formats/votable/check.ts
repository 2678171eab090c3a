import { truncated } from "../../base/limits.ts";
import { FIRST_READ } from "../../store/byte_source.ts";
import type { FileCheck } from "../capabilities.ts";
import { lastTextOf } from "../shared/text_check.ts";

/** Checks that a VOTable's root element is closed. */
export async function checkFile(check: FileCheck): Promise<void> {
  const start = await check.source.read(0, FIRST_READ);
  await check.readHeaders();
  const text = await lastTextOf(check, start);
  if (text === undefined) return;
  if (!/<\/([\w.-]+:)?VOTABLE\s*>|<([\w.-]+:)?VOTABLE[^>]*\/>/.test(text)) {
    throw truncated("The VOTABLE element is not closed", check.source.size ?? 0);
  }
  check.findings.add("end");
}
