/**
 * Puts an object into a command. Whoever can write to a bucket chooses its keys, so no key may
 * become an option, a path outside the current folder, or the name of a file that exists.
 * @module
 */
import { Failure } from "../../base/failure.ts";
import { lastNameOf } from "../../store/location.ts";

/** The values of a command's placeholders. */
export interface HandedObject {
  url: string;
  uri: string;
  name: string;
  /** What the URL's host needs in order to give the object, for a program that takes headers. */
  headers?: Record<string, string>;
}

/** A program and its arguments, which no shell ever sees. */
export interface Launch {
  command: string[];
  stdin?: string;
  /** Set where its stdin is the object's bytes. */
  readsObject?: boolean;
  /**
   * Set where it ignores SIGPIPE. Only then can its stderr be read, since that pipe breaks when the
   * browser ends, and would end any other program at its next warning.
   */
  ignoresSigpipe?: boolean;
  /** Set where it may write a file that is named after the object. */
  createsFile?: boolean;
  /** The file that it downloads the object to, whose size shows how far it is. */
  savesTo?: string;
}

/** A key's last name, made fit to be the name of a file in the current folder. */
export function fileNameOf(key: string): string {
  const name = lastNameOf(key).replace(/[\p{Cc}\p{Bidi_Control}]/gu, "_");
  // Programs take a leading - @ + < or | as an order, a dot hides a file, and a last | is a pipe.
  return name.replace(/^[^\p{L}\p{N}_]|^$/u, "_$&").replace(/\|$/, "_");
}

/** A command with its placeholders filled in. What is put in is never searched for further ones. */
export function launchOf(template: string[], object: HandedObject): Launch {
  const filled = (word: string) =>
    word.replace(/\{(url|uri|name)\}/g, (_, field: "url" | "uri" | "name") => object[field]);
  const named = template.filter((word) => word.includes("{name}"));
  for (const word of named) {
    // The path may follow an option in the same word, as in --output={name} or -o{name}.
    newFilePath(filled(word.replace(/^(--?[\w-]+=|-\w)/, "")));
  }
  return { command: template.map(filled), createsFile: named.length > 0 };
}

/** Gives the path back, or fails if something has that name already. */
export function newFilePath(path: string): string {
  try {
    Deno.lstatSync(path);
  } catch {
    return path;
  }
  throw new Failure("usage", `${path} exists already`, "Nothing is overwritten, so move it first.");
}
