import { shorten } from "../../../base/section.ts";
import { childPointer, listAt, textAt, type Value, valueAt } from "../../../base/value.ts";
import { CoverageUnknown } from "../../../sky/footprint.ts";
import type { Tree } from "../tree.ts";

/** The units that a parameter may have. Any other would call for a conversion. */
const PLAIN_UNIT = /^(deg|pix(el)?|deg pix(el)?-1|)$/;

/** Gives the numbers of the array at a pointer. */
export type ArraySource = (pointer: string, array: Value) => number[];

/** A place in a WCS's tree. What it cannot give, it throws {@link CoverageUnknown} for. */
export class WcsNode {
  constructor(
    readonly value: Value,
    private readonly pointer: string,
    private readonly context: { tags: Tree["tags"]; arrayAt: ArraySource },
  ) {}

  /** The name in its tag, without the version. */
  get type(): string {
    return /([^/:]*?)(-[\d.]+\w*)?$/.exec(this.context.tags.get(this.pointer) ?? "")?.[1] ?? "";
  }

  at(key: string): WcsNode {
    const value = valueAt(this.value, key) ?? null;
    return new WcsNode(value, childPointer(this.pointer, key), this.context);
  }

  has(key: string): boolean {
    return (valueAt(this.value, key) ?? null) !== null;
  }

  items(key: string): WcsNode[] {
    const list = this.at(key);
    return listAt(list.value).map((_, index) => list.at(String(index)));
  }

  text(key: string): string {
    return textAt(this.value, key) ?? "";
  }

  /** A parameter that is one number. */
  number(key: string, fallback?: number): number {
    const [number = fallback, ...more] = this.has(key) ? this.numbers(key) : [];
    if (number === undefined || more.length > 0) throw this.fault(`has no number for ${key}`);
    return number;
  }

  /** A parameter's numbers, row by row, whether it is a number, a list, an array or a quantity. */
  numbers(key: string, count?: number): number[] {
    let node = this.at(key);
    if (node.type === "quantity") {
      const unit = node.text("unit");
      if (!PLAIN_UNIT.test(unit)) throw this.fault(`has its ${key} in ${shorten(unit, 30)}`);
      node = node.at("value");
    }
    const items = node.type === "ndarray"
      ? this.context.arrayAt(node.pointer, node.value)
      : [node.value].flat(2);
    const isSound = items.every((item) => typeof item === "number");
    if (isSound && items.length === (count ?? items.length)) return items;
    throw this.fault(`lacks the numbers of its ${key}`);
  }

  /** The lengths of a parameter's axes. */
  shape(key: string): number[] {
    const node = this.at(key).type === "quantity" ? this.at(key).at("value") : this.at(key);
    if (node.type === "ndarray") return listAt(node.value, "shape").map(Number);
    const rows = listAt(node.value);
    return Array.isArray(rows[0]) ? [rows.length, rows[0].length] : [rows.length];
  }

  /** What is wrong with this transform. `what` follows its name. */
  fault(what: string): CoverageUnknown {
    return new CoverageUnknown(
      `its WCS's transform ${shorten(this.type || "with no tag", 40)} ${what}`,
    );
  }
}
