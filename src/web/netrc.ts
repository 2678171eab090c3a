/** A user's name and password. */
export interface Account {
  login: string;
  password: string;
}

/** A macro counts as one word, and runs to an empty line. */
const WORD = /macdef\s[^]*?(?:\n\r?\n|$)|\S+/iy;
const TAKES_VALUE = new Set(["machine", "login", "user", "password", "account"]);
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t" };

/**
 * The accounts of a `.netrc` file, by host in lower case. A host's first one counts. `default` is
 * left out, since it would go to any host that a redirect names.
 */
export function parseNetrc(text: string): Map<string, Account> {
  const machines: [string, Account][] = [];
  let account: Account = { login: "", password: "" };
  for (const [keyword, value] of pairsOf(text)) {
    if (keyword === "machine" || keyword === "default") account = { login: "", password: "" };
    if (keyword === "machine") machines.push([value.toLowerCase(), account]);
    else if (keyword === "login" || keyword === "user") account.login = value;
    else if (keyword === "password") account.password = value;
  }
  return new Map(machines.filter(([, { login, password }]) => login || password).reverse());
}

function* pairsOf(text: string): Generator<[keyword: string, value: string]> {
  let position = 0;
  const take = (pattern: RegExp) => {
    pattern.lastIndex = position;
    const [found = ""] = pattern.exec(text) ?? [];
    position += found.length;
    return found;
  };
  while (position < text.length) {
    if (take(/\s+|#.*/y)) continue;
    const keyword = take(WORD).toLowerCase();
    if (!TAKES_VALUE.has(keyword)) {
      yield [keyword, ""];
      continue;
    }
    // A value may start with "#", or be the word "macdef".
    take(/\s+/y);
    const quoted = take(/"(?:\\.|[^"\\])*"/y);
    const unescaped = quoted.slice(1, -1).replace(/\\(.)/g, (_, mark) => ESCAPES[mark] ?? mark);
    yield [keyword, quoted ? unescaped : take(/\S+/y)];
  }
}
