/**
 * What one keyword or common field gives for one file, worked out once so that a search need not
 * parse the file's headers.
 * @module
 */
import { tagged, untagged } from "../../base/tagged_json.ts";
import type { Value } from "../../base/value.ts";
import {
  type FieldValue,
  type KeywordMatch,
  type Part,
  Unknown,
  type UnsearchedHdus,
} from "../../formats/part.ts";
import { asItIs } from "../../formats/saving.ts";
import type { HeaderResult } from "../../quicklook/result.ts";
import { objectFieldOf } from "../../scan/filters/part_values.ts";
import { fieldNamed, isHeaderField } from "../../scan/values/fields.ts";
import type { CellForm, CompoundValue, StoredColumn } from "./layout.ts";

/** A cell as it is written: its form and its value, each as JSON. */
export type CellText = [form: string, value: string];

/** A cell as a search uses it. */
export interface Cell {
  form: CellForm;
  matches: KeywordMatch[];
  /** Its value as a common field. */
  field: FieldValue;
  unsearched?: UnsearchedHdus;
}

const UNSEARCHED = asItIs<UnsearchedHdus | undefined, CellForm["unsearched"]>();

/** The name of a keyword's column. A common field may be typed in any case. */
export function columnNameOf(keyword: string): string {
  const field = fieldNamed(keyword);
  return field ? `@${field}` : keyword;
}

/** The cell of a keyword with no wildcards, where `part` is the whole of a result's file. */
export function cellText(keyword: string, part: Part, result: HeaderResult): CellText {
  const field = fieldNamed(keyword);
  if (!field || field === "name") return keywordCell(keyword, part);
  const isOfHeader = isHeaderField(field);
  const value = (isOfHeader ? part.field(field) : objectFieldOf(result, field)) ?? null;
  const unsearched = UNSEARCHED.save(isOfHeader ? part.unsearched?.({ field }) : undefined);
  if (value instanceof Unknown) return textOf({ names: [], unknown: value.reason, unsearched });
  const caveat = isOfHeader ? part.caveat?.(field) : undefined;
  const rivals = caveat && (field === "bbox" ? part.rivalFootprints?.() : part.rivalTimes?.());
  const hasRivals = rivals ? true : undefined;
  return textOf({ names: value === null ? [] : [keyword], unsearched, caveat, hasRivals }, value);
}

/** The cell of a part's time bounds. */
export function boundsCell(part: Part): CellText {
  return textOf({ names: [] }, part.timeBounds?.());
}

/** The cells of a stored column. One is undefined where only the saved headers have the answer. */
export function cellsOf({ forms, values }: StoredColumn): (code: number) => Cell | undefined {
  untagged(values);
  return (code) => {
    const form = forms.items[forms.codes[code] ?? 0];
    if (!form) return;
    const { names, differsInCase, isCompound, unknown } = form;
    const stored = values[code];
    const { value, amount, tested }: CompoundValue = isCompound
      ? stored as CompoundValue
      : { value: stored as Value };
    const comment = () => form.comment ?? "";
    return {
      form,
      matches: names.map((name) => ({ name, value, amount, tested, comment, differsInCase })),
      field: unknown === undefined ? value : new Unknown(unknown),
      unsearched: UNSEARCHED.load(form.unsearched),
    };
  };
}

function keywordCell(keyword: string, part: Part): CellText {
  const matches = part.lookup(keyword);
  const { value = null, amount, tested, comment, differsInCase } = matches[0] ?? {};
  const isCompound = amount !== undefined || tested !== undefined || undefined;
  return textOf({
    names: matches.map(({ name }) => name),
    comment: comment?.() || undefined,
    differsInCase,
    isCompound,
    unsearched: UNSEARCHED.save(part.unsearched?.({ keyword })),
  }, isCompound ? { value, amount, tested } : value);
}

function textOf(form: CellForm, value: Value | CompoundValue = null): CellText {
  return [JSON.stringify(form), JSON.stringify(tagged(value))];
}
