import { invalidValue } from "../../base/failure.ts";

const MAX_SHARDS = 100_000;

/** One of `count` shares of the files. `number` counts from 1. */
export interface Shard {
  number: number;
  count: number;
}

/** Reads `3/8`. `origin` is what the caller calls it, for the error. */
export function parseShard(text: string, origin: string): Shard {
  const [, number = 0, count = 0] = /^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(text)?.map(Number) ?? [];
  if (number >= 1 && number <= count && count <= MAX_SHARDS) return { number, count };
  throw invalidValue(origin, text, "I/N, such as 3/8, where I counts from 1 to N");
}

/** A shard as it is typed. */
export function shardText({ number, count }: Shard): string {
  return `${number}/${count}`;
}

/** A test for the URIs of a shard. Stored shards rest on this hash, so it can never change. */
export async function shardTest(shard: Shard | undefined): Promise<(uri: string) => boolean> {
  if (!shard) return () => true;
  const { crc32 } = await import("node:zlib");
  return (uri) => crc32(uri) % shard.count === shard.number - 1;
}
