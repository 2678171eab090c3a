import type { Scalar } from "../../base/value.ts";
import type { InTable } from "../../quicklook/live_entries.ts";
import type { NamedFile } from "../../scan/select/candidate.ts";
import type { Hit } from "../../sky/footprint.ts";
import { type Location, parseLocation } from "../../store/location.ts";

const NO_VALUES = new Map<string, Scalar>();

/** A file of an index. Few filters look at its location, so that is parsed only on demand. */
export class IndexedFile implements NamedFile {
  readonly inTable?: InTable;

  constructor(readonly uri: string, partition?: InTable["partition"], readonly hits?: Hit[]) {
    this.inTable = partition && { partition };
  }

  /** A file whose cells already hold its partition's values. */
  static ofCells(uri: string): IndexedFile {
    return new IndexedFile(uri, NO_VALUES);
  }

  get location(): Location {
    return parseLocation(this.uri);
  }
}
