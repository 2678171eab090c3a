import { beyondReader, type Failure, Truncated } from "./failure.ts";
import { byteSize, grouped, MIB } from "./units.ts";

/** The deepest nesting that a tree or schema may have. */
export const MAX_DEPTH = 1000;

/** The most nodes that a tree may have, with its aliases expanded. */
export const MAX_NODES = 5_000_000;

/** The most columns that a text table may have. */
export const MAX_COLUMNS = 100_000;

/** The failure for more than {@link MAX_COLUMNS}. */
export function tooManyColumns(what: string): Failure {
  return beyondReader(`${what} has more than the limit of ${grouped(MAX_COLUMNS)} columns.`);
}

/** The most bytes in one header, tree or footer. A larger `maxBytes` raises it. */
export function headerLimit({ maxBytes = 0 }: { maxBytes?: number }, usual = 64 * MIB): number {
  return Math.max(usual, maxBytes);
}

/** The failure for a header, tree or footer over {@link headerLimit}. */
export function tooLarge(what: string, limit: number): Failure {
  return beyondReader(
    `${what} is over the limit of ${byteSize(limit)}.`,
    { kind: "raise-size-limit" },
  );
}

/** The failure for nesting beyond {@link MAX_DEPTH}. */
export function tooDeep(what: string): Failure {
  return beyondReader(`${what} is nested deeper than the limit of ${grouped(MAX_DEPTH)} levels.`);
}

/** The failure for more than {@link MAX_NODES}. */
export function tooManyNodes(what: string): Failure {
  return beyondReader(`${what} has more than the limit of ${grouped(MAX_NODES)} nodes.`);
}

/** The failure for an object that ends at byte `size`, in the middle of `what`. */
export function truncated(what: string, size: number): Failure {
  return new Truncated(
    `${what}, but the object ends at byte ${grouped(size)}. Was the upload cut short?`,
  );
}
