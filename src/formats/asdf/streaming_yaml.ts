import { MAX_DEPTH } from "../../base/limits.ts";
import { type NodeProperties, scalarIn, YamlError, type YamlHandler } from "./events.ts";

const UNUSUAL_CHARACTER = /[^\n -~\xa1-\u2027\u202a-\ufefe\uff00-\ufffd]/;
const START = /(?:#.*\n)*(?:%YAML 1\.[12]\n)?((?:%TAG !(?:\w+!)? [\w:./,-]+\n)*)---(?=[ \n])/y;
const TAG = /!(?:<[\w:./,#-]+>|!?[\w./:-]+)(?=[ \n])/y;
const ANCHOR = /&[\w-]+(?=[ \n])/y;
const ALIAS = /\*[\w-]+(?=[ \n,\]}])/y;
const QUOTED = /'[^']*(?:''[^']*)*'|"[^"\\]*(?:\\.[^"\\]*)*"/sy;
const PLAIN_START = /[^ \n?:,[\]{}#&*!|>'"%@`-]|[?:-][^ \n,[\]{}]/y;
/** One line of a plain scalar, outside brackets and inside. */
const PLAIN_LINE = {
  block: /(?:[^ \n:]+|:(?=[^ \n])| +(?=[^ \n#:]|:[^ \n]))+/y,
  flow: /(?:[^ \n:,[\]{}]+|:(?=[^ \n,[\]{}])| +(?=[^ \n#:,[\]{}]|:[^ \n,[\]{}]))+/y,
};
const LINE_BREAKS = / *\n[ \n]*/y;
const COLON = /:(?=[ \n])/y;
const DASH = /-(?=[ \n])/y;
const NO_PROPERTIES: NodeProperties = {};

/**
 * Parses the subset of YAML that the ASDF libraries write, without holding the document. It returns
 * false, perhaps after some events, at anything else: block scalars, complex keys, tabs and errors.
 */
export function parseStreaming(text: string, handler: YamlHandler): boolean {
  if (UNUSUAL_CHARACTER.test(text)) return false;
  try {
    new Reader(text, handler).document();
    return true;
  } catch (error) {
    // A RangeError is a pattern that ran out of stack on a vast scalar.
    if (error instanceof YamlError || error instanceof RangeError) return false;
    throw error;
  }
}

class Reader {
  #at = 0;
  #lineStart = 0;
  /** Whether only blanks lie before this place on its line. */
  #isFirstOnLine = false;
  #depth = 0;

  constructor(private readonly text: string, private readonly handler: YamlHandler) {}

  document(): void {
    const start = this.#take(START) ?? this.#giveUp();
    for (const [, handle = "", prefix = ""] of start.matchAll(/^%TAG (\S+) (\S+)$/gm)) {
      this.handler.tagHandle(handle, prefix);
    }
    this.#lineStart = this.#at - "---".length;
    if (/^(---|\.\.\.)/m.test(this.text.slice(this.#at))) this.#giveUp();
    this.#blockNode(-1, "value");
    if (this.#at < this.text.length) this.#giveUp();
  }

  /** The end of the text is to the left of everything. */
  get #column(): number {
    return this.#at < this.text.length ? this.#at - this.#lineStart : -1;
  }

  /** Whether this place starts a line that is outside the collection at the column `indent`. */
  #hasLeft(indent: number): boolean {
    return this.#isFirstOnLine && this.#column <= indent;
  }

  /** Reads the node after a colon or a dash, whose collection is at the column `indent`. */
  #blockNode(indent: number, role: "value" | "item"): void {
    this.#skip();
    const start = this.#at;
    const properties = this.#isFirstOnLine ? NO_PROPERTIES : this.#properties();
    const column = this.#column;
    const mayBeBlock = this.#isFirstOnLine || (role === "item" && this.#at === start);
    // A list may be at the column of its key.
    if (mayBeBlock && this.#sees(DASH) && column >= indent + (role === "item" ? 1 : 0)) {
      return this.#blockCollection("list", properties);
    }
    if (this.#hasLeft(indent)) return this.handler.scalar("", true, properties);
    if (mayBeBlock && this.#seesKey()) return this.#blockCollection("mapping", properties);
    this.#flowNode(indent, properties, "block");
    if (!this.#isFirstOnLine) this.#giveUp();
  }

  #blockCollection(kind: "list" | "mapping", properties: NodeProperties): void {
    const column = this.#column;
    this.#open(kind, properties);
    while (this.#column === column && (kind === "mapping" || this.#take(DASH))) {
      if (kind === "mapping") this.#key("block");
      this.#blockNode(column, kind === "list" ? "item" : "value");
    }
    if (this.#column > column) this.#giveUp();
    this.#close();
  }

  /** Reads a scalar, an alias or a collection in brackets, and the blanks after it. */
  #flowNode(indent: number, properties: NodeProperties, context: keyof typeof PLAIN_LINE): void {
    const first = this.text[this.#at];
    if (first === "[" || first === "{") this.#flowCollection(indent, properties);
    else if (first === "*" && properties === NO_PROPERTIES) {
      this.handler.alias((this.#take(ALIAS) ?? this.#giveUp()).slice(1), this.#at);
    } else if (first === "'" || first === '"') this.#quoted(indent, properties);
    else this.#plain(indent, properties, PLAIN_LINE[context]);
    this.#skip();
  }

  #flowCollection(indent: number, properties: NodeProperties): void {
    const [kind, end] = this.text[this.#at] === "["
      ? ["list", "]"] as const
      : ["mapping", "}"] as const;
    this.#open(kind, properties);
    for (let hasMore = true; hasMore;) {
      this.#at++;
      this.#isFirstOnLine = false;
      this.#skip();
      if (this.#hasLeft(indent)) this.#giveUp();
      if (this.text[this.#at] === end) break;
      if (kind === "mapping") this.#key("flow");
      this.#skip();
      if (this.#hasLeft(indent)) this.#giveUp();
      const properties = this.#properties();
      if (properties !== NO_PROPERTIES && this.#isFirstOnLine) this.#giveUp();
      this.#flowNode(indent, properties, "flow");
      if (this.#hasLeft(indent)) this.#giveUp();
      hasMore = this.text[this.#at] === ",";
    }
    if (this.text[this.#at++] !== end) this.#giveUp();
    this.#isFirstOnLine = false;
    this.#close();
  }

  #seesKey(): boolean {
    const [start, wasFirst] = [this.#at, this.#isFirstOnLine];
    const isKey = this.#keyText("block") !== undefined;
    [this.#at, this.#isFirstOnLine] = [start, wasFirst];
    return isKey;
  }

  #key(context: keyof typeof PLAIN_LINE): void {
    const text = this.#keyText(context) ?? this.#giveUp();
    const isPlain = text[0] !== "'" && text[0] !== '"';
    this.handler.scalar(isPlain ? text : unquoted(text), isPlain, NO_PROPERTIES);
  }

  #keyText(context: keyof typeof PLAIN_LINE): string | undefined {
    const text = this.#sees(PLAIN_START) ? this.#take(PLAIN_LINE[context]) : this.#take(QUOTED);
    return text && !text.includes("\n") && this.#take(COLON) ? text : undefined;
  }

  #quoted(indent: number, properties: NodeProperties): void {
    const text = this.#take(QUOTED) ?? this.#giveUp();
    if (
      text.includes("\n") &&
      text.matchAll(/\n( *)[^ \n]/g).some(([, blanks = ""]) => blanks.length <= indent)
    ) {
      this.#giveUp();
    }
    this.handler.scalar(unquoted(text), false, properties);
  }

  #plain(indent: number, properties: NodeProperties, line: RegExp): void {
    const start = this.#at;
    if (!this.#sees(PLAIN_START) || !this.#take(line)) this.#giveUp();
    let end = this.#at;
    for (let breaks; (breaks = this.#take(LINE_BREAKS)); end = this.#at) {
      const column = breaks.length - 1 - breaks.lastIndexOf("\n");
      if (column <= indent || this.text[this.#at] === "#" || !this.#take(line)) break;
    }
    this.#at = end;
    this.handler.scalar(folded(this.text.slice(start, end)), true, properties);
  }

  /** Reads a tag and an anchor, if they are on this line, and the blanks after them. */
  #properties(): NodeProperties {
    const first = this.text[this.#at];
    if (first !== "!" && first !== "&") return NO_PROPERTIES;
    const properties: NodeProperties = {};
    do {
      if (!properties.anchor && this.#sees(ANCHOR)) {
        properties.anchor = this.#take(ANCHOR)?.slice(1);
      } else if (!properties.tag && this.#sees(TAG)) properties.tag = this.#take(TAG);
      else break;
      this.#skip();
    } while (!this.#isFirstOnLine);
    return properties;
  }

  /** Passes blanks, line breaks and comments. */
  #skip(): void {
    const { text } = this;
    for (; this.#at < text.length; this.#at++) {
      if (text[this.#at] === "#" && this.#at > 0 && " \n".includes(text[this.#at - 1] ?? "")) {
        this.#at = text.indexOf("\n", this.#at);
        if (this.#at < 0) this.#giveUp();
      }
      if (text[this.#at] === "\n") {
        this.#lineStart = this.#at + 1;
        this.#isFirstOnLine = true;
      } else if (text[this.#at] !== " ") return;
    }
  }

  #open(kind: "list" | "mapping", properties: NodeProperties): void {
    if (++this.#depth > MAX_DEPTH) this.#giveUp();
    this.handler.open(kind, properties);
  }

  #close(): void {
    this.#depth--;
    this.handler.close();
  }

  #sees(pattern: RegExp): boolean {
    pattern.lastIndex = this.#at;
    return pattern.test(this.text);
  }

  #take(pattern: RegExp): string | undefined {
    if (!this.#sees(pattern)) return;
    const taken = this.text.slice(this.#at, pattern.lastIndex);
    this.#at = pattern.lastIndex;
    this.#isFirstOnLine = false;
    return taken;
  }

  #giveUp(): never {
    throw new YamlError("the streaming parser does not handle this", this.#at);
  }
}

function unquoted(text: string): string {
  if (text[0] === "'") return folded(text.slice(1, -1)).replaceAll("''", "'");
  return text.includes("\\") ? scalarIn(text) : folded(text.slice(1, -1));
}

/** A lone line break is a blank, and each further one is kept. */
function folded(text: string): string {
  if (!text.includes("\n")) return text;
  return text.replace(/(?<! ) *\n[ \n]*/g, (breaks) => breaks.replaceAll(" ", "").slice(1) || " ");
}
