/**
 * Says which files a check is about: those that a scan would take, and those that should be among them.
 * @module
 */
import type { FoundTable } from "../formats/live_files.ts";
import { formatByName, FORMATS } from "../formats/mod.ts";
import type { HeaderReader } from "../scan/live/header_reader.ts";
import type { Query } from "../scan/query/mod.ts";
import { type Candidate, candidateAt } from "../scan/select/candidate.ts";
import type { Input } from "../scan/select/input.ts";
import { shardTest } from "../scan/select/shard.ts";
import { baseNameOf, type Location, parseLocation } from "../store/location.ts";
import type { Stores } from "../store/store.ts";
import { Catalogs } from "./catalogs.ts";
import { Delivery, needsFolder } from "./delivery.ts";
import { CheckedFile } from "./file.ts";
import type { CheckRequest } from "./request.ts";

const MARKERS = new Set(FORMATS.flatMap(({ folder }) => folder?.markers ?? []));

/** Goes through the inputs of one check. */
export class FileSelection {
  readonly #catalogs = new Catalogs();
  readonly #tables = new Map<string, CheckedFile>();
  #delivery?: Delivery;
  /** Whether some file belongs to another shard, so that having none is no fault. */
  hasOtherShards = false;

  constructor(
    private readonly stores: Stores,
    private readonly request: CheckRequest,
    private readonly signal?: AbortSignal,
  ) {}

  /** Takes a table whose log does not tell which files are live. */
  readonly onUnknownTable = ({ uri, what, files, isDamaged }: FoundTable): void => {
    const table = new CheckedFile({ ...candidateAt(parseLocation(uri)), uri });
    table.isSettled = true;
    const message = `It is ${what} whose live files cannot be told. ${files}`;
    if (isDamaged) table.findings.add("log", { kind: "corrupt", message });
    else table.findings.skipped.add(message);
    this.#tables.set(uri, table);
  };

  /** The files in key order, and then what is missing. */
  async *files(
    reader: HeaderReader,
    inputs: Input[],
    piped?: AsyncGenerator<Location>,
  ): AsyncGenerator<CheckedFile> {
    const { stores, signal, request: { manifest, query } } = this;
    const [input, ...others] = inputs;
    if (manifest && (!input || others.length > 0 || piped)) throw needsFolder();
    if (manifest && input) {
      this.#delivery = await Delivery.open(
        await stores.of(input.location),
        input,
        manifest,
        signal,
      );
    }
    const test = await shardTest(query.shard);
    const isInShard = (uri: string) => {
      this.hasOtherShards ||= !test(uri);
      return test(uri);
    };
    for await (const candidate of reader.candidates(inputs, piped)) {
      const file = this.fileOf(candidate);
      if (file && isInShard(candidate.uri)) yield file;
    }
    const found = [
      ...this.#tables.values(),
      ...await Array.fromAsync(this.#catalogs.missing(stores, inputs, signal)),
    ].filter((file) => this.#delivery?.compare(file) ?? true);
    for (
      const file of [
        ...found,
        ...this.#delivery?.rest().filter((file) => isChosen(file, query)) ?? [],
      ]
    ) {
      if (isInShard(file.candidate.uri)) yield file;
    }
  }

  /** A candidate, with what its table and the manifest say of it. Undefined for the manifest itself. */
  fileOf(candidate: Candidate): CheckedFile | undefined {
    const file = new CheckedFile(candidate);
    // The file that marks a dataset is read with that, and is no news by itself.
    file.isIncidental = candidate.listed !== undefined &&
      MARKERS.has(baseNameOf(candidate.location.key));
    const logged = candidate.inTable?.logged;
    if (logged?.isMissing) file.markMissing("log", logged.by);
    this.#catalogs.see(candidate.location);
    return this.#delivery?.compare(file) === false ? undefined : file;
  }
}

/** What a scan has passed over counts only where the user has not narrowed the check to other files. */
function isChosen({ isSettled, candidate }: CheckedFile, { formats, filters }: Query): boolean {
  const format = formatByName(candidate.location.key);
  return (!formats || (format !== undefined && formats.includes(format))) &&
    (isSettled || filters.length === 0);
}
