import { asFailure, Failure, isFailure, notFound } from "../../base/failure.ts";
import type { MemoryShare } from "../../base/memory_budget.ts";
import type { Resources } from "../../base/resources.ts";
import { withoutCompressionSuffix } from "../../compression/mod.ts";
import { needsEveryHdu } from "../../formats/hdu_selector.ts";
import type { FormatKind } from "../../formats/kind.ts";
import { formatByName } from "../../formats/mod.ts";
import type { ScanQuery } from "../../formats/options.ts";
import { ReadSizeHistory } from "../../formats/read_size_history.ts";
import { asFolder } from "../../listing/folder_rule.ts";
import { quicklook } from "../../quicklook/mod.ts";
import type { Outcome } from "../../quicklook/result.ts";
import type { Location } from "../../store/location.ts";
import type { Stores } from "../../store/store.ts";
import { isTimeField, timeInKey } from "../names/mod.ts";
import type { RowConsumer } from "../query/consumer.ts";
import type { ScanRead } from "../query/plan.ts";
import type { Candidate } from "../select/candidate.ts";
import type { Selection } from "../select/folder.ts";
import type { Input } from "../select/input.ts";
import { candidatesOf, listCandidates } from "../select/inputs.ts";
import { contentOf, isCertainlyWanted } from "../select/rules.ts";
import { Probes } from "./probes.ts";

/** Which files to read, and whom to tell before the first compressed one is downloaded whole. */
export type ReaderOptions = Omit<Selection, "isWanted"> & {
  timeFromName?: boolean;
  consumer?: RowConsumer;
  onDownload(uri: string): void;
};

/** Lists candidates and reads their headers. It learns from each file how much the next will need. */
export class HeaderReader {
  readonly #history = new Map<FormatKind | "compressed" | undefined, ReadSizeHistory>();
  readonly #probes = new Probes();
  readonly #descriptions = new Map<string, Promise<string | undefined>>();
  readonly #selection: Selection;
  #warnsOfDownloads: boolean;

  constructor(
    private readonly stores: Stores,
    private readonly resources: Resources,
    private readonly request: ScanRead,
    private readonly options: ReaderOptions,
  ) {
    this.#warnsOfDownloads = !options.consumer && needsEveryHdu(request.query, request.hdu);
    this.#selection = {
      ...options,
      isWanted: async (candidate) => isHit(candidate, await this.#headers(candidate)),
    };
  }

  /** The objects that the locations name, in key order and each once. */
  candidates(inputs: Input[], piped?: AsyncGenerator<Location>): AsyncGenerator<Candidate> {
    return candidatesOf(this.stores, inputs, piped, this.#selection);
  }

  /** What a candidate turns out to be: a file, or the files of a folder. It has none if it is left unread. */
  async read(candidate: Candidate, share?: MemoryShare): Promise<Outcome | Candidate[]> {
    const { notes, signal } = this.options;
    this.#warnOfDownload(candidate);
    const outcome = candidate.isProbe
      ? await this.#probe(candidate, share)
      : await this.#headers(candidate, share);
    if (!outcome) {
      const names = candidate.mayBe?.map(({ label }) => label).join(" or ");
      notes.tally(
        `Skipped # with no extension, since others like them were not ${names}. To read them, name them with a glob`,
        candidate.uri,
      );
      return [];
    }
    if (outcome instanceof Failure) signal?.throwIfAborted();
    // Some writers mark a folder with an empty object of the same name.
    const mayBeFolder = candidate.isUnchecked &&
      (outcome instanceof Failure ? isFailure(outcome, "not-found") : outcome.size === 0);
    return (mayBeFolder && await this.#candidatesInside(candidate.location)) || outcome;
  }

  #probe(candidate: Candidate, share?: MemoryShare): Promise<Outcome | undefined> {
    const read = () => this.#headers(candidate, share);
    return this.#probes.attempt(
      candidate.location.key,
      share?.order ?? 0,
      read,
      (outcome) => isHit(candidate, outcome),
    );
  }

  #warnOfDownload({ location: { key }, uri }: Candidate): void {
    if (!this.#warnsOfDownloads || withoutCompressionSuffix(key) === key) return;
    if (!formatByName(key)?.reading.takes?.includes("hdu")) return;
    this.#warnsOfDownloads = false;
    this.options.onDownload(uri);
  }

  async #headers(
    { location, mayBe, isProbe, uri, inTable }: Candidate,
    share?: MemoryShare,
  ): Promise<Outcome> {
    const { signal, consumer } = this.options;
    const kind = mayBe?.[0] ?? formatByName(location.key);
    const history = this.#historyFor(kind, location.key);
    let pause: Promise<void> | undefined;
    const reserve = share && ((bytes: number) => {
      const wait = share.reserve(bytes);
      return wait && (pause ??= history.pauseFor(wait).finally(() => pause = undefined));
    });
    const context = {
      resources: this.resources,
      signal,
      reserve,
      descriptions: this.#descriptions,
    };
    try {
      const store = await this.stores.of(location);
      return await history.inTurn(async () => {
        const found = await quicklook(store, location, {
          ...this.request,
          query: { ...this.#queryFor(location), history },
          firstRead: history.sizeAt(0),
          probe: isProbe ? kind : undefined,
          // A later search of what is saved may want any format.
          only: this.request.query.isSaved ? undefined : mayBe,
          tableFields: inTable?.tableFields,
          onPassing: consumer?.onPassing?.bind(consumer, uri),
        }, context);
        if (!found) throw notFound(uri, "It is not a dataset or a Zarr store.");
        if (found.result.bytesNeeded) history.learnFirstRead(found.result.bytesNeeded);
        return found.result;
      });
    } catch (error) {
      return asFailure(error);
    }
  }

  /** A time that the name gives spares the reading of coordinates. */
  #queryFor({ key }: Location): ScanQuery {
    const { query } = this.request;
    const isNamed = this.options.timeFromName && typeof timeInKey(key) === "object";
    const fields = isNamed ? query.fields.filter((field) => !isTimeField(field)) : query.fields;
    const isSkimmed = this.options.consumer?.skims?.(withoutCompressionSuffix(key) !== key) &&
      formatByName(key)?.reading.takes?.includes("hdu");
    return isSkimmed ? { ...query, fields: [...fields, "ra"], sky: false } : { ...query, fields };
  }

  #historyFor(kind: FormatKind | undefined, key: string): ReadSizeHistory {
    const group = withoutCompressionSuffix(key) === key ? kind : "compressed";
    const history = this.#history.get(group) ??
      new ReadSizeHistory(group === kind && kind?.reading.reportsBytesNeeded === true);
    this.#history.set(group, history);
    return history;
  }

  /** The files of the folder that has an object's name. Undefined if there is none. */
  async #candidatesInside(object: Location): Promise<Candidate[] | undefined> {
    if (!(await this.stores.of(object)).canList || object.versionId) return;
    const location = { ...object, key: asFolder(object.key) };
    const batches = listCandidates(this.stores, { location, glob: false }, this.#selection);
    const candidates = (await Array.fromAsync(batches).catch(() => [])).flat();
    return candidates.length > 0 ? candidates : undefined;
  }
}

function isHit(candidate: Candidate, outcome: Outcome): boolean {
  return !(outcome instanceof Failure) && isCertainlyWanted(candidate, contentOf(outcome));
}
