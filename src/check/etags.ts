/**
 * AWS promises that some ETags are MD5s. Another store's may only look like them, so there a tag that does
 * not fit is damage only once some other object's has fitted.
 * @module
 */
import type { Note } from "../base/hint.ts";
import { counted } from "../base/units.ts";
import type { CheckedFile } from "./file.ts";

/** The files in their order, with their tags judged. They wait from the first whose tag is in doubt. */
export async function* withTagsJudged(
  files: AsyncIterable<CheckedFile>,
  onNote: (note: Note) => void,
): AsyncGenerator<CheckedFile> {
  const proven = new Set<string>();
  const bucketOf = ({ candidate }: CheckedFile) => candidate.location.bucket;
  const isInDoubt = (file: CheckedFile) => file.fitsTag === false && !proven.has(bucketOf(file));
  const judged = (file: CheckedFile) => {
    if (file.fitsTag !== undefined && !isInDoubt(file)) {
      file.findings.addChecksum("etag", file.fitsTag, "Its MD5 is not the one in its ETag.");
    }
    return file;
  };
  const waiting: CheckedFile[] = [];
  for await (const file of files) {
    if (file.fitsTag) proven.add(bucketOf(file));
    waiting.push(file);
    while (waiting[0] && !isInDoubt(waiting[0])) yield judged(waiting.shift() as CheckedFile);
  }
  const [first, ...others] = waiting.filter(isInDoubt);
  if (first && others.length === 0) {
    onNote({
      text: `The ETag of ${first.candidate.uri} looks like an MD5, but is not that of its bytes. ` +
        "Either it is damaged, or this store's ETags are something else. Checking a second object with it would tell.",
    });
  } else if (first) {
    const text = `None of ${
      counted(others.length + 1, "ETag")
    } is its object's MD5, so this store's are not used.`;
    onNote({ text, level: "info" });
  }
  yield* waiting.map(judged);
}
