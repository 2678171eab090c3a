import type { H5Module } from "./h5_types.ts";

/** HDF5 reported an error, or asked for bytes that are not here. */
export class Hdf5Error extends Error {}

/** HDF5's own code, with its error stack kept off the screen and turned into exceptions. */
export class Hdf5Library {
  /** Set by a read that found its bytes missing. */
  hasMissed = false;

  private constructor(readonly h5: H5Module, private readonly printed: string[]) {}

  static async load(): Promise<Hdf5Library> {
    const printed: string[] = [];
    // The module binds these as it loads. This is a worker, so nothing else uses them.
    console.error = console.log = (line) => {
      if (printed.length < 200) printed.push(String(line));
    };
    return new Hdf5Library(await (await import("h5wasm")).ready, printed);
  }

  /** Makes one call. Its wrappers ignore most failures, so what HDF5 printed has to tell. */
  call<T>(work: (h5: H5Module) => T): T {
    this.printed.length = 0;
    this.hasMissed = false;
    let result: T;
    try {
      result = work(this.h5);
    } catch (error) {
      if (!(error instanceof Error) || error.constructor !== Error) throw error;
      throw new Hdf5Error(this.#cause() ?? error.message);
    }
    const cause = this.#cause();
    if (this.hasMissed || cause) throw new Hdf5Error(cause);
    return result;
  }

  /** The innermost message of the first stack. */
  #cause(): string | undefined {
    const second = this.printed.findIndex((line, at) => at > 0 && line.startsWith("HDF5-DIAG"));
    const messages = this.printed.slice(0, second < 0 ? undefined : second).flatMap((line) =>
      /^\s*#\d+: .*?\(\): (.*)/.exec(line)?.[1] ?? []
    );
    return messages.at(-1);
  }
}
