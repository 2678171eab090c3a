/** The type of some data after {@link toPlain}. */
export type Plain<T> = T extends string | number | bigint | boolean | null | undefined ? T
  : T extends ReadonlyMap<string, infer Item> ? { [key: string]: Plain<Item> }
  : T extends readonly (infer Item)[] ? Plain<Item>[]
  : { [Key in keyof T]: Plain<T[Key]> };

/**
 * Data as its JSON has it: Maps become objects, unset fields are left out, and NaN and the
 * infinities become strings. Bigints stay, so that no digit is lost.
 */
export function toPlain<T>(data: T): Plain<T> {
  return convert(data) as Plain<T>;
}

function convert(value: unknown): unknown {
  if (typeof value === "number") return Number.isFinite(value) ? value : String(value);
  if (typeof value !== "object" || value === null) return value ?? null;
  if (Array.isArray(value)) return value.map(convert);
  const fields = value instanceof Map ? [...value] : Object.entries(value);
  return Object.fromEntries(
    fields.filter(([, field]) => field !== undefined).map(([key, field]) => [key, convert(field)]),
  );
}
