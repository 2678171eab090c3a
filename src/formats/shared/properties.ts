/** Java's properties: `name=value`, with backslashes for escapes and for lines that go on. */
export function parseProperties(text: string): Map<string, string> {
  const unescaped = (part: string) =>
    part.replace(
      /\\(?:u([\da-f]{4})|(.))/gi,
      (_, code, letter) =>
        code
          ? String.fromCharCode(parseInt(code, 16))
          : { n: "\n", t: "\t" }[letter as string] ?? letter,
    );
  const lines = text.replace(/(?<!\\)\\\r?\n\s*/g, "").matchAll(
    /^[ \t]*((?:\\.|[^\s#!=:\\])(?:\\.|[^\s=:\\])*)[ \t]*[=:]?[ \t]*(.*)$/gm,
  );
  return new Map(
    lines.map(([, name = "", value = ""]) => [unescaped(name), unescaped(value.trimEnd())]),
  );
}
