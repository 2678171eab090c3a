import { EVENT_ID, getScalarValue, parseEvents, SCALAR_STYLE, YAMLException } from "js-yaml";
import { MAX_DEPTH } from "../../base/limits.ts";

/** A node's tag and anchor, as they are written. */
export interface NodeProperties {
  tag?: string;
  anchor?: string;
}

/** Receives a YAML document's events, in the order of its text. */
export interface YamlHandler {
  tagHandle(handle: string, prefix: string): void;
  open(kind: "list" | "mapping", properties: NodeProperties): void;
  close(): void;
  scalar(text: string, isPlain: boolean, properties: NodeProperties): void;
  alias(name: string, position: number): void;
}

/** The text is not YAML, from the character at `position` on. */
export class YamlError extends Error {
  constructor(reason: string, readonly position: number) {
    super(reason);
  }
}

/** Parses a text's first document. It knows all of YAML, but holds about 100 bytes for each node. */
export function parseWithJsYaml(text: string, handler: YamlHandler): void {
  let depth = 0;
  // Taken from the end, so that each event can be freed once it is used.
  const events = eventsOf(text).reverse();
  for (let event; (event = events.pop());) {
    if (event.type === EVENT_ID.DOCUMENT) {
      for (const directive of event.directives) {
        if (directive.kind === "tag") handler.tagHandle(directive.handle, directive.prefix);
      }
    } else if (event.type === EVENT_ID.POP) {
      if (depth-- === 0) return;
      handler.close();
    } else if (event.type === EVENT_ID.ALIAS) {
      handler.alias(text.slice(event.anchorStart, event.anchorEnd), event.anchorStart);
    } else {
      const properties = {
        tag: event.tagStart < 0 ? undefined : text.slice(event.tagStart, event.tagEnd),
        anchor: event.anchorStart < 0 ? undefined : text.slice(event.anchorStart, event.anchorEnd),
      };
      if (event.type === EVENT_ID.SCALAR) {
        handler.scalar(getScalarValue(text, event), event.style === SCALAR_STYLE.PLAIN, properties);
      } else {
        depth++;
        handler.open(event.type === EVENT_ID.MAPPING ? "mapping" : "list", properties);
      }
    }
  }
}

/** The value of a text that is one scalar. */
export function scalarIn(text: string): string {
  const [, event] = eventsOf(text);
  return event?.type === EVENT_ID.SCALAR ? getScalarValue(text, event) : "";
}

function eventsOf(text: string): ReturnType<typeof parseEvents> {
  try {
    // The library counts the document and the innermost scalar as levels too.
    return parseEvents(text, { maxDepth: MAX_DEPTH + 2 });
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    throw new YamlError(error.reason, error.mark?.position ?? 0);
  }
}
