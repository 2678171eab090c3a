import { isText } from "../../base/bytes.ts";
import { asFailure, Failure } from "../../base/failure.ts";
import { mapInOrder } from "../../base/streams.ts";
import { counted, grouped } from "../../base/units.ts";
import { ignoredOptions } from "../../client/ignored_options.ts";
import { type Named, objectsAt, PEEKS_AT_ONCE } from "../../client/objects.ts";
import { failedPeekRecord, peekRecord } from "../../client/records.ts";
import type { View } from "../../formats/format.ts";
import { formatByName } from "../../formats/mod.ts";
import type { PeekRequest } from "../../quicklook/request.ts";
import type { HeaderResult, Peek } from "../../quicklook/result.ts";
import { labelOf, type Location, uriOf } from "../../store/location.ts";
import { wrapLine } from "../render/fit.ts";
import { span } from "../render/line.ts";
import { peekLines } from "../render/peek.ts";
import type { Viewport } from "../render/sections.ts";
import { costText } from "../render/sizes.ts";
import { CLI_WORDING, failureText, omissionText } from "../render/wording.ts";
import type { Context } from "./context.ts";
import type { PeekFlags } from "./peek_flags.ts";

const STDIN: Location = { scheme: "file", bucket: "", key: "-" };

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
  #viewport: Viewport;

  constructor(
    private readonly context: Context,
    private readonly flags: PeekFlags,
    private readonly takesFolders: boolean,
  ) {
    this.#view = {
      detail: flags.all ? "whole" : "full",
      isFiltered: flags.keyword !== undefined,
      isOnScreen: Deno.stdout.isTerminal(),
    };
    // Whoever asks for so many headers wants to see them.
    this.#viewport = { ...context.viewport, ...flags.maxHdus && { height: undefined } };
  }

  async objectsOf(text: string): ReturnType<typeof objectsAt> {
    const { context, flags } = this;
    const location = await context.locate(text, flags.versionId);
    return objectsAt(await context.session.stores.of(location), location, {
      glob: flags.glob,
      hdu: true,
      warn: (note) => context.stderr.report(note),
    });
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
    const { output } = this.flags;
    const isBlank = result.failure && result.headers.length === 0;
    const lines = () =>
      isBlank ? [] : peekLines(labelOf(location), result, this.#view, this.#viewport);
    const data = () => peekRecord(uriOf(location), result, CLI_WORDING);
    if (output === "cards") await this.#printCards(location, result, "");
    else await this.context.show(output, lines, data);
    if (result.failure) throw result.failure;
  }

  /** One object's failure does not stop the rest: it is in that object's place in the output. */
  async showMany(objects: AsyncIterable<Named>): Promise<void> {
    const { context, flags: { output } } = this;
    const failures: Failure[] = [];
    const held: object[] = [];
    let count = 0;
    const outcomes = mapInOrder(objects, PEEKS_AT_ONCE, async (named) => ({
      ...named,
      outcome: await this.#read(named, `${labelOf(named.location)}: `).catch(asFailure),
    }));
    for await (const { location, outcome } of outcomes) {
      const result = outcome instanceof Failure ? undefined : outcome.result;
      const failure = outcome instanceof Failure ? outcome : result?.failure;
      if (output === "cards") {
        const lead = `${labelOf(location)}: `;
        const unprinted = result && await this.#printCards(location, result, lead).catch(asFailure);
        const cause = failure ?? unprinted;
        if (cause) failures.push(cause);
        if (cause) context.stderr.warn(lead + failureText(cause));
        count++;
        continue;
      }
      if (failure) failures.push(failure);
      const data = () =>
        outcome instanceof Failure
          ? failedPeekRecord(uriOf(location), outcome, CLI_WORDING)
          : peekRecord(uriOf(location), outcome.result, CLI_WORDING);
      const lines = () => [
        ...count > 0 ? [[]] : [],
        ...result
          ? peekLines(labelOf(location), result, this.#view, this.#viewport)
          : wrapLine([span(labelOf(location), "title")], context.viewport.width),
        ...failure ? wrapLine([span(failureText(failure), "error")], context.viewport.width) : [],
      ];
      if (output === "json" || output === "yaml") held.push(data());
      else await context.show(output, lines, data);
      count++;
    }
    if (output === "json" || output === "yaml") await context.show(output, () => [], () => held);
    const [first] = failures;
    if (!first) return;
    const sentence = `${grouped(failures.length)} of ${counted(count, "object")} could not be read`;
    throw new Failure(first.kind, sentence, `The first: ${failureText(first)}`);
  }

  closeWithCost(): void {
    if (!this.flags.stats || !this.#cost) return;
    this.context.stderr.closeWith(costText(this.#cost));
  }

  /** Cards have no place for a remark, so what was left out is said on stderr. */
  async #printCards(location: Location, result: HeaderResult, lead: string): Promise<undefined> {
    const { format, kind, headers, omissions } = result;
    const hdus = await format.hdus?.();
    if (!hdus) {
      const cause = `${labelOf(location)} is ${kind.label}. Use -o json or -o yaml for it.`;
      throw new Failure("usage", "Only a FITS file has cards", cause);
    }
    for (const header of headers) {
      await this.context.print(`${hdus.storedCards(header).join("\n")}\n`);
    }
    for (const omission of omissions) this.context.stderr.warn(lead + omissionText(omission));
  }

  async #read({ location, hdu, tableFields }: Named, lead: string): Promise<Peek> {
    const { flags, context: { stderr, session } } = this;
    const options: PeekRequest = {
      format: flags.format === "auto" ? undefined : flags.format,
      maxBytes: flags.maxBytes,
      maxHdus: flags.maxHdus,
      hdu: hdu ?? flags.hdu,
      keywords: flags.keyword ?? [],
      compressed: flags.compressed,
      member: flags.member,
      all: flags.all,
      tableFields,
      isExactKey: !this.takesFolders,
    };
    const onProgress = (progress: string) => stderr.progress(() => `${progress}…`);
    const found = location === STDIN && this.#stdin
      ? await session.peekPipe(this.#stdin, options)
      : await session.peek(location, options, { onProgress });
    const { warnings, caveats = [] } = found.result;
    const { requests = 0, fetched = 0 } = this.#cost ?? {};
    const ms = Math.round(performance.now() - this.#started);
    this.#cost = { requests: requests + found.requests, fetched: fetched + found.fetched, ms };
    for (const warning of [...warnings, ...caveats]) stderr.warn(lead + warning);
    for (const { option, reason } of ignoredOptions(options, found.result)) {
      stderr.warn(`--${option} is ignored, as ${reason}.`);
    }
    return found;
  }
}
