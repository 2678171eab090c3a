import { isText } from "../../base/bytes.ts";
import { asFailure, Failure, isFailure } from "../../base/failure.ts";
import { mapInOrder } from "../../base/streams.ts";
import { byteSize, counted, grouped } from "../../base/units.ts";
import { asFolder } from "../../listing/folder_rule.ts";
import { withAdvice } from "../../listing/missing.ts";
import type { ReadOptions, View } from "../../formats/format.ts";
import { formatByName, FORMATS } from "../../formats/mod.ts";
import { type Peek, peek, peekPipe } from "../../quicklook/object.ts";
import { wrapLine } from "../render/fit.ts";
import { span } from "../render/line.ts";
import { peekData, peekLines } from "../render/peek.ts";
import { isFolderKey, labelOf, type Location, uriOf } from "../../store/location.ts";
import type { Context } from "./context.ts";
import { isAFolder, withVersion } from "./flags.ts";
import { type Named, objectsAt } from "../../client/objects.ts";
import type { PeekFlags } from "./peek_flags.ts";

const CONCURRENCY = 16;
const STDIN: Location = { scheme: "file", bucket: "", key: "-" };
const OWN_FLAGS = { hdu: "--hdu", compressed: "--compressed" } as const;

/** Prints the headers of what the texts name. With `takesFolders` off, a folder is "not found". */
export async function runPeek(
  context: Context,
  texts: string[],
  flags: PeekFlags,
  takesFolders = true,
): Promise<void> {
  const run = new PeekRun(context, flags, takesFolders);
  const lists: (AsyncIterable<Named> | Named[])[] = [];
  let isMany = texts.length > 1;
  for (const text of texts) {
    const { objects, isGlob } = text === "-" ? await run.fromStdin() : await run.objectsOf(text);
    lists.push(objects);
    isMany ||= isGlob;
  }
  async function* all() {
    for (const objects of lists) yield* objects;
  }
  try {
    if (isMany) await run.showMany(all());
    else for await (const named of all()) await run.showOne(named);
  } finally {
    run.closeWithCost();
  }
}

class PeekRun {
  #cost?: { requests: number; fetched: number; ms: number };
  #started = performance.now();
  #stdin?: AsyncGenerator<Uint8Array>;
  #view: View;

  constructor(
    private readonly context: Context,
    private readonly flags: PeekFlags,
    private readonly takesFolders: boolean,
  ) {
    this.#view = { detail: flags.all ? "whole" : "full", isFiltered: flags.keyword !== undefined };
  }

  async objectsOf(text: string): ReturnType<typeof objectsAt> {
    const { context, flags } = this;
    const location = withVersion(await context.locate(text), flags.versionId);
    return objectsAt(await context.stores.of(location), location, { glob: flags.glob, hdu: true });
  }

  /** stdin holds either locations, as for `scan`, or an object's own bytes. */
  async fromStdin(): ReturnType<typeof objectsAt> {
    const { linesOf, openStdin } = await import("./stdin.ts");
    const stdin = await openStdin();
    const [first = ""] = new TextDecoder().decode(stdin.start).trimStart().split(/\r?\n/);
    const isLocation = /^([a-z\d]+:\/\/|arn:)/i.test(first) ||
      (/^[^,;\t{[<#]+$/.test(first) && formatByName(first) !== undefined) ||
      await Deno.stat(first).then(() => true, () => first === "");
    if (!isText(stdin.start) || !isLocation) {
      this.#stdin = stdin.chunks;
      return { objects: [{ location: STDIN }], isGlob: false };
    }
    const { context } = this;
    async function* objects() {
      for await (const line of linesOf(stdin)) yield { location: await context.locate(line) };
    }
    return { objects: objects(), isGlob: true };
  }

  async showOne(named: Named): Promise<void> {
    const { location } = named;
    const { result } = await this.#read(named, "");
    const isBlank = result.failure && result.headers.length === 0;
    await this.context.show(
      this.flags.output,
      () => isBlank ? [] : peekLines(labelOf(location), result, this.#view, this.context.viewport),
      () => peekData(uriOf(location), result),
    );
    if (result.failure) throw result.failure;
  }

  /** One object's failure does not stop the rest: it is in that object's place in the output. */
  async showMany(objects: AsyncIterable<Named>): Promise<void> {
    const { context, flags: { output } } = this;
    const failures: Failure[] = [];
    const held: object[] = [];
    let count = 0;
    const outcomes = mapInOrder(objects, CONCURRENCY, async (named) => ({
      ...named,
      outcome: await this.#read(named, `${labelOf(named.location)}: `).catch(asFailure),
    }));
    for await (const { location, outcome } of outcomes) {
      const result = outcome instanceof Failure ? undefined : outcome.result;
      const failure = outcome instanceof Failure ? outcome : result?.failure;
      if (failure) failures.push(failure);
      const data = () => result ? peekData(uriOf(location), result) : failedData(location, failure);
      const lines = () => [
        ...count > 0 ? [[]] : [],
        ...result
          ? peekLines(labelOf(location), result, this.#view, context.viewport)
          : wrapLine([span(labelOf(location), "title")], context.viewport.width),
        ...failure ? wrapLine([span(failure.oneLine, "error")], context.viewport.width) : [],
      ];
      if (output === "json" || output === "yaml") held.push(data());
      else await context.show(output, lines, data);
      count++;
    }
    if (output === "json" || output === "yaml") await context.show(output, () => [], () => held);
    const [first] = failures;
    if (!first) return;
    const sentence = `${grouped(failures.length)} of ${counted(count, "object")} could not be read`;
    throw new Failure(first.kind, sentence, `The first: ${first.oneLine}`);
  }

  closeWithCost(): void {
    if (!this.flags.stats || !this.#cost) return;
    const { requests, fetched, ms } = this.#cost;
    this.context.stderr.closeWith(
      `${counted(requests, "request")}, ${counted(fetched, "byte")}, ${ms} ms`,
    );
  }

  async #read({ location, hdu }: Named, lead: string): Promise<Peek> {
    const { flags, context: { stderr, config: { settings } } } = this;
    const options: ReadOptions = {
      format: flags.format === "auto" ? undefined : flags.format,
      maxBytes: flags.maxBytes,
      maxHdus: flags.maxHdus ?? (flags.all ? Infinity : settings.fits_max_hdus),
      maxColumns: flags.all ? Infinity : settings.parquet_max_cols,
      hdu: hdu ?? flags.hdu,
      keywords: flags.keyword ?? [],
      compressed: flags.compressed,
      member: flags.member,
      all: flags.all,
    };
    const found = await this.#peek(location, options);
    const { kind, warnings, caveats = [], containers } = found.result;
    const { requests = 0, fetched = 0 } = this.#cost ?? {};
    const ms = Math.round(performance.now() - this.#started);
    this.#cost = { requests: requests + found.requests, fetched: fetched + found.fetched, ms };
    for (const warning of [...warnings, ...caveats]) stderr.warn(lead + warning);
    for (const option of ["hdu", "compressed"] as const) {
      if (!options[option] || kind.takes?.includes(option)) continue;
      const takers = FORMATS.filter(({ takes }) => takes?.includes(option)).map(({ label }) =>
        label
      );
      stderr.warn(`${OWN_FLAGS[option]} is ignored, as only ${takers.join(" and ")} has HDUs.`);
    }
    if (options.member && containers.length === 0) {
      stderr.warn("--member is ignored, as this is not an archive.");
    }
    return found;
  }

  async #peek(location: Location, options: ReadOptions): Promise<Peek> {
    const { stores, stderr } = this.context;
    if (location === STDIN && this.#stdin) {
      return peekPipe(this.#stdin, options);
    }
    const store = await stores.of(location);
    const asDataset = async () => {
      if (!this.takesFolders || location.scheme === "http" || location.versionId) return;
      if (location.scheme === "s3" && !location.bucket) return;
      const { peekFolder } = await import("../../quicklook/folder.ts");
      const onProgress = (words: string) => stderr.progress(() => words);
      return peekFolder(store, { ...location, key: asFolder(location.key) }, options, {
        onProgress,
      });
    };
    const isFolder = location.scheme !== "http" && isFolderKey(location.key);
    const isLikelyFolder = isFolder || formatByName(location.key)?.markers;
    const dataset = isLikelyFolder && await asDataset();
    if (dataset) return dataset;
    if (isFolder && location.scheme === "s3") throw isAFolder(location);
    const onRead = (fetched: number) => stderr.progress(() => `Read ${byteSize(fetched)}`);
    return withAdvice(
      store,
      location,
      () =>
        peek(store, location, options, { onRead }).catch(async (error) => {
          if (isLikelyFolder || !isFailure(error, "not-found")) throw error;
          const dataset = await asDataset().catch((cause) => {
            if (!isFailure(cause, "denied")) throw cause;
          });
          return dataset ?? Promise.reject(error);
        }),
    );
  }
}

function failedData(location: Location, failure?: Failure | null): object {
  const empty = { size_bytes: null, headers: [], truncated: false };
  return {
    format: null,
    s3_uri: uriOf(location),
    ...empty,
    error: failure?.oneLine,
    omitted: [],
    warnings: [],
  };
}
