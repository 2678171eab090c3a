/**
 * The library's `peek`, of one object and of several.
 * @module
 */
import { asFailure, Failure, isFailure } from "../base/failure.ts";
import { toPlain } from "../base/plain.ts";
import { mapInOrder } from "../base/streams.ts";
import type { PeekRequest } from "../quicklook/request.ts";
import { isGlob, labelOf, uriOf } from "../store/location.ts";
import type { CallContext } from "./context.ts";
import { ignoredOptions } from "./ignored_options.ts";
import { type Named, objectsAt, PEEKS_AT_ONCE } from "./objects.ts";
import { peekRequestOf } from "./options.ts";
import { failedPeekRecord, LIBRARY_WORDING, peekRecord } from "./records.ts";
import type { PeekFailure, PeekManyOptions, PeekResult } from "./types.ts";

type Context = CallContext<PeekManyOptions>;

/** The headers of one object. It throws where there are none. */
export async function peekOne(context: Context, text: unknown): Promise<PeekResult> {
  const { session, signal, options } = context;
  const request = peekRequestOf(options);
  const typed = await context.locate(text);
  const store = await session.stores.of(typed);
  const { objects } = await objectsAt(store, typed, { glob: false, hdu: true, signal });
  const [named = { location: typed }] = await Array.fromAsync(objects);
  try {
    return await peekNamed(context, named, request, "");
  } catch (error) {
    if (!isFailure(error, "not-found") || !isGlob(named.location)) throw error;
    const advice = `${error.detail} To take it as a glob, set the option glob to true.`;
    throw new Failure(error.kind, error.message, advice, error.hint);
  }
}

/** The headers of each object that some locations name. A failure is in that object's place. */
export async function peekMany(
  context: Context,
  texts: unknown,
): Promise<(PeekResult | PeekFailure)[]> {
  const { session, signal, options } = context;
  const request = peekRequestOf(options);
  const locations = await context.locateAll(texts);
  const { warn } = context;
  async function* all() {
    for (const location of locations) {
      const allowed = { glob: options.glob ?? true, hdu: true, warn, signal };
      yield* (await objectsAt(await session.stores.of(location), location, allowed)).objects;
    }
  }
  const peekOrFail = (named: Named) => {
    const lead = `${labelOf(named.location)}: `;
    return peekNamed(context, named, request, lead).catch((error) => {
      signal.throwIfAborted();
      const record = failedPeekRecord(uriOf(named.location), asFailure(error), LIBRARY_WORDING);
      warn({ text: lead + record.error });
      return record;
    });
  };
  return await Array.fromAsync(mapInOrder(all(), PEEKS_AT_ONCE, peekOrFail));
}

/** `lead` starts each warning about the object. */
async function peekNamed(
  { session, signal, warn }: Context,
  { location, hdu, tableFields }: Named,
  common: PeekRequest,
  lead: string,
): Promise<PeekResult> {
  const request = { ...common, hdu: hdu ?? common.hdu, tableFields };
  const { result } = await session.peek(location, request, { signal });
  const { failure } = result;
  if (failure && result.headers.length === 0) throw failure;
  const record = toPlain(peekRecord(uriOf(location), result, LIBRARY_WORDING));
  const ignored = ignoredOptions(request, result)
    .map(({ option, reason }) => `${option} is ignored, as ${reason}.`);
  for (const text of [...ignored, ...record.warnings, ...record.omitted]) {
    warn({ text: lead + text });
  }
  if (failure) warn({ text: lead + failure.oneLine, hint: failure.hint });
  return record as PeekResult;
}
