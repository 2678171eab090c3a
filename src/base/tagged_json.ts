/**
 * JSON that loses nothing of plain data. A Map, a bigint, and a number that JSON cannot write each
 * become an object with one key that starts with `$`.
 * @module
 */

/** Data in a form that `JSON.stringify` keeps whole. Fields that are unset are left out. */
export function tagged(data: unknown): unknown {
  if (typeof data === "bigint") return { $bigint: String(data) };
  if (typeof data === "number") {
    if (Object.is(data, -0)) return { $number: "-0" };
    return Number.isFinite(data) ? data : { $number: String(data) };
  }
  if (typeof data !== "object" || data === null) return data;
  if (Array.isArray(data)) return data.map(tagged);
  if (data instanceof Map) return { $map: Array.from(data, ([key, item]) => [key, tagged(item)]) };
  if (data.constructor !== Object) throw new Error(`A ${data.constructor.name} is not plain data`);
  const fields: Record<string, unknown> = {};
  for (const [key, field] of Object.entries(data)) fields[key] = tagged(field);
  return fields;
}

/** The data that {@link tagged} was given, from its parsed JSON, which it changes in place. */
export function untagged(json: unknown): unknown {
  if (typeof json !== "object" || json === null) return json;
  if (Array.isArray(json)) {
    for (let at = 0; at < json.length; at++) {
      if (typeof json[at] === "object") json[at] = untagged(json[at]);
    }
    return json;
  }
  if ("$map" in json) return new Map(untagged(json.$map) as [string, unknown][]);
  if ("$bigint" in json) return BigInt(String(json.$bigint));
  if ("$number" in json) return Number(json.$number);
  const fields = json as Record<string, unknown>;
  for (const key in fields) fields[key] = untagged(fields[key]);
  return fields;
}
