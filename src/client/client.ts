import type * as Api from "./types.ts";
import { Failure } from "../base/failure.ts";
import { toPlain } from "../base/plain.ts";
import { drainedOnAbort } from "../base/streams.ts";
import type { Share } from "../presign/share.ts";
import { isoTime } from "../base/units.ts";
import { optional } from "../config/checks.ts";
import { parseExpiry } from "../config/expiry.ts";
import { type Config, loadConfig } from "../config/mod.ts";
import { wholeNumber } from "../config/settings.ts";
import type { IndexBuilder } from "../index/build/mod.ts";
import type { Index } from "../index/stored/open.ts";
import type { Scanner } from "../scan/mod.ts";
import { parseQuery } from "../scan/query/mod.ts";
import type { Targets } from "../sky/targets.ts";
import type { Input } from "../scan/select/input.ts";
import { BUCKET_LIST } from "../store/location.ts";
import { Call } from "./call.ts";
import { openCat } from "./cat.ts";
import { CallContext, tell } from "./context.ts";
import { type CallName, unknownOptions } from "./known_options.ts";
import { insideBucket } from "./locations.ts";
import { arrangementOf, settingsOf, viewerRequestOf } from "./options.ts";
import { peekMany, peekOne } from "./peeks.ts";
import {
  entryRecord,
  LIBRARY_WORDING,
  rowRecord,
  statRecord,
  tallyRecord,
  usageRecord,
} from "./records.ts";
import { Session } from "./session.ts";

/** A client that is never closed lets the process end this long after its last call. */
const IDLE_MS = 1000;

type Peeks = (Api.PeekResult | Api.PeekFailure)[];

/** Makes a client. Settings that are not given are found as the command line finds them. */
export async function connect(options: Api.ConnectOptions = {}): Promise<Api.Client> {
  using call = new Call(options.signal);
  const config = await call.run(() =>
    loadConfig(options.env ?? Deno.env.toObject(), settingsOf(options))
  );
  for (const text of [...unknownOptions("connect", options), ...config.warnings]) {
    tell(options.onWarning, { text });
  }
  return new SessionClient(config, options.onWarning);
}

class SessionClient implements Api.Client {
  readonly #session: Session;
  readonly #closing = new AbortController();
  readonly #onWarning?: Api.WarningHandler;

  constructor(config: Config, onWarning?: Api.WarningHandler) {
    this.#onWarning = onWarning;
    this.#session = Session.open(config, { warn: (note) => tell(onWarning, note) }, IDLE_MS);
  }

  peek(texts: string[], options?: Api.PeekManyOptions): Promise<Peeks>;
  peek(glob: string, options: Api.PeekManyOptions & { glob: true }): Promise<Peeks>;
  peek(text: string, options?: Api.PeekOptions): Promise<Api.PeekResult>;
  peek(
    texts: string | string[],
    options: Api.PeekManyOptions = {},
  ): Promise<Peeks | Api.PeekResult> {
    return this.#run<Api.PeekManyOptions, Peeks | Api.PeekResult>(
      "peek",
      options,
      (context) =>
        Array.isArray(texts) || options.glob ? peekMany(context, texts) : peekOne(context, texts),
    );
  }

  async *ls(text?: string, options: Api.ListOptions = {}): AsyncGenerator<Api.ListEntry, void> {
    using context = this.#start("ls", options);
    const { session, signal } = context;
    const { recursive = false, versions, glob = true } = options;
    const location = text === undefined
      ? BUCKET_LIST
      : await context.run(() => context.locate(text));
    const { batches } = await context.run(() =>
      session.list(location, { ...arrangementOf(options), recursive, versions, glob, signal })
    );
    for await (const entry of context.items(batches)) yield toPlain(entryRecord(location, entry));
  }

  list(text?: string, options?: Api.ListOptions): AsyncGenerator<Api.ListEntry, void> {
    return this.ls(text, options);
  }

  async *scan(
    texts: string | string[],
    options: Api.ScanOptions = {},
  ): AsyncGenerator<Api.ScanRow, void> {
    using context = this.#start("scan", options);
    const { scanner, inputs } = await context.run(() => prepareScan(context, texts, false));
    for await (const row of context.items(scanner.scan(inputs))) {
      if (row.matches) yield toPlain(rowRecord(row, LIBRARY_WORDING));
    }
    context.warnAtEnd(await scanner.notes.all());
  }

  tally(texts: string | string[], options: Api.TallyOptions = {}): Promise<Api.TallyEntry[]> {
    return this.#run("tally", options, async (context) => {
      const { scanner, inputs } = await prepareScan(context, texts, true);
      const tallies = await scanner.tally(inputs);
      context.warnAtEnd(await scanner.notes.all());
      return tallies.map((tally) => toPlain(tallyRecord(tally)));
    });
  }

  async *index(
    texts: string | string[],
    options: Api.IndexOptions = {},
  ): AsyncGenerator<Uint8Array, void> {
    using context = this.#start("index", options);
    const { builder, inputs } = await context.run(() => prepareIndex(context, texts));
    try {
      // The builder heeds the signal itself, since it must still end the file.
      yield* drainedOnAbort(builder.chunks(inputs), context.signal);
    } catch (error) {
      await context.run(() => Promise.reject(error));
    }
    context.warnAtEnd(await builder.notes());
  }

  async *cutout(
    texts: string | string[],
    options: Api.CutoutOptions = {},
  ): AsyncGenerator<Uint8Array, void> {
    using context = this.#start("cutout", options);
    const { cutter, selections } = await context.run(() => prepareCutout(context, texts));
    try {
      // The cutter heeds the signal itself, since it must still end the output.
      yield* cutter.chunks(selections);
    } catch (error) {
      (await cutter.notes()).forEach(context.warn);
      await context.run(() => Promise.reject(error));
    }
    context.warnAtEnd(await cutter.notes());
  }

  async *rows(
    texts: string | string[],
    options: Api.RowsOptions = {},
  ): AsyncGenerator<Api.TableRow, void> {
    using context = this.#start("rows", options);
    const { reader, selections } = await context.run(() => prepareRows(context, texts));
    try {
      for await (const { names, rows } of context.each(reader.batches(selections))) {
        for (const row of rows) {
          context.signal.throwIfAborted();
          yield Object.fromEntries(
            names.map((name, at) => [name, toPlain<unknown>(row[at])]),
          ) as Api.TableRow;
        }
      }
      const { failure } = reader;
      if (failure) await context.run(() => Promise.reject(failure));
    } catch (error) {
      (await reader.notes()).forEach(context.warn);
      throw error;
    }
    context.warnAtEnd(await reader.notes());
  }

  async *check(
    texts: string | string[],
    options: Api.CheckOptions = {},
  ): AsyncGenerator<Api.CheckResult, void> {
    using context = this.#start("check", options);
    const { checker, inputs } = await context.run(() => prepareCheck(context, texts));
    yield* context.each(checker.records(inputs));
    context.warnAtEnd(await checker.notes());
  }

  summary(texts: string | string[], options: Api.SummaryOptions = {}): Promise<Api.SummaryResult> {
    return this.#run("summary", options, async (context) => {
      const { session, options: known, signal, warn } = context;
      const request = { query: parseQuery(known), all: known.all, signal, onWarning: warn };
      const where = { inputs: await inputsOf(context, texts), index: await indexOf(context) };
      const { summary, notes } = await session.summary(request, where);
      context.warnAtEnd(notes);
      return toPlain((await import("../summary/record.ts")).summaryRecord(summary));
    });
  }

  du(text: string, options: Api.UsageOptions = {}): Promise<Api.UsageResult> {
    return this.#run("du", options, async (context) => {
      const { session, signal } = context;
      const { glob = true } = options;
      const depth = optional(wholeNumber(0), options.depth, "depth") ?? 1;
      const { folder, usage } = await session.usage(await context.locate(text), {
        depth,
        glob,
        signal,
      });
      return toPlain(usageRecord(folder, usage));
    });
  }

  stat(text: string, options: Api.CallOptions = {}): Promise<Api.StatResult> {
    return this.#run("stat", options, async (context) => {
      const object = await context.locate(text);
      return toPlain(statRecord(object, await context.session.stat(object, context.signal)));
    });
  }

  async *cat(
    texts: string | string[],
    options: Api.CatOptions = {},
  ): AsyncGenerator<Uint8Array, void> {
    using context = this.#start("cat", options);
    const { session, signal } = context;
    const { chunks } = await context.run(async () =>
      openCat(session, await context.locateAll(texts), { ...options, signal })
    );
    yield* context.each(chunks);
  }

  share(text: string, options: Api.ShareOptions = {}): Promise<Api.ShareResult> {
    return this.#run("share", options, async (context) => {
      const { session, signal } = context;
      const { expires = session.config.settings.default_expiry } = options;
      const seconds = parseExpiry(String(expires), "expires");
      return linkResult(context, await session.share(await context.locate(text), seconds, signal));
    });
  }

  firefly(text: string, options: Api.FireflyOptions = {}): Promise<Api.ShareResult> {
    return this.#run("firefly", options, async (context) => {
      const { session, signal } = context;
      const { VIEWER_EXPIRY } = await import("../presign/firefly.ts");
      const request = viewerRequestOf(options, VIEWER_EXPIRY);
      return linkResult(
        context,
        await session.firefly(await context.locate(text), request, signal),
      );
    });
  }

  close(): Promise<void> {
    this.#closing.abort(new Failure("usage", "The client is closed"));
    this.#session[Symbol.dispose]();
    return Promise.resolve();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #start<Options extends Api.CallOptions>(name: CallName, options: Options): CallContext<Options> {
    const client = {
      session: this.#session,
      closing: this.#closing.signal,
      onWarning: this.#onWarning,
    };
    return new CallContext(name, options, client);
  }

  async #run<Options extends Api.CallOptions, T>(
    name: CallName,
    options: Options,
    work: (context: CallContext<Options>) => Promise<T>,
  ): Promise<T> {
    using context = this.#start(name, options);
    return await context.run(() => work(context));
  }
}

async function prepareScan(
  context: CallContext<Api.ScanOptions>,
  texts: string | string[],
  isTally: boolean,
): Promise<{ scanner: Scanner; inputs: Input[] }> {
  const { session, options, signal, warn } = context;
  const targets = await targetsOf(context);
  const request = { ...parseQuery({ ...options, targets }), isTally, signal, onWarning: warn };
  const inputs = await inputsOf(context, texts);
  const index = await indexOf(context);
  return {
    scanner: await (index ? session.indexScanner(request, index) : session.scanner(request)),
    inputs,
  };
}

async function indexOf(context: CallContext<Api.ScanOptions>): Promise<Index | undefined> {
  const { session, options, signal, warn } = context;
  if (options.index === undefined) return;
  const index = await session.openIndex(await context.locate(options.index), signal);
  if (index.gap) throw index.gap;
  index.notes.forEach(warn);
  return index;
}

async function prepareCutout(context: CallContext<Api.CutoutOptions>, texts: string | string[]) {
  const { session, options, signal, warn } = context;
  const [{ parseCutout }, { selectionsOf }] = await Promise.all([
    import("../cutout/request.ts"),
    import("./selections.ts"),
  ]);
  const selections = await selectionsOf(session.stores, await inputsOf(context, texts));
  const request = parseCutout({ ...options, targets: await targetsOf(context) }, selections);
  const index = await indexOf(context);
  return { selections, cutter: await session.cutter(request, { signal, onWarning: warn }, index) };
}

async function prepareRows(context: CallContext<Api.RowsOptions>, texts: string | string[]) {
  const { session, options, signal, warn } = context;
  const [{ parseRows }, { selectionsOf }] = await Promise.all([
    import("../rows/request.ts"),
    import("./selections.ts"),
  ]);
  const selections = await selectionsOf(session.stores, await inputsOf(context, texts));
  const request = parseRows({ ...options, targets: await targetsOf(context) }, selections);
  return { selections, reader: await session.rowReader(request, { signal, onWarning: warn }) };
}

async function prepareCheck(context: CallContext<Api.CheckOptions>, texts: string | string[]) {
  const { session, options, signal, warn } = context;
  const { parseCheck } = await import("../check/request.ts");
  const manifest = options.manifest === undefined
    ? undefined
    : await session.manifest(await context.locate(options.manifest), signal);
  const watch = {
    signal,
    onWarning: warn,
    onData: (text: string) => warn({ text, level: "info" }),
  };
  const checker = await session.checker(parseCheck({ ...options, manifest }), watch);
  return { checker, inputs: await inputsOf(context, texts) };
}

async function targetsOf(context: CallContext<Api.ScanOptions>): Promise<Targets | undefined> {
  const { session, signal, options: { targets: given } } = context;
  if (given === undefined) return;
  if (typeof given === "string") return await session.targets(await context.locate(given), signal);
  const { targetsOfRecords } = await import("../quicklook/target_list/records.ts");
  return targetsOfRecords(given, "targets");
}

async function prepareIndex(
  context: CallContext<Api.IndexOptions>,
  texts: string | string[],
): Promise<{ builder: IndexBuilder; inputs: Input[] }> {
  const { session, options, signal, warn } = context;
  const request = { ...parseQuery(options), signal, onWarning: warn };
  const given = await inputsOf(context, texts);
  const update = options.update === undefined ? undefined : await context.locate(options.update);
  const { builder, inputs: earlier } = await session.indexBuilder(request, update);
  const inputs = given.length > 0 ? given : earlier;
  if (!inputs) throw new Failure("usage", "An index needs a location");
  return { builder, inputs };
}

async function inputsOf(
  context: CallContext<Api.SelectionOptions>,
  texts: string | string[],
): Promise<Input[]> {
  const { glob = true } = context.options;
  return (await context.locateAll(texts)).map((one) => ({ location: insideBucket(one), glob }));
}

function linkResult(
  { warn }: CallContext<Api.CallOptions>,
  { url, expiresAt, warnings }: Share,
): Api.ShareResult {
  for (const text of warnings) warn({ text });
  // A signature counts whole seconds.
  return { url, expires_at: expiresAt === null ? null : isoTime(expiresAt - expiresAt % 1000) };
}
