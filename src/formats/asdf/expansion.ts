import { beyondReader } from "../../base/failure.ts";
import { MAX_DEPTH, MAX_NODES, tooDeep, tooManyNodes } from "../../base/limits.ts";
import { byteSize, MIB } from "../../base/units.ts";
import { childPointer, type Value } from "../../base/value.ts";
import { type CollectionNode, keyText, type Node } from "./nodes.ts";

/** A few aliases of long strings would pass the node limit, and still fill the memory. */
const MAX_TEXT = 256 * MIB;

/** Turns nodes into plain data with their aliases expanded, and holds a tree to its limits. */
export class Expansion {
  /** The tag of each tagged node, by its JSON pointer. */
  readonly tags = new Map<string, string>();
  /** The inline data of the small arrays in a WCS's steps, by their JSON pointers. */
  readonly inline = new Map<string, number[]>();
  #depth = 0;
  #nodes = 0;
  #text = 0;

  /** `what` names the tree, for errors. */
  constructor(private readonly what: string) {}

  /** The value of a node under `key` of the collection at `parent`, which the root does not have. */
  valueOf(node: Node, parent: string | undefined, key: string): Value {
    if (node.kind === "scalar") {
      this.#count(key.length + node.text.length);
      if (node.tag) this.#tag(pointerOf(parent, key), node.tag);
      return node.value;
    }
    if (node.expandingAt !== undefined) {
      this.#count(key.length + node.expandingAt.length);
      return new Map([["$ref", `#${node.expandingAt}`]]);
    }
    if (node.weight > MAX_NODES) throw tooManyNodes(this.#expanded);
    const pointer = node.expandingAt = this.enter(node.tag, parent, key);
    if (node.inline && pointer.includes("/steps/")) this.inline.set(pointer, node.inline);
    const value = node.kind === "list"
      ? node.items.map((item, index) => this.valueOf(item, pointer, String(index)))
      : this.fill(new Map(), node, pointer);
    node.expandingAt = undefined;
    this.leave();
    return value;
  }

  /** Counts a collection whose items come next, and gives its pointer. */
  enter(tag: string | undefined, parent: string | undefined, key: string): string {
    const pointer = pointerOf(parent, key);
    this.#count(key.length);
    if (tag) this.#tag(pointer, tag);
    if (++this.#depth > MAX_DEPTH) throw tooDeep(this.what);
    return pointer;
  }

  /** Ends what {@link enter} began. */
  leave(): void {
    this.#depth--;
  }

  /** Adds a mapping's entries with `<<` merged in: its own keys win, then those of earlier sources. */
  fill(entries: Map<string, Value>, mapping: CollectionNode, pointer: string): Map<string, Value> {
    const sources = [mapping];
    for (const source of sources) {
      for (let index = 0; index < source.items.length; index += 2) {
        const [key, value] = [source.items[index], source.items[index + 1]];
        if (!key || !value) continue;
        if (key.kind === "scalar" && key.merges && value.kind !== "scalar") {
          for (const other of value.kind === "list" ? value.items : [value]) {
            if (other.kind === "mapping" && !sources.includes(other)) sources.push(other);
          }
          continue;
        }
        const name = keyText(key);
        if (source === mapping || !entries.has(name)) {
          entries.set(name, this.valueOf(value, pointer, name));
        }
      }
    }
    return entries;
  }

  get #expanded(): string {
    return `${this.what} with its aliases expanded,`;
  }

  #tag(pointer: string, tag: string): void {
    this.#text += pointer.length + tag.length;
    this.tags.set(pointer, tag);
  }

  #count(text: number): void {
    if (++this.#nodes > MAX_NODES) throw tooManyNodes(this.#expanded);
    if ((this.#text += text) > MAX_TEXT) {
      throw beyondReader(`${this.#expanded} has over ${byteSize(MAX_TEXT)} of text.`);
    }
  }
}

function pointerOf(parent: string | undefined, key: string): string {
  return parent === undefined ? "" : childPointer(parent, key);
}
