import { beyondReader } from "../../base/failure.ts";
import { MIB } from "../../base/units.ts";
import { type ByteSource, memorySource, readRange, windowOf } from "../../store/byte_source.ts";
import type { Member } from "../capabilities.ts";
import { isHiddenMember, looseNameTest, memberNamed } from "../shared/archive.ts";
import { type TarEntry, TarHeaders } from "./headers.ts";

/** How far a compressed tar is decompressed by default, since passing a member costs its download. */
export const MAX_DECOMPRESSED = 64 * MIB;

const opened = new WeakMap<ByteSource, TarContents>();

/** A tar's members, as far as they have been read. A compressed tar can be read only once. */
export class TarContents {
  readonly members: TarEntry[] = [];
  readonly symbolicLinks: string[] = [];
  readonly headers: TarHeaders;
  readonly #byName = new Map<string, TarEntry>();
  /** A fault that came while looking for a second member. It waits for the listing. */
  #fault?: { error: unknown };

  private constructor(private readonly source: ByteSource) {
    this.headers = new TarHeaders(source);
  }

  static of(source: ByteSource): TarContents {
    const contents = opened.get(source) ?? new TarContents(source);
    opened.set(source, contents);
    return contents;
  }

  /** Reads one more member. Undefined at the end. */
  async next(): Promise<TarEntry | undefined> {
    if (this.#fault) throw this.#fault.error;
    for (let entry; (entry = await this.headers.next());) {
      if (entry.kind === "symbolic link") this.symbolicLinks.push(entry.name);
      else if (!isHiddenMember(entry.name)) {
        const original = entry.kind === "hard link" && this.#byName.get(entry.target);
        const member = original ? { ...entry, size: original.size } : entry;
        this.#byName.set(member.name, original || member);
        this.members.push(member);
        return member;
      }
    }
  }

  /** The member that a name stands for. The search ends at the first with exactly that name. */
  async named(typed: string): Promise<Member> {
    const passes = looseNameTest(typed);
    for (let entry; (entry = await this.next());) {
      if (withoutDot(entry.name) === withoutDot(typed)) return this.#open(entry);
      if (this.source.compression && passes(entry.name)) {
        const warning =
          `${entry.name} is the first member that matches ${typed}, and the rest were not read.`;
        return { ...this.#open(entry), warning };
      }
    }
    return this.#open(memberNamed(this.members, typed));
  }

  /** The member of a tar that has only one. */
  async only(): Promise<Member | undefined> {
    const { source } = this;
    try {
      const first = await this.next();
      if (first?.kind !== "file" || (source.compression && first.size > MAX_DECOMPRESSED)) return;
      const held = source.compression && await readRange(source, first.start, first.size);
      if (await this.next()) return;
      return held ? { name: first.name, source: memorySource(held) } : this.#open(first);
    } catch (error) {
      this.#fault = { error };
    }
  }

  #open(entry: TarEntry): Member {
    const { source } = this;
    const { name, kind, target } = entry;
    const stored = kind === "hard link" && !source.compression ? this.#byName.get(name) : entry;
    if (stored?.kind === "file") {
      return { name, source: windowOf(source, stored.start, stored.size) };
    }
    throw beyondReader(
      kind === "hard link"
        ? `The member ${name} is a hard link, and its content is under the name ${target}.`
        : `The member ${name} is a sparse file, which s3peek does not support.`,
    );
  }
}

function withoutDot(name: string): string {
  return name.replace(/^\.\//, "");
}
