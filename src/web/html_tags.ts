import { Tokenizer } from "htmlparser2";

/** What {@link readTags} reports, in the page's order. Names are in lower case. */
export interface TagHandler {
  open(tag: string, attributes: Map<string, string>): void;
  close(tag: string): void;
  text(text: string): void;
}

/** Goes through a page's tags as they are written. A parser's stack of open ones takes quadratic time. */
export function readTags(html: string, handler: TagHandler): void {
  let [tag, name, value] = ["", "", ""];
  let attributes = new Map<string, string>();
  const ignore = () => {};
  const open = () => handler.open(tag, attributes);
  const tokenizer = new Tokenizer({}, {
    onopentagname(start, end) {
      [tag, attributes] = [html.slice(start, end).toLowerCase(), new Map()];
    },
    onattribname(start, end) {
      [name, value] = [html.slice(start, end).toLowerCase(), ""];
    },
    onattribdata: (start, end) => void (value += html.slice(start, end)),
    onattribentity: (code) => void (value += String.fromCodePoint(code)),
    onattribend: () => void (attributes.has(name) || attributes.set(name, value)),
    onopentagend: open,
    onselfclosingtag: open,
    onclosetag: (start, end) => handler.close(html.slice(start, end).toLowerCase()),
    ontext: (start, end) => handler.text(html.slice(start, end)),
    ontextentity: (code) => handler.text(String.fromCodePoint(code)),
    oncdata: ignore,
    oncomment: ignore,
    ondeclaration: ignore,
    onprocessinginstruction: ignore,
    onend: ignore,
  });
  tokenizer.write(html);
  tokenizer.end();
}
