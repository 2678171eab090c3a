import { shellQuote } from "../../base/shell.ts";
/** A flag, as a completion script needs it. */
export interface FlagSpec {
  long: string;
  short?: string;
  description: string;
  takesValue: boolean;
  choices: string[];
}

/** A command, or the program with its global flags. */
export interface CommandSpec {
  name: string;
  description: string;
  flags: FlagSpec[];
  /** The fixed choices for its argument. With none, files are offered. */
  words: string[];
}

type Script = (program: CommandSpec, commands: CommandSpec[]) => string;

const namesOf = ({ short, long }: FlagSpec) => short ? [short, long] : [long];

/** With no terminal, s3peek neither prints an error nor asks for an MFA code. */
const askFor = (shell: string, line: string) =>
  `s3peek complete-location ${shell} -- ${line} </dev/null 2>/dev/null`;

const bash: Script = (program, commands) => {
  const valueCases = (name: string, flags: FlagSpec[]) =>
    flags.filter(({ takesValue }) => takesValue).map((flag) =>
      `    ${namesOf(flag).map((flagName) => `${name}:${flagName}`).join("|")}) words="${
        flag.choices.join(" ")
      }" ;;`
    );
  const flagsOf = ({ flags }: CommandSpec) => flags.flatMap(namesOf).join(" ");
  return `_s3peek() {
  local current=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD-1]} command= word words flags
  # bash splits its words at a colon, so the URI is found in the line, and $2 gets the endings.
  local line=\${COMP_LINE:0:COMP_POINT} ending
  local uri='(s3|gs)://([^ \\]|\\.)*$' quoted_uri=" ('(s3|gs)://[^']*|\\"(s3|gs)://[^\\"]*)\\$"
  if [[ $line =~ $uri || $line =~ $quoted_uri ]]; then
    COMPREPLY=()
    while IFS= read -r ending; do COMPREPLY+=("$2$ending"); done < <(${askFor("bash", '"$line"')})
    [[ \${COMPREPLY[0]} == */ ]] && compopt -o nospace 2>/dev/null
    return 0
  fi
  for word in "\${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    case $word in ${commands.map(({ name }) => name).join("|")}) command=$word; break ;; esac
  done
  case $command in
${
    commands.map((each) =>
      `    ${each.name}) flags="${flagsOf(each)}" words="${each.words.join(" ")}" ;;`
    ).join("\n")
  }
    *) words="${commands.map(({ name }) => name).join(" ")}" ;;
  esac
  [[ $current == -* ]] && words="$flags ${flagsOf(program)}"
  case $command:$previous in
${
    [
      ...commands.flatMap(({ name, flags }) => valueCases(name, flags)),
      ...valueCases("*", program.flags),
    ].join("\n")
  }
  esac
  COMPREPLY=($(compgen -W "$words" -- "$current"))
}
complete -o default -F _s3peek s3peek
`;
};

const zsh: Script = (program, commands) => {
  const specs = (flags: FlagSpec[]) =>
    flags.flatMap((flag) => {
      const value = flag.takesValue
        ? `:value:${flag.choices.length ? `(${flag.choices.join(" ")})` : " "}`
        : "";
      const help = flag.description.replace(/[[\]:]/g, "\\$&");
      return namesOf(flag).map((name) => shellQuote(`*${name}[${help}]${value}`));
    }).join(" ");
  const operand = ({ words }: CommandSpec) =>
    words.length ? `'1:word:(${words.join(" ")})'` : "'*:location:_files'";
  return `#compdef s3peek
_s3peek() {
  local context state state_descr line
  local -A opt_args
  if [[ $PREFIX == (s3|gs)://* ]]; then
    local -a found=(\${(f)"$(${askFor("zsh", '"${words[1,CURRENT-1]} $QIPREFIX$PREFIX"')})"})
    compset -P '*/'
    local typed=\${(Q)IPREFIX}
    found=(\${found#$typed})
    compadd -S '' -- \${(M)found:#*/}
    compadd -- \${found:#*/}
    return
  fi
  local -a shared=(${specs(program.flags.filter(({ long }) => long !== "--help"))})
  local -a subcommands=(${
    commands.map(({ name, description }) => shellQuote(`${name}:${description}`)).join(" ")
  })
  _arguments $shared '--help[show help]' '1:command:->command' '*::argument:->arguments'
  case $state:$words[1] in
    command:*) _describe command subcommands || _files ;;
${
    commands.map((each) =>
      `    arguments:${each.name}) _arguments $shared ${specs(each.flags)} ${operand(each)} ;;`
    ).join("\n")
  }
  esac
}
if [[ $funcstack[1] == _s3peek ]]; then _s3peek "$@"; else compdef _s3peek s3peek; fi
`;
};

const fish: Script = (program, commands) => {
  const flagLine =
    (condition: string) => ({ long, short, description, takesValue, choices }: FlagSpec) =>
      [
        `complete -c s3peek${condition} -l ${long.slice(2)}`,
        short && `-s ${short.slice(1)}`,
        takesValue && "-x",
        choices.length > 0 && `-a ${shellQuote(choices.join(" "))}`,
        `-d ${shellQuote(description)}`,
      ].filter(Boolean).join(" ");
  const isFirst = shellQuote(
    `not __fish_seen_subcommand_from ${commands.map(({ name }) => name).join(" ")}`,
  );
  const lines = commands.flatMap(({ name, description, flags, words }) => {
    const inside = ` -n '__fish_seen_subcommand_from ${name}'`;
    return [
      `complete -c s3peek -n ${isFirst} -a ${name} -d ${shellQuote(description)}`,
      ...flags.map(flagLine(inside)),
      ...words.length > 0
        ? [`complete -c s3peek${inside} -f -a ${shellQuote(words.join(" "))}`]
        : [],
    ];
  });
  const isUri = shellQuote(`string match -qr "^.?(s3|gs)://" -- (commandline -ct)`);
  const found = shellQuote(`(${askFor("fish", "(commandline -cp | string collect)")})`);
  const locations = `complete -c s3peek -f -n ${isUri} -a ${found}`;
  return `${[...program.flags.map(flagLine("")), ...lines, locations].join("\n")}\n`;
};

/** The completion script for each shell, from the definitions of the commands. */
export const COMPLETIONS: Record<"bash" | "zsh" | "fish", Script> = { bash, zsh, fish };
