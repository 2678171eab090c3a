import { MAX_DEPTH, MAX_NODES, tooDeep, tooManyNodes } from "../../base/limits.ts";
import type { Value } from "../../base/value.ts";
import { JsonError, type Token } from "./tokens.ts";

interface Open {
  value: Value[] | Map<string, Value>;
  /** The key whose value comes next. */
  key: string;
  count: number;
}

const GEOJSON_KEYS = new Set(
  "bbox crs geometry geometries coordinates properties features extent".split(" "),
);

type Expected =
  | "a value"
  | "a value or ]"
  | "a key"
  | "a key or }"
  | "a colon"
  | "a comma or an end";

/**
 * Checks JSON's grammar token by token, and keeps the first record: the first value, or the first
 * item of an array. Its nested values are left empty unless `keepsAll`, so memory stays small.
 */
export class Outline {
  /** The first top-level value, as far as it is kept. */
  first?: Value;
  /** Top-level values begun. */
  values = 0;
  /** Items or keys begun in the first value. */
  items = 0;
  #open: Open[] = [];
  #expected: Expected = "a value";
  #kept = 0;

  /** `keepsGeoJson` keeps whatever GeoJSON and STAC have their place and time in. */
  constructor(private readonly keepsAll: boolean, private readonly keepsGeoJson = false) {}

  /** Whether the text so far ends between top-level values. */
  get isClosed(): boolean {
    return this.#open.length === 0;
  }

  /** Takes the next token, or throws if it cannot come here. */
  take(token: Token): void {
    const { mark } = token;
    const expected = this.#expected;
    const parent = this.#open.at(-1);
    const closer = parent?.value instanceof Map ? "}" : "]";
    if (parent && mark === closer && /\]|\}|end/.test(expected)) {
      this.#open.pop();
      this.#afterValue();
    } else if (mark === "," && expected === "a comma or an end") {
      this.#expected = closer === "}" ? "a key" : "a value";
    } else if (mark === ":" && expected === "a colon") this.#expected = "a value";
    else if (
      parent && mark === undefined && typeof token.value === "string" &&
      expected.startsWith("a key")
    ) {
      parent.key = token.value;
      if (this.#keeps()) this.#keep(parent, null);
      this.#expected = "a colon";
    } else if (expected.startsWith("a value") && (!mark || mark === "{" || mark === "[")) {
      this.#begin(mark === undefined ? token.value : mark === "{" ? new Map() : []);
    } else throw new JsonError(`${expected} should come here`, token.offset);
  }

  #begin(value: Value): void {
    const parent = this.#open.at(-1);
    if (!parent && this.values++ === 0) this.first = value;
    if (parent && this.#keeps()) this.#keep(parent, value);
    if (parent) parent.count++;
    if (this.#open.length === 1 && this.values === 1) this.items++;
    if (value === null || typeof value !== "object") return this.#afterValue();
    if (this.#open.push({ value, key: "", count: 0 }) > MAX_DEPTH) throw tooDeep("The document");
    this.#expected = value instanceof Map ? "a key or }" : "a value or ]";
  }

  #keeps(): boolean {
    const [root] = this.#open;
    if (!root || this.values > 1) return false;
    if (this.keepsAll) return true;
    if (root.value instanceof Map) {
      return this.#open.length === 1 || (this.keepsGeoJson && GEOJSON_KEYS.has(root.key));
    }
    return this.#open.length === 1
      ? root.count === 0
      : this.#open.length === 2 && root.count === 1 &&
        this.#open[1]?.value instanceof Map;
  }

  #keep(parent: Open, value: Value): void {
    if (parent.value instanceof Map) parent.value.set(parent.key, value);
    else parent.value.push(value);
    // A key is kept twice: when it is seen, and with its value.
    if (++this.#kept > 2 * MAX_NODES) throw tooManyNodes("The document");
  }

  #afterValue(): void {
    this.#expected = this.isClosed ? "a value" : "a comma or an end";
  }
}
