/**
 * How an index keeps a format's headers. What is stored has types of its own, in the format's
 * saved.ts, since every later release must read it whatever becomes of the types in memory. A change
 * to a stored type needs an entry in header_history.ts.
 * @module
 */
import type { Value } from "../base/value.ts";
import type { ReadOptions, ScanQuery } from "./options.ts";
import type { FinishedRead } from "./result.ts";

/** The options of a read for a scan. */
export type ScanReadOptions<Options> = Options & { query: ScanQuery };

/** Turns headers into plain data and back. */
export interface HeaderSaving<Header, Options = ReadOptions, Saved = unknown> {
  save(header: Header): Saved;
  /** The headers again. It may stop where the reader would have for this query. */
  load(
    whole: FinishedRead<Saved>,
    options: ScanReadOptions<Options>,
  ): FinishedRead<Header> | Promise<FinishedRead<Header>>;
  /**
   * What the reader would have found for a query, given what was loaded. Without this method, the
   * two are the same.
   */
  narrow?(whole: FinishedRead<Header>, options: ScanReadOptions<Options>): FinishedRead<Header>;
}

/** Turns data in memory into their stored type, and back. */
export interface Conversion<InMemory, Saved> {
  save(data: InMemory): Saved;
  load(saved: Saved): InMemory;
}

/** The saving of headers that are converted one by one. */
export function savingBy<Header, Saved>(
  { save, load }: Conversion<Header, Saved>,
  narrow?: HeaderSaving<Header>["narrow"],
): HeaderSaving<Header, ReadOptions, Saved> {
  return { save, load: (whole) => ({ ...whole, headers: whole.headers.map(load) }), narrow };
}

/** A type in which no field is optional, so that one which is renamed cannot pass for left out. */
type Complete<T> = T extends Value ? T
  : T extends Map<string, infer Item> ? Map<string, Complete<Item>>
  : { [Key in keyof T]-?: Complete<T[Key]> };

type AreSame<A, B> = [Complete<A>, Complete<B>] extends [Complete<B>, Complete<A>] ? true : false;

/**
 * The conversion of data that are stored as they are. It fails the type check once the two types
 * differ in any field, and a real conversion must then take its place.
 */
export function asItIs<InMemory, Saved>(
  ..._typesDiffer: AreSame<InMemory, Saved> extends true ? [] : [never]
): Conversion<InMemory, Saved> {
  return {
    save: (data) => data as unknown as Saved,
    load: (saved) => saved as unknown as InMemory,
  };
}
