import { Failure } from "../base/failure.ts";
import type { Note } from "../base/hint.ts";
import { toPlain } from "../base/plain.ts";
import { redact } from "../base/secrets.ts";
import { isoTime } from "../base/units.ts";
import { parseExpiry } from "../config/expiry.ts";
import { type Config, loadConfig } from "../config/mod.ts";
import { wholeNumber } from "../config/settings.ts";
import type { Scanner } from "../scan/mod.ts";
import type { ScanRequest } from "../scan/plan.ts";
import type { Place } from "../scan/targets.ts";
import { BUCKET_LIST, type Location, uriOf } from "../store/location.ts";
import { Call } from "./call.ts";
import { ignoredOptions } from "./ignored_options.ts";
import { insideBucket } from "./locations.ts";
import { objectsAt } from "./objects.ts";
import {
  optional,
  peekRequestOf,
  scanRequestOf,
  selectionOf,
  settingsOf,
  strings,
} from "./options.ts";
import {
  entryRecord,
  peekRecord,
  rowRecord,
  statRecord,
  tallyRecord,
  usageRecord,
  type Wording,
} from "./records.ts";
import { Session } from "./session.ts";
import type * as Api from "./types.ts";

/** A client that is never closed lets the process end this long after its last call. */
const IDLE_MS = 1000;

const WORDING: Wording = {
  failure: ({ oneLine }) => redact(oneLine),
  omission: ({ what }) => what,
};

/** Makes a client. Settings that are not given are found as the command line finds them. */
export async function connect(options: Api.ConnectOptions = {}): Promise<Api.Client> {
  using call = new Call(options.signal);
  const config = await call.run(() =>
    loadConfig(options.env ?? Deno.env.toObject(), settingsOf(options))
  );
  for (const warning of config.warnings) options.onWarning?.(warning);
  return new SessionClient(config, options.onWarning);
}

class SessionClient implements Api.Client {
  readonly #session: Session;
  readonly #closing = new AbortController();
  readonly #onWarning?: Api.WarningHandler;

  constructor(config: Config, onWarning?: Api.WarningHandler) {
    this.#onWarning = onWarning;
    this.#session = new Session(config, { warn: (note) => this.#warn({}, note) }, IDLE_MS);
  }

  peek(text: string, options: Api.PeekOptions = {}): Promise<Api.PeekResult> {
    return this.#run(options, async (signal) => {
      const request = peekRequestOf(options);
      const typed = await this.#locate(text);
      const store = await this.#session.stores.of(typed);
      const { objects } = await objectsAt(store, typed, { glob: false, hdu: true, signal });
      const [{ location = typed, hdu = request.hdu } = {}] = await Array.fromAsync(objects);
      const { result } = await this.#session.peek(location, { ...request, hdu }, { signal });
      if (result.failure && result.headers.length === 0) throw result.failure;
      for (const { option, reason } of ignoredOptions({ ...request, hdu }, result)) {
        this.#warn(options, { text: `${option} is ignored, as ${reason}.` });
      }
      const record = toPlain(peekRecord(uriOf(location), result, WORDING));
      for (const text of [...record.warnings, ...record.omitted]) this.#warn(options, { text });
      if (result.failure) {
        this.#warn(options, { text: result.failure.oneLine, hint: result.failure.hint });
      }
      return record as Api.PeekResult;
    });
  }

  async *list(text?: string, options: Api.ListOptions = {}): AsyncGenerator<Api.ListEntry, void> {
    using call = this.#start(options);
    const { recursive = false, versions, glob = true } = options;
    const location = text === undefined ? BUCKET_LIST : await call.run(() => this.#locate(text));
    const { batches } = await call.run(() =>
      this.#session.list(location, { recursive, versions, glob, signal: call.signal })
    );
    for await (const entry of call.items(batches)) yield toPlain(entryRecord(location, entry));
  }

  async *scan(
    texts: string | string[],
    options: Api.ScanOptions = {},
  ): AsyncGenerator<Api.ScanRow, void> {
    using call = this.#start(options);
    const { scanner, places } = await call.run(() =>
      this.#prepareScan(texts, options, scanRequestOf(options), call.signal)
    );
    for await (const row of call.items(scanner.scan(places))) {
      if (row.matches) yield toPlain(rowRecord(row, WORDING));
    }
    for (const note of await scanner.notes.all()) this.#warn(options, note);
  }

  tally(texts: string | string[], options: Api.TallyOptions = {}): Promise<Api.TallyEntry[]> {
    return this.#run(options, async (signal) => {
      const request = { ...scanRequestOf(options), isTally: true };
      const { scanner, places } = await this.#prepareScan(texts, options, request, signal);
      const tallies = await scanner.tally(places);
      for (const note of await scanner.notes.all()) this.#warn(options, note);
      return tallies.map((tally) => toPlain(tallyRecord(tally)));
    });
  }

  async *index(
    texts: string | string[],
    options: Api.IndexOptions = {},
  ): AsyncGenerator<Uint8Array, void> {
    using call = this.#start(options);
    const { builder, places } = await call.run(() =>
      this.#prepareIndex(texts, options, call.signal)
    );
    try {
      // The builder heeds the signal itself, since it must still end the file.
      yield* builder.chunks(places);
    } catch (error) {
      await call.run(() => Promise.reject(error));
    }
    for (const note of await builder.notes()) this.#warn(options, note);
  }

  du(text: string, options: Api.UsageOptions = {}): Promise<Api.UsageResult> {
    return this.#run(options, async (signal) => {
      const { glob = true } = options;
      const depth = optional(wholeNumber(0), options.depth, "depth") ?? 1;
      const { place, usage } = await this.#session.usage(await this.#locate(text), {
        depth,
        glob,
        signal,
        onWarning: (note) => this.#warn(options, note),
      });
      return toPlain(usageRecord(place, usage));
    });
  }

  stat(text: string, options: Api.CallOptions = {}): Promise<Api.StatResult> {
    return this.#run(options, async (signal) => {
      const object = await this.#locate(text);
      const info = await this.#session.stat(object, signal);
      return toPlain(statRecord(object, info));
    });
  }

  share(text: string, options: Api.ShareOptions = {}): Promise<Api.ShareResult> {
    return this.#run(options, async (signal) => {
      const { expires = this.#session.config.settings.default_expiry } = options;
      const seconds = parseExpiry(String(expires), "expires");
      const { url, expiresAt, warnings } = await this.#session.share(
        await this.#locate(text),
        seconds,
        signal,
      );
      for (const text of warnings) this.#warn(options, { text });
      // A signature counts whole seconds.
      return { url, expires_at: expiresAt === null ? null : isoTime(expiresAt - expiresAt % 1000) };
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

  async #prepareScan(
    texts: string | string[],
    options: Api.TallyOptions,
    request: ScanRequest,
    signal: AbortSignal,
  ): Promise<{ scanner: Scanner; places: Place[] }> {
    const onWarning = (note: Note) => this.#warn(options, note);
    const whole = { ...request, signal, onWarning };
    const places = await this.#places(texts, options);
    if (options.index === undefined) return { scanner: await this.#session.scanner(whole), places };
    const scanner = await this.#session.indexScanner(whole, await this.#locate(options.index));
    const { description, notes, gap } = scanner.source.index;
    if (gap) throw gap;
    [{ text: description }, ...notes].forEach(onWarning);
    return { scanner, places };
  }

  async #prepareIndex(texts: string | string[], options: Api.IndexOptions, signal: AbortSignal) {
    const given = await this.#places(texts, options);
    const { builder, places: earlier } = await this.#session.indexBuilder({
      ...selectionOf(options),
      keywords: optional(strings, options.keywords, "keywords"),
      signal,
      onWarning: (note) => this.#warn(options, note),
    }, options.update === undefined ? undefined : await this.#locate(options.update));
    const places = given.length > 0 ? given : earlier;
    if (!places) throw new Failure("usage", "An index needs a location");
    return { builder, places };
  }

  async #places(texts: string | string[], { glob = true }: Api.SelectionOptions): Promise<Place[]> {
    const locations = await Promise.all([texts].flat().map((text) => this.#locate(text)));
    return locations.map((one) => ({ location: insideBucket(one), glob }));
  }

  #start({ signal }: Api.CallOptions): Call {
    return new Call(this.#closing.signal, signal);
  }

  async #run<T>(options: Api.CallOptions, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    using call = this.#start(options);
    return await call.run(() => work(call.signal));
  }

  #locate(text: unknown): Promise<Location> {
    if (typeof text === "string" || text instanceof URL) return this.#session.locate(String(text));
    throw new Failure("usage", "A location must be a string", `It is ${typeof text}.`);
  }

  #warn({ onWarning = this.#onWarning }: Api.CallOptions, { text, hint }: Note): void {
    onWarning?.(redact(text), hint);
  }
}
