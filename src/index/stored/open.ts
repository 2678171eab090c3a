/**
 * Opens an index, which is one file or a folder of them, and checks that its files belong together.
 * @module
 */
import { Failure, isFailure } from "../../base/failure.ts";
import type { Note } from "../../base/hint.ts";
import { mapInOrder } from "../../base/streams.ts";
import { counted, grouped } from "../../base/units.ts";
import { hasGlob } from "../../base/wildcard.ts";
import { formatByName, PARQUET } from "../../formats/mod.ts";
import { shardText } from "../../scan/select/shard.ts";
import { baseNameOf, labelOf, type Location } from "../../store/location.ts";
import { compareKeys, isFolder, type Stores } from "../../store/store.ts";
import { type IndexFile, openIndexFile } from "./file.ts";
import type { Summary } from "./layout.ts";
import { Lookup } from "./lookup.ts";

const CONCURRENCY = 32;
const MAX_LISTED = 8;

/** An index, ready to be searched or updated. */
export class Index {
  #lookup?: Promise<Lookup>;

  constructor(
    readonly label: string,
    readonly files: [IndexFile, ...IndexFile[]],
    /** Whether it was named as a folder or a glob, and so should have every shard. */
    readonly isSet: boolean,
    /** The objects beside its files that were not opened. */
    private readonly others: string[] = [],
  ) {}

  /** The first file's summary. Its formats are those of all. */
  get summary(): Summary {
    return this.files[0].summary;
  }

  /** The locations that its files were made of, each once. */
  get locations(): Summary["locations"] {
    const all = this.files.flatMap(({ summary }) => summary.locations);
    return [...new Map(all.map((location) => [location.uri, location])).values()];
  }

  /** How many files it has. */
  get fileCount(): number {
    return this.files.reduce((sum, { summary }) => sum + summary.files, 0);
  }

  get #description(): string {
    const times = this.files.map(({ summary }) => summary.created).sort();
    const when = times[0] === times.at(-1)
      ? `at ${times[0]}`
      : `from ${times[0]} to ${times.at(-1)}`;
    const files = counted(this.fileCount, "file");
    const inputs = this.locations.map(({ uri }) => uri === "-" ? "a list on stdin" : uri);
    return `The index ${this.label} was made ${when}, of ${files} in ${listed(inputs)}.`;
  }

  /** The numbers of the shards that none of its files is. */
  get missingShards(): number[] {
    const present = new Set(this.files.map(({ summary }) => summary.shard?.number));
    return Array.from({ length: this.summary.shard?.count ?? 0 }, (_, at) => at + 1)
      .filter((number) => !present.has(number));
  }

  /** Whether it has every file of its locations, so that what it lacks is not there. */
  get isWhole(): boolean {
    return this.missingShards.length === 0 && !this.files.some(({ summary }) => summary.is_partial);
  }

  /** Whether the rows of its files in a folder may not add up to those of their table. */
  doubtsRows(folder: string): boolean {
    return this.files.some(({ directory }) =>
      directory.notes.some(({ topic, about = "" }) =>
        topic && (about.startsWith(folder) || folder.startsWith(about))
      )
    );
  }

  /** The failure for a set of shards that is not whole. */
  get gap(): Failure | undefined {
    const { missingShards: missing, summary: { shard } } = this;
    if (!this.isSet || !shard || missing.length === 0) return undefined;
    return new Failure(
      "not-found",
      `The index lacks ${grouped(missing.length)} of its ${
        counted(shard.count, "shard")
      }: ${this.label}`,
      `No file of ${missing.length > 1 ? "shards" : "shard"} ${listed(missing)} was searched.`,
    );
  }

  /** When it was made, and what it lacks. */
  get notes(): Note[] {
    const { shard } = this.summary;
    const partial = this.files.filter(({ summary }) => summary.is_partial);
    const notes: (Note | false)[] = [
      { text: this.#description, level: "info" },
      partial.length > 0 && {
        text: `The index is partial, so files may be missing: the run that wrote ${
          listed(partial.map(({ bytes }) => bytes.label))
        } did not finish.`,
        hint: { kind: "update-index", uri: partial[0]?.bytes.label },
      },
      !this.isSet && !!shard && shard.count > 1 && {
        text: `${this.label} is only shard ${shardText(shard)}. To search all, name their folder.`,
      },
      this.others.length > 0 && {
        text: `Not read as a part of the index, by ${
          this.others.length > 1 ? "their names" : "its name"
        }: ${listed(this.others)}.`,
      },
    ];
    return notes.filter((note) => note !== false);
  }

  /** Finds files by URI. The first call reads every URI. */
  lookup(): Promise<Lookup> {
    return this.#lookup ??= Lookup.of(this.files);
  }
}

/** Opens an index file, or the Parquet files of a folder or a glob. */
export async function openIndex(
  stores: Stores,
  location: Location,
  signal?: AbortSignal,
): Promise<Index> {
  const store = await stores.of(location);
  const label = labelOf(location);
  let missing: unknown;
  if (!isFolder(store, location)) {
    try {
      return new Index(label, [await openIndexFile(store, location, signal)], false);
    } catch (error) {
      if (!isFailure(error, "not-found") || !store.canList) throw error;
      missing = error;
    }
  }
  const { openListing } = await import("../../listing/mod.ts");
  const listing = await openListing(store, location, { recursive: false, glob: true, signal })
    .catch((error) => Promise.reject(missing ?? error));
  // The names that merely start as the location does are not what the user asked for.
  if (!listing.base.startsWith(location.key) && !hasGlob(location.key)) throw missing;
  const keys = (await Array.fromAsync(listing.batches)).flat().filter(({ isFolder }) => !isFolder)
    .map(({ key }) => key);
  const isPart = (key: string) => listing.kind === "glob" || formatByName(key) === PARQUET;
  const open = (key: string) => openIndexFile(store, { ...location, key }, signal);
  const [first, ...rest] = await Array.fromAsync(
    mapInOrder(keys.filter(isPart), CONCURRENCY, open),
  );
  if (!first) {
    throw new Failure("not-found", `No index in ${label}`, "It has no file that ends in .parquet.");
  }
  const others = keys.filter((key) => !isPart(key)).map(baseNameOf);
  const index = new Index(label, [first, ...rest], true, others);
  await checkTogether(index);
  return index;
}

/** Fails where a search of the files together could count a file twice, or miss one unawares. */
async function checkTogether(index: Index): Promise<void> {
  const [first, ...rest] = index.files;
  const fail = (cause: string) =>
    new Failure("usage", `The files of the index do not belong together: ${index.label}`, cause);
  const byShard = new Map([[first.summary.shard?.number, first]]);
  for (const file of rest) {
    const names = (other: IndexFile) => `${other.bytes.label} and ${file.bytes.label}`;
    const difference = differenceOf(first.summary, file.summary);
    if (difference) throw fail(`${names(first)} do not match: they differ in ${difference}.`);
    const { shard } = file.summary;
    const twin = shard && byShard.get(shard.number);
    if (twin) throw fail(`${names(twin)} are both shard ${shardText(shard)}. Remove one.`);
    byShard.set(shard?.number, file);
  }
  const doubled = !first.summary.shard && mayOverlap(index.files) && (await index.lookup()).doubled;
  if (!doubled) return;
  const [one, other] = doubled.files.map(({ bytes }) => bytes.label);
  throw fail(`${one} and ${other} both hold ${doubled.uri}. Remove one.`);
}

function differenceOf(one: Summary, other: Summary): string | undefined {
  const aspects: Record<string, (summary: Summary) => string | undefined> = {
    "the number of shards": ({ shard }) => String(shard?.count ?? "none"),
    "their formats": (summary) => summary.has_named_formats ? `${summary.formats}` : "all",
    // Files that are not shards may each be of another location.
    "their locations": ({ shard, locations }) =>
      shard ? locations.map(({ uri }) => uri).sort().join(" ") : undefined,
    "their keywords": ({ shard, keywords }) => shard ? keywords.join(" ") || "none" : undefined,
  };
  const [name, of] = Object.entries(aspects).find(([, of]) => of(one) !== of(other)) ?? [];
  return of && `${name} (${of(one)}, and ${of(other)})`;
}

function mayOverlap(files: IndexFile[]): boolean {
  const ranges = files.flatMap(({ directory }) => directory.groups.map(({ range }) => range))
    .sort(([a], [b]) => compareKeys(a, b));
  return ranges.some(([first], at) => at > 0 && compareKeys(first, ranges[at - 1]?.[1] ?? "") <= 0);
}

function listed(items: (string | number)[]): string {
  const more = items.length - MAX_LISTED;
  return items.slice(0, MAX_LISTED).join(", ") + (more > 0 ? ` and ${grouped(more)} more` : "");
}
