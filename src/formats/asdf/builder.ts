import type { Value } from "../../base/value.ts";
import { type NodeProperties, YamlError, type YamlHandler } from "./events.ts";
import { Expansion } from "./expansion.ts";
import { dropInlineData, isArrayTag, MAX_COEFFICIENTS, standIn } from "./ndarray.ts";
import {
  addItem,
  type CollectionNode,
  collectionNode,
  fullTag,
  keyText,
  type Node,
  scalarNode,
} from "./nodes.ts";

/** A collection that is being filled with plain data. */
interface Frame {
  value: Value[] | Map<string, Value>;
  pointer: string;
  /** The key whose value comes next. */
  key?: Node;
  /** Its `<<` entries, which are merged in last. */
  merged?: CollectionNode;
}

const MAX_SHARED_KEYS = 10_000;

/**
 * Builds a tree from a parser's events. A node takes several times the memory of its value, so only what has
 * to be seen whole is held as nodes: anchors, arrays, merged mappings and keys.
 */
export class TreeBuilder implements YamlHandler {
  /** Unset for an empty document. */
  root?: Value;
  readonly expansion: Expansion;
  #frames: Frame[] = [];
  #held: { node: CollectionNode; isAnchored: boolean; isArrayData: boolean }[] = [];
  #anchors = new Map<string, Node>();
  #handles = new Map([["!", "!"], ["!!", "tag:yaml.org,2002:"]]);
  #tags = new Map<string, string | undefined>();
  #keys = new Map<string, string>();
  /** The elements so far in the inline data of the array that began last. */
  #elements = 0;

  constructor(what: string) {
    this.expansion = new Expansion(what);
  }

  tagHandle(handle: string, prefix: string): void {
    this.#handles.set(handle, prefix);
  }

  open(kind: CollectionNode["kind"], properties: NodeProperties): void {
    const tag = this.#tagOf(properties);
    const [frame, outer] = [this.#frames.at(-1), this.#held.at(-1)];
    const isKeyOrMerged = frame?.value instanceof Map && (!frame.key || merges(frame.key));
    if (!outer && !isKeyOrMerged && properties.anchor === undefined && !isArrayTag(tag)) {
      const pointer = this.expansion.enter(tag, frame?.pointer, this.#nextKey());
      this.#frames.push({ value: kind === "list" ? [] : new Map(), pointer });
      return;
    }
    const node = collectionNode(kind, tag);
    if (isArrayTag(tag)) this.#elements = 0;
    if (properties.anchor !== undefined) this.#anchors.set(properties.anchor, node);
    const key = outer?.node.items.at(-1);
    const isUnderData = outer?.node.kind === "mapping" && isArrayTag(outer.node.tag) &&
      key?.kind === "scalar" && key.value === "data";
    this.#held.push({
      node,
      isAnchored: properties.anchor !== undefined || (outer?.isAnchored === true && !isUnderData),
      isArrayData: kind === "list" && (isArrayTag(tag) || isUnderData || !!outer?.isArrayData),
    });
  }

  close(): void {
    const node = this.#held.pop()?.node;
    if (node) {
      dropInlineData(node);
      node.items = node.items.slice();
      return this.#add(node);
    }
    const { value = [], pointer = "", merged } = this.#frames.pop() ?? {};
    if (merged && value instanceof Map) this.expansion.fill(value, merged, pointer);
    this.expansion.leave();
    // A list that grew by `push` has room for 17 items at the least.
    this.#place(Array.isArray(value) && value.length < 100 ? value.slice() : value);
  }

  scalar(text: string, isPlain: boolean, properties: NodeProperties): void {
    const node = scalarNode(text, this.#tagOf(properties), isPlain);
    if (properties.anchor !== undefined) this.#anchors.set(properties.anchor, node);
    const outer = this.#held.at(-1);
    if (!outer && this.#frames.length === 0 && text === "") return;
    const isSpare = outer?.isArrayData && !outer.isAnchored && ++this.#elements > MAX_COEFFICIENTS;
    this.#add(isSpare ? standIn(node) : node);
  }

  alias(name: string, position: number): void {
    const node = this.#anchors.get(name);
    if (!node) throw new YamlError(`the alias *${name} has no anchor`, position);
    this.#add(node, this.#held.some((open) => open.node === node));
  }

  #add(node: Node, isCycle = false): void {
    const [frame, outer] = [this.#frames.at(-1), this.#held.at(-1)];
    if (outer) addItem(outer.node, node, isCycle);
    else if (frame?.value instanceof Map && !frame.key) frame.key = node;
    else if (frame?.key && merges(frame.key) && node.kind !== "scalar") {
      (frame.merged ??= collectionNode("mapping")).items.push(frame.key, node);
      frame.key = undefined;
    } else this.#place(this.expansion.valueOf(node, frame?.pointer, this.#nextKey()));
  }

  #place(value: Value): void {
    const frame = this.#frames.at(-1);
    if (!frame) this.root = value;
    else if (Array.isArray(frame.value)) frame.value.push(value);
    else {
      frame.value.set(this.#shared(this.#nextKey()), value);
      frame.key = undefined;
    }
  }

  #nextKey(): string {
    const frame = this.#frames.at(-1);
    return Array.isArray(frame?.value)
      ? String(frame.value.length)
      : frame?.key
      ? keyText(frame.key)
      : "";
  }

  /** Records repeat their keys, which need not each be a string of their own. */
  #shared(key: string): string {
    const known = this.#keys.get(key);
    if (known === undefined && this.#keys.size < MAX_SHARED_KEYS) this.#keys.set(key, key);
    return known ?? key;
  }

  #tagOf({ tag }: NodeProperties): string | undefined {
    if (tag === undefined) return;
    if (!this.#tags.has(tag)) this.#tags.set(tag, fullTag(tag, this.#handles));
    return this.#tags.get(tag);
  }
}

function merges(key: Node): boolean {
  return key.kind === "scalar" && key.merges === true;
}
