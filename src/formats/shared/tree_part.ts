import { childrenOf, isScalar, type Value } from "../../base/value.ts";
import type { FieldValue, KeywordMatch, Part } from "../part.ts";
import { cardsOfMetadata } from "./observation/cards.ts";
import { modelIn, observationOf, positionOf } from "./observation/data_model.ts";
import { fieldsFrom, observationIn } from "./observation/mod.ts";
import { pointingIn } from "./observation/pointing.ts";

/** What the common fields come from, in a format that has no conventions of its own for them. */
export interface FieldSources {
  /** It may hold FITS's keywords, ACDD's times, or Roman's data model. */
  metadata?: ReadonlyMap<string, Value>;
  rows?: FieldValue;
  names(): FieldValue;
}

/** The common fields of a table, of a file of arrays, or of a document. */
export function fieldsOfMetadata(
  { metadata = new Map(), rows, names }: FieldSources,
): Pick<Part, "field" | "timeBounds"> {
  return fieldsFrom({
    observation() {
      const model = modelIn(metadata);
      return model ? observationOf(model) : observationIn([cardsOfMetadata(metadata)]);
    },
    position() {
      const model = modelIn(metadata);
      return model ? positionOf(model) : pointingIn(cardsOfMetadata(metadata));
    },
    rows: () => rows,
    names,
  });
}

/** A tree's leaves under their dotted paths. A list of single values, such as a shape, is one leaf. */
export function* leavesOf(tree: Value | undefined, lead = ""): Generator<KeywordMatch> {
  for (const [key, value] of childrenOf(tree ?? null)) {
    const isLeaf = isScalar(value) || (Array.isArray(value) ? value.every(isScalar) : !value.size);
    if (isLeaf) yield { name: lead + key, value };
    else yield* leavesOf(value, `${lead}${key}.`);
  }
}
