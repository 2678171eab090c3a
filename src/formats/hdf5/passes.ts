import { datasetSlice, datasetValue } from "./contents.ts";
import { LazyFile } from "./lazy_file.ts";
import { Hdf5Error, Hdf5Library } from "./library.ts";
import type { Outcome, Pass, PassResult } from "./messages.ts";
import { outcomeAt } from "./objects.ts";

/** Loads HDF5, and gives the function that makes a pass over a file. */
export async function startPasses(): Promise<(pass: Pass) => PassResult> {
  const library = await Hdf5Library.load();
  const files = new Map<number, LazyFile>();
  return (pass) => {
    const file = files.get(pass.file) ?? new LazyFile(library, pass.size, pass.base, pass.isLive);
    files.set(pass.file, file);
    for (const [index, page] of pass.pages) file.pages.set(index, page);
    file.wanted = { missing: [], guesses: [] };
    const result: PassResult = { outcomes: new Map(), ...file.wanted };
    try {
      for (const number of pass.closed) {
        files.get(number)?.close();
        files.get(number)?.pages.clear();
        files.delete(number);
      }
      for (const path of pass.paths) {
        let outcome = attempt(library, file, path, pass);
        if (outcome?.fault || outcome?.object?.unreadable.size) {
          // An earlier read that lacked bytes may have left HDF5's cache inconsistent, so reopen.
          file.close();
          outcome = attempt(library, file, path, pass);
        }
        if (outcome) result.outcomes.set(path, outcome);
      }
    } catch (error) {
      if (!(error instanceof Hdf5Error)) {
        return { ...result, failure: "HDF5 crashed", hasCrashed: true };
      }
      if (result.missing.length === 0) result.failure = error.message;
    }
    return result;
  };
}

/** Undefined where bytes are missing. It throws where the file does not open. */
function attempt(
  library: Hdf5Library,
  file: LazyFile,
  path: string,
  { wantsValues, slices }: Pass,
): Outcome | undefined {
  const { id } = file;
  const missed = file.wanted.missing.length;
  try {
    const slice = slices?.get(path);
    if (slice) return { numbers: datasetSlice(library, id, slice) };
    return wantsValues ? { value: datasetValue(library, id, path) } : outcomeAt(library, id, path);
  } catch (error) {
    if (!(error instanceof Hdf5Error)) throw error;
    return file.wanted.missing.length > missed ? undefined : { fault: error.message };
  }
}
