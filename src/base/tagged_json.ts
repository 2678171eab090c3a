/**
 * JSON that loses nothing of plain data. A Map, a bigint, and a number that JSON cannot write each
 * become an object with one key that starts with `$`. So does a long list of texts, if some of them
 * are to be kept in a table that many documents share.
 * @module
 */

const MIN_SHARED_LIST = 8;

/** Gives each text's place in a shared table, or the text itself if it has none. */
export type Share = (texts: string[]) => (string | number)[];

/** Data in a form that `JSON.stringify` keeps whole. Fields that are unset are left out. */
export function tagged(data: unknown, share?: Share): unknown {
  if (typeof data === "bigint") return { $bigint: String(data) };
  if (typeof data === "number") {
    if (Object.is(data, -0)) return { $number: "-0" };
    return Number.isFinite(data) ? data : { $number: String(data) };
  }
  if (typeof data !== "object" || data === null) return data;
  if (Array.isArray(data)) {
    const isTexts = data.length >= MIN_SHARED_LIST &&
      data.every((item) => typeof item === "string");
    return share && isTexts
      ? { $texts: share(data as string[]) }
      : data.map((item) => tagged(item, share));
  }
  if (data instanceof Map) {
    return { $map: Array.from(data, ([key, item]) => [key, tagged(item, share)]) };
  }
  if (data.constructor !== Object) throw new Error(`A ${data.constructor.name} is not plain data`);
  const fields: Record<string, unknown> = {};
  for (const [key, field] of Object.entries(data)) fields[key] = tagged(field, share);
  return fields;
}

/** The data that {@link tagged} was given, from its parsed JSON, which it changes in place. */
export function untagged(json: unknown, shared: string[] = []): unknown {
  if (typeof json !== "object" || json === null) return json;
  if (Array.isArray(json)) {
    for (let at = 0; at < json.length; at++) json[at] = untagged(json[at], shared);
    return json;
  }
  if ("$texts" in json) {
    const texts = json.$texts as (string | number)[];
    return texts.map((text) => typeof text === "number" ? shared[text] : text);
  }
  if ("$map" in json) return new Map(untagged(json.$map, shared) as [string, unknown][]);
  if ("$bigint" in json) return BigInt(String(json.$bigint));
  if ("$number" in json) return Number(json.$number);
  const fields = json as Record<string, unknown>;
  for (const key in fields) fields[key] = untagged(fields[key], shared);
  return fields;
}
