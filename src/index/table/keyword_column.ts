import { toPlain } from "../../base/plain.ts";
import { isScalar, type Value } from "../../base/value.ts";
import type { ColumnType, TableValue } from "./rows.ts";

/** The types that a keyword's column may have. It takes the first that holds every value. */
const CONVERTERS = new Map<ColumnType, (value: NonNullable<Value>) => TableValue | undefined>([
  ["logical", (value) => typeof value === "boolean" ? value : undefined],
  // A whole number is a double too, so that each shard of an index comes to the same type.
  ["double", (value) => typeof value === "number" ? value : undefined],
  ["int64", asInt64],
  ["text", asText],
]);

/** Every type that a keyword's column may turn out to have. */
export const KEYWORD_TYPES: ColumnType[] = [...CONVERTERS.keys()];

/** Finds the type and the unit of a keyword's column, which are known only after its last value. */
export class KeywordColumn {
  readonly #possible = new Set(KEYWORD_TYPES);
  readonly #kinds = new Set<string>();
  readonly #units = new Set<string | undefined>();

  constructor(readonly keyword: string) {}

  /** A column with no value is text, to which any reader can cast another shard's. */
  get type(): ColumnType {
    return this.#kinds.size === 0 ? "text" : this.#possible.values().next().value ?? "text";
  }

  /** The unit of a column of numbers, if every value has the same. */
  get unit(): string | undefined {
    const [unit] = this.#units;
    return this.#units.size === 1 && ["double", "int64"].includes(this.type) ? unit : undefined;
  }

  /** Whether values of several kinds have made it text. */
  get isMixed(): boolean {
    return this.type === "text" && this.#kinds.size > 1;
  }

  /** Takes a value, and gives it in each of {@link KEYWORD_TYPES}, or null for a type that is ruled out. */
  take(value: Value, unit: string | undefined): TableValue[] {
    if (value !== null) {
      this.#kinds.add(typeof value);
      if (this.#units.size < 2) this.#units.add(unit);
    }
    return KEYWORD_TYPES.map((type) => {
      if (value === null || !this.#possible.has(type)) return null;
      const converted = CONVERTERS.get(type)?.(value);
      if (converted === undefined) this.#possible.delete(type);
      return converted ?? null;
    });
  }
}

function asInt64(value: Value): bigint | undefined {
  if (typeof value === "number") return Number.isSafeInteger(value) ? BigInt(value) : undefined;
  return typeof value === "bigint" && BigInt.asIntN(64, value) === value ? value : undefined;
}

/** A list or a mapping becomes JSON. */
function asText(value: Value): string {
  if (isScalar(value)) return String(value);
  return JSON.stringify(toPlain(value), (_, item) => typeof item === "bigint" ? `${item}` : item);
}
