/**
 * Checks that files are whole, and are what was expected. Headers are read first, as a scan reads them. Where
 * the data are wanted too, each object is then streamed once.
 * @module
 */
import { countedAhead } from "../base/counted_ahead.ts";
import { Failure } from "../base/failure.ts";
import type { Note } from "../base/hint.ts";
import { mapWithinMemory } from "../base/memory_budget.ts";
import type { Resources } from "../base/resources.ts";
import { byteSize, counted, grouped, KIB } from "../base/units.ts";
import { END_UNSEEN } from "../formats/findings.ts";
import type { ScanRequest } from "../scan/query/plan.ts";
import type { Input } from "../scan/select/input.ts";
import type { Location } from "../store/location.ts";
import type { Stores } from "../store/store.ts";
import { DataPass, MAX_HELD } from "./data.ts";
import { withTagsJudged } from "./etags.ts";
import { Expectations } from "./expectations.ts";
import type { CheckedFile, CheckRecord } from "./file.ts";
import { HeaderPass } from "./headers.ts";
import type { CheckRequest } from "./request.ts";
import { FileSelection } from "./selection.ts";
import { EMPTY_MARKER, UNKNOWN_FORMAT } from "./verdict.ts";

/** How many objects are streamed at once, unless the user says. Fewer are, where they are large. */
const STREAMS = 32;

/** How a check is watched and stopped. */
export interface CheckWatch
  extends Pick<ScanRequest, "signal" | "onProgress" | "onWarning" | "onTotal"> {
  /** Is told what will be fetched, before any of it is. */
  onData?(sentence: string): void;
}

/** The files of a check so far. */
export interface CheckCount extends Record<CheckRecord["status"], number> {
  /** Those whose headers have been read. */
  read: number;
  /** Those that could not be fetched. */
  unfetched: number;
  /** Those that are `ok`, though no checksum covers their data. */
  withoutChecksum: number;
}

/** One run of a check. */
export class Checker {
  readonly count: CheckCount = {
    read: 0,
    ok: 0,
    failed: 0,
    unchecked: 0,
    unfetched: 0,
    withoutChecksum: 0,
  };
  /** Set once the data are being read. The total is null where some size is not known. */
  bytes?: { done: number; total: number | null };
  readonly #selection: FileSelection;
  readonly #expectations: Expectations;
  readonly #headers: HeaderPass;
  readonly #ending = new AbortController();
  readonly #signal: AbortSignal;
  readonly #notes: Note[] = [];
  #firstFailure?: Failure;

  constructor(
    private readonly stores: Stores,
    private readonly resources: Resources,
    private readonly request: CheckRequest,
    private readonly watch: CheckWatch,
  ) {
    const signal = this.#signal = AbortSignal.any([this.#ending.signal, watch.signal ?? []].flat());
    const selection = this.#selection = new FileSelection(stores, request, signal);
    const expectations = this.#expectations = new Expectations(request);
    const { onWarning } = watch;
    this.#headers = new HeaderPass(request, {
      stores,
      resources,
      selection,
      expectations,
      signal,
      onWarning,
    });
  }

  /** A record for each file. It throws if there is none to check. */
  async *records(inputs: Input[], piped?: AsyncGenerator<Location>): AsyncGenerator<CheckRecord> {
    const { count } = this;
    try {
      let files: AsyncIterable<CheckedFile> | CheckedFile[] = this.#withHeadersRead(inputs, piped);
      if (this.request.readsData || this.#expectations.comparesFiles) {
        const all = await Array.fromAsync(files);
        this.#notes.push(...this.#expectations.compare());
        files = this.request.readsData ? this.#withDataRead(all) : all;
      }
      for await (const file of files) {
        const { record } = file;
        if (file.isIncidental && record.checked.length + record.problems.length === 0) continue;
        this.#tally(file, record);
        yield record;
      }
    } finally {
      this.#ending.abort();
    }
    if (count.ok + count.failed + count.unchecked > 0 || this.#selection.hasOtherShards) return;
    const detail = count.read > 0 ? `None of ${counted(count.read, "file")} matched.` : "";
    throw new Failure("not-found", "There is no file to check", detail);
  }

  /** What a command must end with once the records have been given, if it was no success. */
  get failure(): Failure | undefined {
    const { ok, failed, unchecked, unfetched } = this.count;
    const among = (some: number) =>
      `${grouped(some)} of ${counted(ok + failed + unchecked, "file")}`;
    if (failed > 0) return new Failure("corrupt", `${among(failed)} failed the check`);
    const first = this.#firstFailure;
    return first &&
      new Failure(first.kind, `${among(unfetched)} could not be read`, first.oneLine, first.hint);
  }

  /** What was skipped or doubted, once the records have ended. */
  async notes(): Promise<Note[]> {
    return [...this.#notes, ...await this.#headers.plan.options.notes.all()];
  }

  async *#withHeadersRead(
    inputs: Input[],
    piped?: AsyncGenerator<Location>,
  ): AsyncGenerator<CheckedFile> {
    const pass = this.#headers;
    const selected = countedAhead(
      this.#selection.files(pass.reader, inputs, piped),
      this.watch.onTotal,
    );
    const { concurrency } = pass.plan.options;
    for await (
      const files of mapWithinMemory(selected, concurrency, (file, share) => pass.read(file, share))
    ) {
      this.count.read++;
      yield* files;
      this.watch.onProgress?.();
    }
  }

  async *#withDataRead(files: CheckedFile[]): AsyncGenerator<CheckedFile> {
    // This import keeps the worker's module apart in a bundle.
    const worker = new (await import("./hash_worker.ts")).HashWorker();
    // A caller who has stopped may never ask for another record.
    this.#signal.addEventListener("abort", () => worker[Symbol.dispose]());
    const { stores, resources, watch } = this;
    const sizes = files.filter(({ isSettled }) => !isSettled).map(({ size }) => size);
    const known = sizes.reduce((sum: number, size) => sum + (size ?? 0), 0);
    const bytes = this.bytes = { done: 0, total: sizes.includes(null) ? null : known };
    if (sizes.length > 0) watch.onData?.(fetchText(known, sizes));
    const onBytes = (count: number) => {
      bytes.done += count;
      watch.onProgress?.();
    };
    const read = mapWithinMemory(
      files,
      this.request.query.concurrency ?? STREAMS,
      async (file, share) => {
        if (file.isSettled) return file;
        await share.reserve(2 * Math.min(file.size ?? MAX_HELD, MAX_HELD));
        const store = await stores.of(file.candidate.location);
        await new DataPass(file, store, {
          resources,
          signal: this.#signal,
          worker,
          onBytes,
        }).run();
        return file;
      },
    );
    yield* withTagsJudged(read, (note) => this.#notes.push(note));
  }

  #tally({ failure, findings }: CheckedFile, { s3_uri, status, skipped = [] }: CheckRecord): void {
    const { count } = this;
    count[status]++;
    if (failure) count.unfetched++;
    this.#firstFailure ??= failure;
    if (status !== "ok") return;
    if (!findings.hasChecksum) count.withoutChecksum++;
    // Of a file that is of no known format, nothing more was to be expected.
    for (const detail of skipped.filter((one) => one !== UNKNOWN_FORMAT && one !== EMPTY_MARKER)) {
      const hint = detail === END_UNSEEN ? { kind: "check-data" } as const : undefined;
      this.#headers.plan.options.notes.tally("Only a part of # could be checked", s3_uri, {
        detail,
        hint,
      });
    }
  }
}

function fetchText(bytes: number, sizes: (number | null)[]): string {
  const unknown = sizes.filter((size) => size === null).length;
  const exact = bytes < KIB ? "" : ` (${counted(bytes, "byte")})`;
  const more = unknown > 0 ? `, and ${counted(unknown, "file")} of unknown size` : "";
  return `This check will fetch ${byteSize(bytes)}${exact} in ${
    counted(sizes.length - unknown, "file")
  }${more}.`;
}
