/**
 * Reads the arrays that a WCS's transform needs. Those of its inverse are left where they are.
 * @module
 */
import { Failure } from "../../../base/failure.ts";
import { grouped } from "../../../base/units.ts";
import { listAt, numberAt, type Value } from "../../../base/value.ts";
import { CoverageUnknown, resultOrReason } from "../../../sky/footprint.ts";
import { ByteLimitReached, type ByteSource } from "../../../store/byte_source.ts";
import { dataOf, numbersOf } from "../blocks/decode.ts";
import { fetchBlocks } from "../blocks/locate.ts";
import { MAX_COEFFICIENTS } from "../ndarray.ts";
import type { WholeTree } from "../tree.ts";
import type { Coefficients } from "./find.ts";
import { recipeAt } from "./mod.ts";

/** The most arrays in one WCS. */
const MAX_ARRAYS = 128;

/** The coefficients of the WCS at a pointer. A fault of the network is thrown, so that a scan tries again. */
export async function readCoefficients(
  source: ByteSource,
  tree: WholeTree,
  pointer: string,
): Promise<Coefficients> {
  const arrays = new Map<string, Value>();
  // A dry run shows which arrays count, and spares their requests where it fails.
  const recipe = resultOrReason(() =>
    recipeAt(tree, pointer, (own, array) => {
      const shape = listAt(array, "shape").map(Number);
      const count = shape.reduce((product, length) => product * length, 1);
      if (
        !(count >= 0 && count <= MAX_COEFFICIENTS && Number.isInteger(count)) || shape.length > 2
      ) {
        throw new CoverageUnknown(
          `its WCS has an array of over ${grouped(MAX_COEFFICIENTS)} numbers, or two axes`,
        );
      }
      if (arrays.set(own, array).size > MAX_ARRAYS) {
        throw new CoverageUnknown(`its WCS has over ${MAX_ARRAYS} arrays`);
      }
      return tree.inline?.get(own) ?? new Array(count).fill(0);
    })
  );
  if (typeof recipe === "string") return recipe;
  const stored = [...arrays].filter(([own]) => !tree.inline?.has(own));
  const numbers = stored.map(([, array]) => numberAt(array, "source") ?? -1);
  if (numbers.some((number) => number < 0)) return "its WCS's coefficients lie in another file";
  const coefficients = new Map([...tree.inline ?? []].filter(([own]) => arrays.has(own)));
  if (stored.length === 0) return coefficients;
  try {
    const blocks = await fetchBlocks(source, tree.end, new Set(numbers));
    for (const [at, [own, array]] of stored.entries()) {
      const block = blocks.get(numbers[at] ?? -1);
      coefficients.set(own, block ? numbersOf(array, await dataOf(block)) : []);
    }
    return coefficients;
  } catch (error) {
    const lead = "its WCS's coefficients cannot be read";
    if (error instanceof ByteLimitReached) return `${lead} within the limit on bytes`;
    if (!(error instanceof Failure) || error.kind === "network" || error.kind === "changed") {
      throw error;
    }
    return `${lead} (${
      (error.kind === "corrupt" ? error.detail : error.message).replace(/\.$/, "")
    })`;
  }
}
