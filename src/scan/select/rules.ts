/**
 * Which of the files below an input count: first by their names, and then by their content. A live
 * scan applies these rules to a listing, and a search of an index to the files that it holds.
 * @module
 */
import { Failure } from "../../base/failure.ts";
import type { Outcome } from "../../quicklook/result.ts";
import type { FormatKind } from "../../formats/kind.ts";
import {
  formatByName,
  formatNamed,
  FORMATS,
  formatsSharing,
  isNamedAsStore,
  PARQUET,
  withIncluded,
} from "../../formats/mod.ts";
import { isBareName } from "../../formats/names.ts";
import { loggedTableOf, sidecarPart } from "../../formats/sidecars.ts";
import { isStoreMetadata } from "../../quicklook/array_stores.ts";
import { baseNameOf } from "../../store/location.ts";
import type { NameChoice } from "./candidate.ts";
import type { Glob } from "./input.ts";

/** What a folder gives where the user names no format. */
export const DEFAULT_FORMATS: FormatKind[] = FORMATS.filter(({ isScanned }) => isScanned);

/** The formats that a scan or an index asks for. */
export interface FormatChoice {
  /** Unset where the user named none. */
  named?: FormatKind[];
  /** What a folder then gives, in place of {@link DEFAULT_FORMATS}. */
  defaults?: FormatKind[];
  /** Set where a folder then gives its other objects too. */
  takesBystanders?: boolean;
}

/** What is known of a file beside its name. */
export interface FileHints {
  /** Set where a glob has matched it. */
  isMatch?: boolean;
  isEmpty?: boolean;
  /** For a folder, the format that it was read as, if it has been. */
  readAs?: FormatKind;
}

/** The rules for one input. */
export class FileRules {
  /** The formats that a folder gives. */
  readonly formats: FormatKind[];
  /** Whether the input's own name asks for stores of arrays. */
  readonly namesStores: boolean;
  /** Whether a folder with none of these formats gives every other. */
  readonly hasFallback: boolean;
  readonly #takesAnyMatch: boolean;
  readonly #takesBystanders: boolean;

  constructor({ named, defaults, takesBystanders = false }: FormatChoice, glob?: Glob) {
    this.formats = named ?? defaults ?? DEFAULT_FORMATS;
    this.namesStores = glob?.spellings.some(isNamedAsStore) ?? false;
    this.hasFallback = this.formats === DEFAULT_FORMATS && !this.namesStores;
    this.#takesAnyMatch = !named;
    this.#takesBystanders = takesBystanders && !named;
  }

  /** How a name makes its file a candidate. Undefined where the name rules it out. */
  choose(key: string, { isMatch, isEmpty, readAs }: FileHints = {}): NameChoice | undefined {
    if (isMatch && this.#takesAnyMatch) return {};
    const { formats } = this;
    if (key.endsWith("/")) return this.#takesFolder(readAs) ? {} : undefined;
    const promised = formatByName(key);
    if (promised && !isNamedAsStore(key) && formats.includes(promised)) return {};
    if (this.#takesBystanders) return { isBystander: true };
    const mayBe = formatsSharing(key).filter((kind) => formats.includes(kind)).flatMap(
      withIncluded,
    );
    // Hive and Trino write a table's files with no extension.
    const probed = !promised && isBareName(key) && formats.includes(PARQUET) ? [PARQUET] : [];
    if (mayBe.length > 0) return { mayBe: [...mayBe, ...probed] };
    if (probed.length > 0 && !isEmpty) return { mayBe: probed, isProbe: true };
  }

  /** A dataset or a survey is one file only for those who ask for its format. */
  #takesFolder(readAs?: FormatKind): boolean {
    if (readAs && !readAs.folder?.store) return this.formats.includes(readAs);
    // Only a folder of a wanted format is listed with no word of what it is.
    if (!readAs && this.formats.some(({ folder }) => folder)) return true;
    return this.namesStores || this.formats.some(({ folder }) => folder && !folder.survey);
  }
}

/** How a name makes its file a candidate in a folder that has none of the default formats. */
export function chooseAsFallback(key: string): NameChoice | undefined {
  if (key.endsWith("/")) return {};
  const promised = formatByName(key);
  if (promised) return promised.isScanned || isNamedAsStore(key) ? undefined : {};
  const mayBe = isBareName(key) ? [] : formatsSharing(key);
  return mayBe.length > 0 && !mayBe.some(({ isScanned }) => isScanned) ? { mayBe } : undefined;
}

/** The part of a path that shows it to be a writer's bookkeeping, or its ending. Undefined for data. */
export function bookkeepingIn(path: string): string | undefined {
  if (isStoreMetadata(path)) return baseNameOf(path);
  const part = sidecarPart(path) ?? (loggedTableOf(path) === undefined ? undefined : "metadata");
  return part?.replace(/.*\./s, ".");
}

/** The name of the format that a read found, or else the kind of its failure. */
export function contentOf(outcome: Outcome): string {
  return outcome instanceof Failure ? outcome.kind : outcome.kind.name;
}

/** Whether a candidate is known to be of a wanted format, by its name or by its {@link contentOf}. */
export function isCertainlyWanted({ mayBe }: NameChoice, content?: string): boolean {
  return !mayBe || mayBe.some(({ name }) => name === content);
}

/** Whether a candidate counts, by its {@link contentOf}. One that could not be read may be of any format. */
export function isWantedContent(choice: NameChoice, content: string): boolean {
  return isCertainlyWanted(choice, content) || (content !== "unsupported" && !formatNamed(content));
}
