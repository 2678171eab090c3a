/**
 * The first pass of a check, which reads headers as a scan does. It drops the files that the filters rule
 * out, and tests the others' keywords. Unless their data will be read, it checks their structure too.
 * @module
 */
import { Failure, isFailure } from "../base/failure.ts";
import type { Note } from "../base/hint.ts";
import { mapWithinMemory, type MemoryShare } from "../base/memory_budget.ts";
import type { Resources } from "../base/resources.ts";
import { ALL_FORMATS } from "../formats/mod.ts";
import { openFolder } from "../quicklook/folder.ts";
import type { Outcome } from "../quicklook/result.ts";
import { isRuledOutByName } from "../scan/filters/filter.ts";
import { HeaderReader } from "../scan/live/header_reader.ts";
import { planOf, type ScanPlan } from "../scan/query/plan.ts";
import { rowsOfOutcome } from "../scan/rows/judge.ts";
import { type Candidate, candidateAt } from "../scan/select/candidate.ts";
import { contentOf, isWantedContent } from "../scan/select/rules.ts";
import { isFolderKey } from "../store/location.ts";
import { headOf, type Stores } from "../store/store.ts";
import type { Expectations } from "./expectations.ts";
import { CheckedFile } from "./file.ts";
import type { CheckRequest } from "./request.ts";
import type { FileSelection } from "./selection.ts";
import { isForeign, judgeOutcome } from "./verdict.ts";

/** What the pass shares with the rest of its check. */
interface Surroundings {
  stores: Stores;
  resources: Resources;
  selection: FileSelection;
  expectations: Expectations;
  signal?: AbortSignal;
  onWarning?(note: Note): void;
}

/** Reads the headers of each file. */
export class HeaderPass {
  readonly plan: ScanPlan;
  /** It checks as it reads. */
  readonly reader: HeaderReader;
  /** It reads only as far as the keywords take, and looks into an archive of one member. */
  readonly #plainReader: HeaderReader;

  constructor(private readonly request: CheckRequest, private readonly around: Surroundings) {
    const { stores, resources, selection: { onUnknownTable }, expectations, signal } = around;
    const { options, read } = this.plan = planOf({
      ...request.query,
      keywords: expectations.keywords,
      signal,
    });
    const formats = { named: request.query.formats, defaults: ALL_FORMATS, takesBystanders: true };
    const readerOf = (checks: boolean) =>
      new HeaderReader(stores, resources, { ...read, query: { ...read.query, checks } }, {
        ...options,
        formats,
        onUnknownTable,
        onDownload: (uri) =>
          around.onWarning?.({
            text: `The headers of a compressed file, such as ${uri}, take a download of all of it.`,
            level: "info",
          }),
      });
    [this.reader, this.#plainReader] = [readerOf(true), readerOf(false)];
  }

  /** The files that a file turns out to stand for: itself, none, or those of a folder. */
  async read(file: CheckedFile, share: MemoryShare): Promise<CheckedFile[]> {
    const { candidate } = file;
    const { options } = this.plan;
    if (isRuledOutByName(candidate, options)) return [];
    if (file.isSettled) return [file];
    const isFolder = isFolderKey(candidate.location.key);
    const checksNow = !this.request.readsData || isFolder;
    const wantsValues = options.wanted.length > 0 || options.filters.length > 0;
    if (file.isOpaque || isForeign(candidate)) {
      if (options.filters.length > 0 && !file.isOpaque) return [];
      if (checksNow) judgeOutcome(file, undefined);
      else await this.#learnSize(file);
      return [file];
    }
    if (!checksNow && !wantsValues && !candidate.mayBe && await this.#learnSize(file)) {
      return [file];
    }

    const outcome = await (checksNow ? this.reader : this.#plainReader).read(candidate, share);
    if (Array.isArray(outcome)) return this.#readAll(outcome);
    if (!isWantedContent(candidate, contentOf(outcome))) {
      options.notes.skipped.add(candidate.location.key);
      return [];
    }
    const isArchive = checksNow && !(outcome instanceof Failure) && outcome.kind.content.isArchive;
    const inner = wantsValues && isArchive
      ? await this.#plainReader.read(candidate, share)
      : outcome;
    const valued = Array.isArray(inner) ? outcome : inner;
    if (!await this.#passesFilters(candidate, valued)) return [];
    if (isFolder && isFailure(outcome, "not-found")) await this.#judgeUnmarkedStore(file, outcome);
    else if (checksNow || (outcome instanceof Failure && outcome.kind !== "unsupported")) {
      if (isFailure(outcome, "unsupported")) await this.#learnSize(file);
      judgeOutcome(file, outcome);
    } else if (!(outcome instanceof Failure)) file.size = outcome.size;
    if (!file.failure) await this.around.expectations.test(file, valued, this.plan, share.order);
    file.isSettled = checksNow || file.failure !== undefined;
    const hasMembers = isFolder && this.request.readsData && !this.request.manifest &&
      !file.failure;
    return hasMembers ? [file, ...await this.#membersOf(candidate)] : [file];
  }

  async #readAll(candidates: Candidate[]): Promise<CheckedFile[]> {
    const files = candidates.flatMap((candidate) => this.around.selection.fileOf(candidate) ?? []);
    const read = mapWithinMemory(
      files,
      this.plan.options.concurrency,
      (file, share) => this.read(file, share),
    );
    return (await Array.fromAsync(read)).flat();
  }

  async #passesFilters(candidate: Candidate, outcome: Outcome): Promise<boolean> {
    const { read, options } = this.plan;
    if (options.filters.length === 0) return true;
    if (candidate.isBystander && isFailure(outcome, "unsupported")) return false;
    return (await rowsOfOutcome(candidate, outcome, read, options)).some(({ matches }) => matches);
  }

  /** It gives false where the name may be a folder's, or cannot be fetched, which a read will tell. */
  async #learnSize(file: CheckedFile): Promise<boolean> {
    const { location, listed } = file.candidate;
    if (file.size === null) {
      const store = await this.around.stores.of(location);
      const info = await headOf(store, location, this.around.signal).catch(() => undefined);
      file.size = info?.size_bytes ?? null;
    }
    return listed !== undefined || Boolean(file.size);
  }

  /** A folder that is named as a store, and holds something, has lost the metadata of its root. */
  async #judgeUnmarkedStore(file: CheckedFile, failure: Failure): Promise<void> {
    const page = await (await this.#open(file.candidate)).page("").catch(() => undefined);
    if (!page?.entries.length) file.failure = failure;
    else {file.findings.add("arrays", {
        kind: "missing",
        message: "The store lacks the metadata of its root.",
      });}
  }

  /** The objects of a store, whose bytes may have checksums. */
  async #membersOf(store: Candidate): Promise<CheckedFile[]> {
    const entries = (await Array.fromAsync((await this.#open(store)).files())).flat();
    return entries.filter(({ isFolder }) => !isFolder).map((listed) => {
      const location = { ...store.location, key: store.location.key + listed.key };
      const member = new CheckedFile({ ...candidateAt(location), listed });
      member.isOpaque = member.isIncidental = true;
      return member;
    });
  }

  async #open({ location }: Candidate) {
    const { stores, signal } = this.around;
    return openFolder(await stores.of(location), location, { signal });
  }
}
