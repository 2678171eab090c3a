/** A section's values. Those of an indented block are under `block.name`. */
export type IniSection = Record<string, string | undefined>;

/**
 * Reads an INI file as the AWS CLI does, which is with Python's RawConfigParser: names ignore case,
 * a colon may stand for `=`, a `#` inside a line is text, and a section may be empty.
 */
export function parseIni(text: string): Map<string, IniSection> {
  const sections = new Map<string, IniSection>();
  let section: IniSection | undefined;
  let open: { name: string; indent: number; isBlock: boolean } | undefined;
  for (const line of text.split(/\r\n?|\n/)) {
    const content = line.trim();
    if (!content || /^[#;]/.test(content)) continue;
    const indent = line.search(/\S/);
    const title = /^\[(.+)\]/.exec(content)?.[1];
    if (section && open && indent > open.indent) {
      const [, name, value] = /^(.*?)\s*=\s*(.*)$/.exec(content) ?? [];
      if (!open.isBlock) section[open.name] += `\n${content}`;
      else if (name) section[`${open.name}.${name}`] = value;
    } else if (title !== undefined) {
      section = sections.get(title) ?? {};
      sections.set(title, section);
      open = undefined;
    } else {
      const [, name, value = ""] = /^(.+?)\s*[=:]\s*(.*)$/.exec(content) ?? [];
      if (!name || !section) continue;
      open = { name: name.toLowerCase(), indent, isBlock: value === "" };
      section[open.name] = value;
    }
  }
  const shared = sections.get("DEFAULT");
  sections.delete("DEFAULT");
  return new Map([...sections].map(([title, own]) => [title, { ...shared, ...own }]));
}

/** Words as a POSIX shell splits them, with quotes and backslashes, and nothing expanded. */
export function shellWords(text: string): string[] {
  return (text.match(/(?:'[^']*'|"(?:\\.|[^"\\])*"|\\.|[^\s'"\\])+/gs) ?? []).map((word) =>
    word.replace(/'([^']*)'|"((?:\\.|[^"\\])*)"|\\(.)/gs, (_, single, double, escaped) => {
      return single ?? escaped ?? double.replace(/\\(["\\])/g, "$1");
    })
  );
}
