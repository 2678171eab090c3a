/**
 * S3's replies, read by their few and flat shapes. A general parser takes about 16 ms for a page of
 * 1,000 keys, which would bound a parallel listing, so one is loaded only for XML that is not plain.
 * @module
 */
import { XML_ENTITIES } from "../base/escapes.ts";
import { Failure } from "../base/failure.ts";
import { byteSize } from "../base/units.ts";
import { TransientError } from "../net/retry.ts";
import { type Reply, textOfReply } from "../net/transport.ts";

const ROOT = /^\s*(?:<\?[^>]*>\s*|<!--.*?-->\s*)*<(?:[\w.-]+:)?([\w.-]+)[^>]*>/s;
/** CDATA, a comment, a prefix or an attribute. */
const NOT_PLAIN = /<(?:!|\w+[:\s])/;
/** A reply that shows no root within this many characters has none. */
const MAX_PROLOGUE_LENGTH = 4096;

/**
 * What is inside a reply's root element, which must be one of `roots`, as plain XML. It stops at once
 * at anything else, such as a web page or the object itself.
 */
export async function contentOfReply(
  reply: Reply,
  roots: RegExp,
  max: number,
  host: string,
): Promise<string> {
  let root: RegExpExecArray | null = null;
  const mayBeOurs = (text: string) => {
    root ??= ROOT.exec(text);
    return root
      ? roots.test(root[1] ?? "")
      : /^\s*(<|$)/.test(text) && text.length < MAX_PROLOGUE_LENGTH;
  };
  const { text, isWhole } = await textOfReply(reply, max, mayBeOurs);
  const [opening = "", name = ""] = ROOT.exec(text) ?? [];
  // A server that is in trouble may say so after its 200.
  if (name === "Error") {
    throw new TransientError("broken", host, `The store answered 200 ${textIn(text, "Code")}`);
  }
  if (!roots.test(name)) {
    const advice = "Check that the endpoint is the store's S3 address, not its web console.";
    throw new NotS3("refused", `${host} did not answer as S3 does`, advice);
  }
  if (!isWhole) {
    throw new Failure("refused", `${host} sent too long a reply`, `It is over ${byteSize(max)}.`);
  }
  if (opening.endsWith("/>")) return "";
  const end = text.lastIndexOf("</");
  if (!text.slice(end).includes(`${name}>`)) {
    throw new TransientError("broken", host, "The reply ended early");
  }
  const content = text.slice(opening.length, end);
  return NOT_PLAIN.test(content) ? plainXml(text, host) : content;
}

/** The reply is not the document that was asked for. */
export class NotS3 extends Failure {}

/** What is inside each element of a name. */
export function elementsIn(xml: string, name: string): string[] {
  const [open, close] = [`<${name}>`, `</${name}>`];
  const found: string[] = [];
  for (let start = xml.indexOf(open), end; start >= 0; start = xml.indexOf(open, end)) {
    end = xml.indexOf(close, start);
    if (end < 0) break;
    found.push(xml.slice(start + open.length, end));
  }
  return found;
}

/** The text of the first element of a name. */
export function textIn(xml: string, name: string): string | undefined {
  const open = xml.indexOf(`<${name}>`);
  if (open < 0) return;
  const start = open + name.length + 2;
  const text = xml.slice(start, xml.indexOf("<", start));
  return text.includes("&")
    ? text.replace(/&(#x[\da-f]{1,6}|#\d{1,7}|[a-z]+);/gi, decodeEntity)
    : text;
}

function decodeEntity(entity: string, name: string): string {
  if (!name.startsWith("#")) {
    return Object.hasOwn(XML_ENTITIES, name) ? XML_ENTITIES[name] ?? entity : entity;
  }
  const codePoint = Number(name.replace("#", "0"));
  return codePoint <= 0x10ffff ? String.fromCodePoint(codePoint) : entity;
}

/** The same elements and text, with no attributes, prefixes, comments or CDATA. */
async function plainXml(document: string, host: string): Promise<string> {
  const { SaxesParser } = await import("saxes");
  const parser = new SaxesParser();
  const parts: string[] = [];
  const local = (name: string) => name.slice(name.indexOf(":") + 1);
  const addText = (text: string) =>
    parts.push(text.replaceAll("&", "&amp;").replaceAll("<", "&lt;"));
  parser.on("opentag", ({ name }) => parts.push(`<${local(name)}>`));
  parser.on("closetag", ({ name }) => parts.push(`</${local(name)}>`));
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("error", ({ message }) => {
    throw new NotS3(
      "refused",
      `${host} did not answer as S3 does`,
      `Its XML is broken at ${message}`,
    );
  });
  parser.write(document).close();
  return parts.join("");
}
