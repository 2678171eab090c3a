/**
 * A folder that refuses its listing says nothing of whether its files are gone. So an update asks for
 * each file that the earlier index had there, by its name.
 * @module
 */
import { type Candidate, candidateAt, type NameChoice } from "../../scan/select/candidate.ts";
import { globOf, type Input } from "../../scan/select/input.ts";
import { FileRules, type FormatChoice } from "../../scan/select/rules.ts";
import type { Location } from "../../store/location.ts";
import { bareEntry, compareUris } from "../../store/store.ts";
import type { EarlierIndex } from "./earlier_index.ts";

/** The listed candidates, and in their order the earlier index's files in the folders that were closed. */
export async function* withFilesOfClosedFolders(
  listed: AsyncIterable<Candidate>,
  closed: Location[],
  earlier: EarlierIndex,
  choose: (key: string) => NameChoice | undefined,
): AsyncGenerator<Candidate> {
  let known = 0;
  /** The last comes first. */
  let waiting: Candidate[] = [];
  // A listing reports a folder before it gives any later key.
  const takeNewFolders = async () => {
    for (let folder; (folder = closed[known]); known++) {
      const parent = folder;
      const files = (await earlier.keysBelow(parent)).flatMap((key) => {
        const choice = choose(key);
        const file = {
          ...candidateAt({ ...parent, key }),
          listed: bareEntry(key, key.endsWith("/")),
        };
        return choice ? [{ ...file, ...choice }] : [];
      });
      waiting = waiting.concat(files).sort((a, b) => compareUris(b.uri, a.uri));
    }
  };
  for await (const candidate of listed) {
    if (known < closed.length) await takeNewFolders();
    for (let next; (next = waiting.at(-1)) && compareUris(next.uri, candidate.uri) <= 0;) {
      waiting.pop();
      if (next.uri !== candidate.uri) yield next;
    }
    yield candidate;
  }
  await takeNewFolders();
  yield* waiting.reverse();
}

/** How some inputs would have chosen a file, had its folder been listed. */
export async function chooserFor(
  inputs: Input[],
  formats: FormatChoice,
): Promise<(key: string) => NameChoice | undefined> {
  const globs = await Promise.all(inputs.map(globOf));
  const choosers = (globs.length > 0 ? globs : [undefined]).map((glob) => {
    const rules = new FileRules(formats, glob);
    return (key: string) =>
      !glob || glob.matches(key.replace(/\/$/, ""))
        ? rules.choose(key, { isMatch: !!glob })
        : undefined;
  });
  return (key) => choosers.values().map((choose) => choose(key)).find(Boolean);
}
