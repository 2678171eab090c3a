/**
 * Makes an index: lists the files, reads each or takes it from an earlier index, and writes it out.
 * @module
 */
import { Failure } from "../base/failure.ts";
import type { Note } from "../base/hint.ts";
import type { Resources } from "../base/resources.ts";
import { redact } from "../base/secrets.ts";
import { mapInOrder, untilAborted } from "../base/streams.ts";
import { isoTime, KIB } from "../base/units.ts";
import { hasGlob } from "../base/wildcard.ts";
import type { FormatKind } from "../formats/format.ts";
import { formatsNamed } from "../formats/mod.ts";
import { objectFieldOf, PartValues } from "../scan/part_values.ts";
import { ScanNotes } from "../scan/notes.ts";
import { DEFAULT_CONCURRENCY } from "../scan/plan.ts";
import { faultOf } from "../scan/row.ts";
import { type Shard, shardTest } from "../scan/shard.ts";
import type { Target } from "../scan/target.ts";
import { TargetReader } from "../scan/target_reader.ts";
import type { Place } from "../scan/targets.ts";
import { type Location, uriOf } from "../store/location.ts";
import type { Stores } from "../store/store.ts";
import { CatalogFinder } from "./catalogs.ts";
import { entryOf, type IndexEntry, type ReadFile, WHOLE_READ } from "./entry.ts";
import type { Index } from "./open.ts";
import { replay, savedFileOf } from "./saved.ts";
import { isSameVersion, versionNow, versionRead } from "./versions.ts";
import { IndexWriter } from "./writer.ts";

const MIN_CHUNK = 64 * KIB;

/** What to put in an index. */
export interface IndexRequest {
  /** The keywords that get columns of their own. */
  keywords: string[];
  /** Unset where the user named none. */
  formats?: FormatKind[];
  shard?: Shard;
  concurrency?: number;
  /** An index whose unchanged files need not be read again. */
  previous?: Index;
  /** Whether a file is the one that the index is being written to. */
  isOutput?: (uri: string) => boolean;
  /** Ends the index where it is, marked as partial. */
  signal?: AbortSignal;
  /** Receives what should be said before the end. */
  onWarning?: (note: Note) => void;
  /** Called after each file. */
  onProgress?: () => void;
}

/** One run that writes an index. */
export class IndexBuilder {
  /** The files so far. `kept` came from the earlier index, unread. */
  readonly count = { files: 0, kept: 0, failed: 0 };
  /** Set once an index has been ended early, and all of it has been taken. */
  isPartial = false;
  /** What the listing left out, which the index keeps for each search to repeat. */
  readonly #listingNotes = new ScanNotes([], []);
  readonly #fileNotes: ScanNotes;
  readonly #formats: FormatKind[];
  readonly #reader: TargetReader;

  constructor(
    private readonly stores: Stores,
    resources: Resources,
    private readonly request: IndexRequest,
  ) {
    const { formats, keywords, signal, onWarning } = request;
    this.#fileNotes = new ScanNotes(keywords, []);
    this.#formats = formats ?? formatsNamed("all");
    this.#reader = new TargetReader(stores, resources, WHOLE_READ, {
      formats: this.#formats,
      takesAnyMatch: !formats,
      notes: this.#listingNotes,
      signal,
      onDownload: (uri) =>
        onWarning?.({
          text:
            `An index holds every HDU, so it downloads the whole of each compressed file, such as ${uri}.`,
        }),
    });
  }

  /** The index's bytes. If the run is stopped or a listing fails, it ends a partial index and then throws. */
  async *chunks(places: Place[], piped?: AsyncGenerator<Location>): AsyncGenerator<Uint8Array> {
    const { keywords, formats, shard, signal, concurrency = DEFAULT_CONCURRENCY } = this.request;
    const now = Date.now();
    const writer = new IndexWriter({
      created: isoTime(now - now % 1000),
      locations: places.map(({ location, glob }) => ({
        uri: uriOf(location),
        glob: glob && hasGlob(location.key),
      })).concat(piped ? { uri: "-", glob: false } : []),
      formats: this.#formats.map(({ name }) => name).sort(),
      has_named_formats: formats !== undefined,
      keywords,
      shard: shard ?? null,
    });
    const targets = this.#targets(places, piped, writer);
    const all = mapInOrder(targets, concurrency, (target) => this.#entriesOf(target));
    let stop: { error: unknown } | undefined;
    try {
      for await (const entries of untilAborted(all, signal)) {
        for (const entry of entries) this.#add(entry, writer);
        if (writer.pending >= MIN_CHUNK) yield writer.take();
      }
    } catch (error) {
      stop = { error };
    }
    for (const keyword of writer.mixedKeywords) {
      this.#fileNotes.remark(
        `${keyword} has values of several types, so its column in the table is text. A search of the index still has each value's own type.`,
      );
    }
    writer.finish(stop !== undefined, await this.#listingNotes.all());
    yield writer.take();
    this.isPartial = stop !== undefined;
    if (stop) throw stop.error;
  }

  /** What was skipped or missed. */
  async notes(): Promise<Note[]> {
    return [...await this.#fileNotes.all(), ...await this.#listingNotes.all()];
  }

  /** The shard's targets. Every shard notes every catalog, whichever of its files it gets. */
  async *#targets(
    places: Place[],
    piped: AsyncGenerator<Location> | undefined,
    writer: IndexWriter,
  ): AsyncGenerator<Target> {
    const isInShard = await shardTest(this.request.shard);
    const catalogs = new CatalogFinder(this.stores, this.#listingNotes, this.request.signal);
    for await (const target of this.#reader.targets(places, piped)) {
      for (const folder of target.listed ? catalogs.newFolders(target.location) : []) {
        const tiles = await catalogs.tilesOf(folder);
        if (tiles) writer.addCatalog(uriOf(folder), tiles);
      }
      if (this.request.isOutput?.(target.uri)) {
        this.#fileNotes.remark(`Skipped ${target.uri}, which is the index itself.`);
      } else if (isInShard(target.uri)) yield target;
    }
  }

  async #entriesOf(target: Target): Promise<Prepared[]> {
    const { previous, concurrency = DEFAULT_CONCURRENCY } = this.request;
    const kept = previous && await this.#unchanged(target, previous);
    if (kept) return [await this.#prepared(kept, true)];
    const outcome = await this.#reader.read(target);
    if (Array.isArray(outcome)) {
      const inside = mapInOrder(outcome, concurrency, (each) => this.#entriesOf(each));
      return (await Array.fromAsync(inside)).flat();
    }
    const version = versionRead(target, outcome);
    return [
      await this.#prepared(
        { target, outcome, version, saved: savedFileOf(target, outcome) },
        false,
      ),
    ];
  }

  /** A file as the earlier index has it, if it is still the same. */
  async #unchanged(target: Target, previous: Index): Promise<ReadFile | undefined> {
    const found = await (await previous.lookup()).find(target.uri);
    if (!found || found.state.needsRereading) return;
    const store = await this.stores.of(target.location);
    const version = await versionNow(store, target, this.request.signal);
    if (!version || !isSameVersion(version, found.version)) return;
    const saved = await found.saved();
    return { target, outcome: await replay(saved, WHOLE_READ), version, saved };
  }

  async #prepared(file: ReadFile, isKept: boolean): Promise<Prepared> {
    const { target: { uri }, outcome } = file;
    const notes = this.#fileNotes;
    const { part, ...entry } = await entryOf(file, this.request.keywords);
    if (uri.includes("?") && redact(uri) !== uri) {
      notes.tally("The index holds a signed link to #, which whoever has the index can use", uri);
    }
    if (entry.state.isSkipped) notes.tally("Skipped # whose content is of no wanted format", uri);
    else if (entry.isFailed) {
      const fault = outcome instanceof Failure ? outcome : faultOf(outcome);
      notes.tally("Could not read #", uri, fault instanceof Failure ? fault.oneLine : fault ?? "");
    } else if (part && !(outcome instanceof Failure)) {
      const values = new PartValues(part, uri, (name) => objectFieldOf(outcome, name), notes);
      notes.keywords.record(uri, [values]);
    }
    return { entry, isKept };
  }

  #add({ entry, isKept }: Prepared, writer: IndexWriter): void {
    if (!writer.add(entry)) {
      this.#fileNotes.tally(
        "The headers of # are too large to keep, so only the common fields and the columns can be searched",
        entry.uri,
      );
    }
    if (entry.state.isSkipped) return;
    this.count.files++;
    if (isKept) this.count.kept++;
    if (entry.isFailed) this.count.failed++;
    this.request.onProgress?.();
  }
}

/** An entry, and whether it came from the earlier index. */
interface Prepared {
  entry: IndexEntry;
  isKept: boolean;
}
