import { type Node, NOTICE, sourceOf } from "./shape.ts";

function caseFor({ words, inner, flags, operands, many }: Node): string {
  const sources = inner.length > 0
    ? `commands='${inner.map(({ name }) => name).join(" ")}'`
    : `operands=(${operands.join(" ")}) many=${many ? 1 : 0}`;
  return `    '${words.join(" ")}')\n      flags='${
    flags.flatMap(({ spellings }) => spellings).join(" ")
  }'\n      ${sources} ;;`;
}

/** The flags that take a value: each command's own, then those that all commands have. */
function valueCases([root, ...others]: readonly Node[]): string[] {
  const common = new Set(root!.flags.flatMap(({ spellings }) => spellings));
  const cases = ({ flags }: Node, prefix: string, own: boolean): string[] =>
    flags.filter(({ value, spellings }) => value && own !== common.has(spellings.at(-1)!))
      .map(({ value, spellings }) =>
        `        ${spellings.map((word) => `${prefix}/${word}`).join(" | ")}) source=${sourceOf(value!)} ;;`
      );
  return [
    ...others.flatMap((node) => cases(node, `'${node.words.join(" ")}'`, true)),
    ...cases(root!, "*", false),
  ];
}

/** Written for bash 3.2, which is macOS's. */
export function bashCompletions(nodes: readonly Node[]): string {
  return `# shellcheck shell=bash
${NOTICE}

# Reads the locals of _dotfiler. It is apart because bash 3.2 misreads a case or a comment in a substitution.
_dotfiler_offers() {
  case $source in
    flags) compgen -W "$flags" -- "$current" ;;
    commands) compgen -W "$commands" -- "$current" ;;
    files) compgen -f -- "$current" ;;
    folders) compgen -d -- "$current" ;;
    nothing) ;;
    # Not through compgen -W, which would run what a name holds.
    *) command "\${call[@]}" names "$source" 2>/dev/null | while IFS= read -r word; do
      [[ $word != "$current"* ]] || printf '%q\\n' "$word"
    done ;;
  esac
}

_dotfiler() {
  local current path='' source='' flags='' commands='' many=0 count=0 i last word
  local -a words=() operands=() call=("\${COMP_WORDS[0]/#\\~/$HOME}")
  # --flag=value is one word to bash 3.2, and three to later ones. Here it is two.
  for ((i = 1; i <= COMP_CWORD; i++)); do
    word=\${COMP_WORDS[i]-}
    case $word in
      --*=*) words+=("\${word%%=*}" "\${word#*=}") ;;
      =) ((i < COMP_CWORD)) || words+=('') ;;
      *) words+=("$word") ;;
    esac
  done
  last=$((\${#words[@]} - 1))
  current=\${words[last]}
  for ((i = 0; i < last; i++)); do
    word=\${words[i]}
    if [[ -n $source ]]; then
      [[ \${words[i - 1]} != --repo-dir ]] || call+=(--repo-dir "$word")
      source=''
      continue
    fi
    case $word in
      -*) case $path/$word in
${valueCases(nodes).join("\n")}
      esac ;;
      *) case \${path:+$path }$word in
        ${
    nodes.slice(1).map(({ words }) => `'${words.join(" ")}'`).join(" | ")
  }) path=\${path:+$path }$word ;;
        *) count=$((count + 1)) ;;
      esac ;;
    esac
  done

  case $path in
${nodes.map(caseFor).join("\n")}
  esac
  ((many && count >= \${#operands[@]})) && count=$((\${#operands[@]} - 1))
  [[ -n $source ]] || case $current in
    -*) source=flags ;;
    *) source=\${commands:+commands} && : "\${source:=\${operands[count]-nothing}}" ;;
  esac

  COMPREPLY=()
  if [[ $source == files || $source == folders ]]; then
    # Bash 3.2 has no compopt. There, to look for a file has the same effect.
    compopt -o filenames 2>/dev/null || compgen -f /dev/null/ >/dev/null
  fi
  while IFS= read -r word; do COMPREPLY+=("$word"); done < <(_dotfiler_offers)
}

complete -F _dotfiler dotfiler
`;
}
