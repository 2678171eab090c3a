/**
 * Rewrites of the bundle, which together halve the time to start. The tests run on the
 * rewritten bundle as well as on the source, to hold that they change nothing else.
 * @module
 */

/** A change to a bundle's scripts. */
export interface Rewrite {
  /** What it looks for, to name in the error when that is gone. */
  target: string;
  apply(code: string): string;
}

const load = (module: string) => `globalThis.process.getBuiltinModule("node:${module}")`;

/** Replaces an import from one of Node's modules. `binding` captures the name that it defines. */
function replaceImport(module: string, binding: RegExp, value: string): Rewrite {
  const pattern = new RegExp(`\\bimport ?${binding.source} ?from ?"node:${module}"`, "g");
  return {
    target: `the import of node:${module}`,
    apply: (code) => code.replace(pattern, (_, name) => `var ${name}=${value}`),
  };
}

/**
 * Deno takes 10 to 40 ms to load each of Node's modules. The argument parser and the bundler's own
 * helpers import six at once, and a command that runs needs none, so each is loaded on first use.
 */
export const DEFER_NODE_MODULES: Rewrite[] = [
  ...["child_process", "fs", "path", "process"].map((module) =>
    replaceImport(
      module,
      / ([\w$]+) /,
      `new Proxy({},{get:(_,key)=>${load(module)}[key],` +
        `set:(_,key,value)=>Reflect.set(${load(module)},key,value)})`,
    )
  ),
  replaceImport(
    "util",
    /\{stripVTControlCharacters as ([\w$]+)\}/,
    `text=>${load("util")}.stripVTControlCharacters(text)`,
  ),
  replaceImport(
    "module",
    /\{createRequire as ([\w$]+)\}/,
    `url=>id=>${load("module")}.createRequire(url)(id)`,
  ),
];

/** All that the argument parser uses of the EventEmitter that it extends. */
class Emitter {
  #listeners = new Map<string, ((...args: unknown[]) => void)[]>();

  on(name: string, listener: (...args: unknown[]) => void): this {
    this.#listeners.set(name, [...this.#listeners.get(name) ?? [], listener]);
    return this;
  }

  emit(name: string, ...args: unknown[]): void {
    for (const listener of this.#listeners.get(name) ?? []) listener.apply(this, args);
  }

  listenerCount(name: string): number {
    return this.#listeners.get(name)?.length ?? 0;
  }
}

const EMITTER_IMPORT = replaceImport("events", /\{EventEmitter as ([\w$]+)\}/, String(Emitter));

/** A base class cannot be loaded on first use, and the first of Node's modules is the slowest. */
export const REPLACE_EMITTER: Rewrite = {
  target: "the argument parser's EventEmitter",
  apply: (code) => code.includes('"commander.unknownOption"') ? EMITTER_IMPORT.apply(code) : code,
};

/**
 * Before it runs anything, `deno run` reads and parses each module that an `import()` names in plain
 * text, HDF5's 5 MB included. `deno compile` needs to see them, so this is not for the binary.
 */
export const HIDE_LAZY_IMPORTS: Rewrite = {
  target: "the lazy imports",
  apply: (code) => code.replace(/\bimport\(("\.\/[\w.-]+\.js")\)/g, "import(String($1))"),
};

/**
 * HDF5 comes as 3.5 MB of WebAssembly in a text literal, which takes 140 ms to parse and decode.
 * This writes it to `file` in `folder`, and puts a read of that file in its place.
 */
export function extractWasm(folder: string, file: string): Rewrite {
  return { target: "HDF5's WebAssembly", apply: (code) => withoutWasm(code, folder, file) };
}

function withoutWasm(code: string, folder: string, file: string): string {
  const start = code.indexOf("(`\\0asm");
  if (start < 0 || code.length < 1e6) return code;
  let end = start + 2;
  while (code[end] !== "`") end += code[end] === "\\" ? 2 : 1;
  const text: string = new Function(`return ${code.slice(start + 1, end + 1)}`)();
  const bytes = Uint8Array.from(text, (character) => character.charCodeAt(0));
  if (!WebAssembly.validate(bytes)) throw new Error("HDF5's WebAssembly is embedded in a new way.");
  Deno.writeFileSync(`${folder}/${file}`, bytes);
  const read = `Deno.readFileSync(new URL("./${file}",import.meta.url))`;
  return code.slice(0, start).replace(/[\w$]+$/, read) + code.slice(end + 2);
}

/** Rewrites each script of a bundle. It fails if a rewrite finds nothing to change. */
export async function rewrite(folder: string, rewrites: Rewrite[]): Promise<void> {
  const unmatched = new Set(rewrites);
  for (const { name } of [...Deno.readDirSync(folder)]) {
    const path = `${folder}/${name}`;
    let code = await Deno.readTextFile(path);
    for (const each of rewrites) {
      const changed = each.apply(code);
      if (changed !== code) unmatched.delete(each);
      code = changed;
    }
    await Deno.writeTextFile(path, code);
  }
  if (unmatched.size > 0) throw noLongerMatches([...unmatched].map(({ target }) => target));
}

/** The error for a bundle in which some things to rewrite were not found. */
export function noLongerMatches(targets: string[]): Error {
  return new Error(
    `The bundle no longer has ${
      targets.join(", or ")
    } in the expected form, so the program would ` +
      "start more slowly. Update or remove the rewrite in scripts/release/.",
  );
}
