import type { FieldValue } from "../../formats/part.ts";
import type { HeaderResult } from "../../quicklook/result.ts";
import type { StoredField } from "../values/fields.ts";

/** What a row needs to know of a file, beside its parts. */
export interface FileFacts
  extends Pick<HeaderResult, "failure" | "omissions" | "caveats" | "copiedFrom"> {
  /** The name of its format. */
  format: string;
  /** What a peek would warn of. */
  warnings?: string[];
  /** The keywords that say what it is. */
  summary: string[];
  field(name: StoredField): FieldValue;
}
