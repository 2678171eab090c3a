import type { Hint } from "../../base/hint.ts";
import { isoTime } from "../../base/units.ts";
import type { Value } from "../../base/value.ts";
import { hasWildcard } from "../../base/wildcard.ts";
import {
  type FieldValue,
  HAS_NO_ROWS,
  type KeywordMatch,
  type Part,
  Unknown,
} from "../../formats/part.ts";
import type { HeaderResult } from "../../quicklook/result.ts";
import { lastNameOf } from "../../store/location.ts";
import { hasTimeInName, isTimeField, TIME_FROM_NAME } from "../names/mod.ts";
import type { ScanNotes } from "../notes/mod.ts";
import { ROUTINE } from "../notes/tallies.ts";
import type { NamedFile } from "../select/candidate.ts";
import { bandsIn } from "../values/bands.ts";
import { type CommonField, fieldNamed, isHeaderField, type StoredField } from "../values/fields.ts";

/** One part's keywords and common fields. Each is looked up once, so a row shows what was tested. */
export class PartValues {
  readonly #known = new Map<string, KeywordMatch[]>();

  constructor(
    readonly part: Part,
    private readonly file: NamedFile,
    private readonly objectField: (name: StoredField) => FieldValue,
    private readonly notes: ScanNotes,
  ) {}

  /** The values that a keyword names. Only one with wildcards has several. */
  lookup(keyword: string): KeywordMatch[] {
    const matches = this.#known.get(keyword) ?? this.#find(keyword);
    this.#known.set(keyword, matches);
    return matches;
  }

  /** A common field's value. */
  field(name: CommonField): FieldValue {
    if (name === "name") return nameOf(this.file);
    return isHeaderField(name) ? this.part.field(name) : this.objectField(name);
  }

  /** Notes why a common field's value may mislead, if it may. */
  noteCaveat(name: CommonField): void {
    const caveat = isHeaderField(name) && this.part.caveat?.(name);
    if (caveat) this.notes.tally(`In #, ${caveat}`, this.file.uri, { hint: this.#hintFor(name) });
  }

  #hintFor(field: CommonField): Hint | undefined {
    return isTimeField(field) && hasTimeInName(this.file.uri) ? TIME_FROM_NAME : undefined;
  }

  #find(keyword: string): KeywordMatch[] {
    const field = fieldNamed(keyword);
    if (field) return this.#findField(field, keyword);
    const matches = this.part.lookup(keyword);
    const [first] = matches;
    if (!first || hasWildcard(keyword)) return matches;
    if (matches.length > 1) {
      this.notes.ambiguous(keyword, this.file.uri, matches.map(({ name }) => name));
    }
    if (first.differsInCase) {
      const what = `In #, ${keyword} was found only by ignoring case`;
      this.notes.tally(what, this.file.uri, { ...ROUTINE, detail: `it is ${first.name}` });
    }
    return [first];
  }

  #findField(field: CommonField, name: string): KeywordMatch[] {
    const value = this.field(field) ?? null;
    if (value instanceof Unknown) {
      this.notes.tally("In #, {} is unknown", this.file.uri, {
        subject: `@${field}`,
        detail: value.reason,
        hint: this.#hintFor(field),
        ...value.reason === HAS_NO_ROWS && ROUTINE,
      });
      return [];
    }
    if (value === null) return [];
    this.noteCaveat(field);
    return [fieldMatch(field, name, value)];
  }
}

/** The field `@name`: the last part of a file's key. */
export function nameOf({ location }: Pick<NamedFile, "location">): string {
  return lastNameOf(location.key);
}

/** A fact of the object that a result was read from. */
export function objectFieldOf(result: HeaderResult, name: StoredField): FieldValue {
  const { kind, size, modified } = result;
  if (name === "modified") return modified === undefined ? null : isoTime(modified);
  return name === "format" ? kind.name : size;
}

/** A common field's value, as a condition sees it. `name` is the field as it was typed. */
export function fieldMatch(field: CommonField, name: string, value: Value): KeywordMatch {
  return { name, value, tested: testedOf(field, value) };
}

/** A condition may match a whole filter, one element of it or an element's band, and any one of the names. */
function testedOf(field: CommonField, value: Value): Value | undefined {
  if (field === "names") return value;
  if (field !== "filter" || typeof value !== "string") return;
  const elements = value.split(/\s*[+;,]\s*/).filter(Boolean);
  return [...new Set([value, ...elements, ...elements.flatMap(bandsIn)])];
}
