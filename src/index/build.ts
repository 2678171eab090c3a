/**
 * Makes an index: lists the files, reads each or takes it from an earlier index, and writes it out.
 * @module
 */
import type { Note } from "../base/hint.ts";
import type { Resources } from "../base/resources.ts";
import { mapInOrder, untilAborted } from "../base/streams.ts";
import { isoTime } from "../base/units.ts";
import type { FormatKind } from "../formats/format.ts";
import { formatNamed, formatsNamed } from "../formats/mod.ts";
import { ScanNotes } from "../scan/notes.ts";
import { DEFAULT_CONCURRENCY } from "../scan/plan.ts";
import { type Shard, shardTest } from "../scan/shard.ts";
import type { Target } from "../scan/target.ts";
import { TargetReader } from "../scan/target_reader.ts";
import type { Place } from "../scan/targets.ts";
import { contentOf, isWantedContent } from "../scan/wanted.ts";
import { isGlob, type Location, uriOf } from "../store/location.ts";
import type { Stores } from "../store/store.ts";
import { CatalogFinder } from "./catalogs.ts";
import { FIRST_WITH_EXTENTS } from "./layout.ts";
import type { Batch, Progress, ReadFile, Subject } from "./messages.ts";
import type { Index } from "./open.ts";
import { savedFileOf, WHOLE_READ } from "./saved.ts";
import { isSameVersion, versionNow, versionRead } from "./versions.ts";

/** A batch goes to the assembler once it has this many headers, or has waited this long. */
const MAX_BATCH = { headers: 64, ms: 200 };
/** No file is begun while this many headers wait for the assembler. */
const MAX_WAITING_HEADERS = 4096;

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
  /** Called as the count of files grows. */
  onProgress?: () => void;
}

/** One run that writes an index. */
export class IndexBuilder {
  count: Progress["count"] = { files: 0, kept: 0, failed: 0 };
  /** Set once an index has been ended early, and all of it has been taken. */
  isPartial = false;
  /** What the listing left out, which the index keeps for each search to repeat. */
  readonly #listingNotes = new ScanNotes([], []);
  #fileNotes: Note[] = [];
  readonly #catalogs: Batch["catalogs"] = [];
  readonly #waiting = { headers: 0, onFewer: () => {} };
  readonly #formats: FormatKind[];
  readonly #reader: TargetReader;

  constructor(
    private readonly stores: Stores,
    resources: Resources,
    private readonly request: IndexRequest,
  ) {
    const { formats, signal, onWarning } = request;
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
    const { signal, concurrency = DEFAULT_CONCURRENCY } = this.request;
    // Imported apart, so that a bundle gives the worker a file of its own.
    const { AssemblerThread } = await import("./worker.ts");
    using assembler = new AssemblerThread(this.#subjectOf(places, piped !== undefined));
    const all = mapInOrder(this.#targets(places, piped), concurrency, (one) => this.#filesOf(one));
    let batch = { files: [] as ReadFile[], headers: 0, began: performance.now() };
    const send = (ending?: Batch["ending"]) => {
      const { files, headers } = batch;
      batch = { files: [], headers: 0, began: performance.now() };
      this.#waiting.headers -= headers;
      this.#waiting.onFewer();
      return assembler.take({ files, catalogs: this.#catalogs.splice(0), ending });
    };
    let answer: Promise<Progress> | undefined;
    let stop: { error: unknown } | undefined;
    try {
      for await (const files of untilAborted(all, signal)) {
        for (const file of files) {
          batch.files.push(file);
          batch.headers += headersIn(file);
        }
        const isDue = performance.now() - batch.began > MAX_BATCH.ms;
        if (batch.headers < MAX_BATCH.headers && !isDue) continue;
        const earlier = answer;
        answer = send();
        if (earlier) yield* this.#bytesOf(await earlier);
      }
    } catch (error) {
      stop = { error };
    }
    const last = send({ isPartial: stop !== undefined, notes: await this.#listingNotes.all() });
    if (answer) yield* this.#bytesOf(await answer);
    yield* this.#bytesOf(await last);
    this.isPartial = stop !== undefined;
    if (stop) throw stop.error;
  }

  /** What was skipped or missed. */
  async notes(): Promise<Note[]> {
    return [...this.#fileNotes, ...await this.#listingNotes.all()];
  }

  #subjectOf(places: Place[], hasStdin: boolean): Subject {
    const { keywords, formats, shard = null } = this.request;
    const now = Date.now();
    return {
      created: isoTime(now - now % 1000),
      locations: places.map(({ location, glob }) => ({
        uri: uriOf(location),
        glob: glob && isGlob(location),
      })).concat(hasStdin ? { uri: "-", glob: false } : []),
      formats: this.#formats.map(({ name }) => name).sort(),
      has_named_formats: formats !== undefined,
      keywords,
      shard,
    };
  }

  #bytesOf({ bytes, count, notes }: Progress): Uint8Array[] {
    this.count = count;
    this.#fileNotes.push(...notes);
    this.request.onProgress?.();
    return bytes.length > 0 ? [bytes] : [];
  }

  /** The shard's targets. Every shard notes every catalog, whichever of its files it gets. */
  async *#targets(places: Place[], piped?: AsyncGenerator<Location>): AsyncGenerator<Target> {
    const { shard, signal, isOutput } = this.request;
    const isInShard = await shardTest(shard);
    const catalogs = new CatalogFinder(this.stores, this.#listingNotes, signal);
    for await (const target of this.#reader.targets(places, piped)) {
      for (const folder of target.listed ? catalogs.newFolders(target.location) : []) {
        const tiles = await catalogs.tilesOf(folder);
        if (tiles) this.#catalogs.push({ uri: uriOf(folder), tiles });
      }
      while (this.#waiting.headers > MAX_WAITING_HEADERS) {
        await new Promise<void>((resolve) => this.#waiting.onFewer = resolve);
      }
      if (isOutput?.(target.uri)) {
        this.#fileNotes.push({ text: `Skipped ${target.uri}, which is the index itself.` });
      } else if (isInShard(target.uri)) yield target;
    }
  }

  async #filesOf(target: Target): Promise<ReadFile[]> {
    const { previous, concurrency = DEFAULT_CONCURRENCY } = this.request;
    const kept = previous && await this.#unchanged(target, previous);
    if (kept) return [kept];
    const outcome = await this.#reader.read(target);
    if (Array.isArray(outcome)) {
      const inside = mapInOrder(outcome, concurrency, (each) => this.#filesOf(each));
      return (await Array.fromAsync(inside)).flat();
    }
    const [version, saved] = [versionRead(target, outcome), savedFileOf(target, outcome)];
    return [this.#fileOf(target, contentOf(outcome), { version, saved, isKept: false })];
  }

  /** A file as the earlier index has it, if it is still the same. */
  async #unchanged(target: Target, previous: Index): Promise<ReadFile | undefined> {
    const found = await (await previous.lookup()).find(target.uri);
    if (!found || found.state.needsRereading) return;
    // What was of no known format may be TIFF, whose files were never read before that version.
    const { content } = found.state;
    const isOutdated = formatNamed(content)?.readsExtent ?? content === "unsupported";
    if (isOutdated && found.indexVersion < FIRST_WITH_EXTENTS) return;
    const store = await this.stores.of(target.location);
    const version = await versionNow(store, target, this.request.signal);
    if (!version || !isSameVersion(version, found.version)) return;
    const saved = await found.saved();
    return this.#fileOf(target, content, { version, saved, isKept: true });
  }

  #fileOf(
    { uri, location, listed, mayBe }: Target,
    content: string,
    read: Pick<ReadFile, "version" | "saved" | "isKept">,
  ): ReadFile {
    this.#waiting.headers += headersIn(read);
    return {
      uri,
      location,
      isListed: !!listed,
      isWanted: isWantedContent(mayBe, content),
      ...read,
    };
  }
}

function headersIn({ saved }: Pick<ReadFile, "saved">): number {
  return saved.headers?.length || 1;
}
