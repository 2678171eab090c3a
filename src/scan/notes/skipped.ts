/**
 * The objects of a folder that were not read. That is routine, unless they look like its real data.
 * @module
 */
import type { Hint, Note } from "../../base/hint.ts";
import { counted, grouped } from "../../base/units.ts";
import type { FormatKind } from "../../formats/kind.ts";
import { nameParts } from "../../formats/names.ts";

const MAX_LISTED = 6;
/** Tables and previews often lie beside each data file, but hardly more than this many. */
const COMPANIONS_PER_FILE = 2;
/** Endings that no glob would make readable. */
const NEVER_DATA =
  /^\.(png|jpe?g|jp2|gif|svg|webp|pdf|e?ps|html?|md|rst|txt|log|xml|ya?ml|toml|reg|md5|sha\d*|sh|py|ipynb|mp4)$/;

/** The objects with one ending. */
interface Kind {
  ending: string;
  format?: FormatKind;
  count: number;
}

/** Counts the objects that were skipped, and those that were taken. */
export class SkippedObjects {
  readonly #kinds = new Map<string, Kind>();
  readonly #taken = { all: 0, data: 0 };

  /** `areFormatsNamed` says that the user chose the formats, and so expects others to be skipped. */
  constructor(private readonly areFormatsNamed: boolean) {}

  /** Some objects were skipped for their name or content. */
  add(key: string, format?: FormatKind, count = 1): void {
    const { extension } = nameParts(key);
    const own = extension && extension.length <= 8 ? `.${extension}` : "(none)";
    const ending = format?.folder?.survey ? format.label : own;
    const name = `${ending} ${format?.name}`;
    this.#kinds.set(name, { ending, format, count: (this.#kinds.get(name)?.count ?? 0) + count });
  }

  /** Some objects were taken. `format` is unset where it is not known yet. */
  addTaken(format: FormatKind | undefined, count = 1): void {
    this.#taken.all += count;
    if (format && !format.isSidecar) this.#taken.data += count;
  }

  /** `lacksKeyword` says that a keyword was found nowhere, and so may be in what was skipped. */
  notes(lacksKeyword: boolean): Note[] {
    const kinds = [...this.#kinds.values()];
    const data = kinds.filter(({ format }) => format && !format.isSidecar);
    const mayHideData = !this.areFormatsNamed &&
      (lacksKeyword || totalOf(data) > COMPANIONS_PER_FILE * this.#taken.data);
    const telling = this.#taken.all === 0 ? kinds : mayHideData ? data : [];
    const routine = kinds.filter((kind) => !telling.includes(kind));
    return [
      ...telling.length > 0 ? [noteOn(telling)] : [],
      ...routine.length > 0 ? [{ ...noteOn(routine), level: "info" as const }] : [],
    ];
  }
}

function noteOn(kinds: Kind[]): Note {
  const endings = [...Map.groupBy(kinds, ({ ending }) => ending)]
    .map(([ending, own]) => ({ ending, count: totalOf(own) }))
    .sort((a, b) => b.count - a.count || (a.ending < b.ending ? -1 : 1));
  const listed = endings.slice(0, MAX_LISTED).map(({ ending, count }) =>
    `${grouped(count)} ${ending}`
  );
  if (endings.length > MAX_LISTED) listed.push("and more");
  const formats = [...new Set(kinds.flatMap(({ format }) => format?.name ?? []))].sort();
  const why = formats.length > 0 ? "of other formats" : "with no extension that s3peek knows";
  const mayHelp = formats.length > 0 || kinds.some(({ ending }) => !NEVER_DATA.test(ending));
  const hint: Hint | undefined = mayHelp ? { kind: "include-formats", formats } : undefined;
  return {
    text: `Skipped ${counted(totalOf(kinds), "object")} ${why}: ${listed.join(", ")}.`,
    hint,
  };
}

function totalOf(kinds: Kind[]): number {
  return kinds.reduce((sum, { count }) => sum + count, 0);
}
