/**
 * Whether an object in a folder is of a wanted format: first by its name, and then by its content.
 * @module
 */
import { Failure } from "../base/failure.ts";
import type { FormatKind } from "../formats/format.ts";
import {
  formatByName,
  FORMATS,
  formatsSharing,
  isNamedAsStore,
  withIncluded,
} from "../formats/mod.ts";
import { isBareName } from "../formats/names.ts";
import type { Outcome } from "../quicklook/result.ts";
import type { Target } from "./target.ts";

/** What a folder gives where the user names no format. */
export const DEFAULT_FORMATS: FormatKind[] = FORMATS.filter(({ isScanned }) => isScanned);

/** How a name makes its object a target. Undefined where the name rules it out. */
export function wantedByName(
  key: string,
  wanted: FormatKind[],
  isEmpty = false,
): Pick<Target, "mayBe" | "isProbe"> | undefined {
  const named = formatByName(key);
  if (named && !isNamedAsStore(key) && wanted.includes(named)) return {};
  const mayBe = formatsSharing(key).filter((other) => wanted.includes(other)).flatMap(withIncluded);
  const probed = !named && isBareName(key) ? wanted.filter(({ tailMagic }) => tailMagic) : [];
  if (mayBe.length > 0) return { mayBe: [...mayBe, ...probed] };
  if (probed.length > 0 && !isEmpty) return { mayBe: probed, isProbe: true };
}

/** The name of the format that a read found, or else the kind of its failure. */
export function contentOf(outcome: Outcome): string {
  return outcome instanceof Failure ? outcome.kind : outcome.kind.name;
}

/** Whether an object counts, by its {@link contentOf}. One that could not be read may be of any format. */
export function isWantedContent(mayBe: FormatKind[] | undefined, content: string): boolean {
  if (!mayBe || mayBe.some(({ name }) => name === content)) return true;
  return content !== "unsupported" && !FORMATS.some(({ name }) => name === content);
}
