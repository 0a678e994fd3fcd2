import { shellQuote } from "../../system/words.ts";
import { type Node, NOTICE, type Source, sourceOf, type Spelled } from "./shape.ts";

function action(source: Source): string {
  return source === "files"
    ? "_files"
    : source === "folders"
    ? "_files -/"
    : source === "nothing"
    ? " "
    : `{_dotfiler_names ${source}}`;
}

function flagSpecs({ spellings, summary, value, as }: Spelled): string[] {
  const once = as === "list" || as === "rest" ? "*" : `(${spellings.join(" ")})`;
  const described = `[${summary.replace(/[[\]:\\]/g, "\\$&")}]${
    value ? `:${value}:${action(sourceOf(value))}` : ""
  }`;
  return spellings.map((word) => `${once}${word}${value && word.startsWith("--") ? "=" : ""}${described}`);
}

function functionName(words: readonly string[]): string {
  return ["_dotfiler_cmd", ...words].join("_");
}

function functionFor({ words, inner, flags, operands, many }: Node): string {
  const positions = operands.map((source, index) =>
    `${many && index === operands.length - 1 ? "*" : ""}:argument:${action(source)}`
  );
  const specs = [
    ...flags.flatMap(flagSpecs),
    ...inner.length > 0 ? [": :->command", "*:: :->inner"] : positions,
  ];
  const call = `  _arguments -s -S ${inner.length > 0 ? "-C " : ""}\\\n${
    specs.map((spec) => `    ${shellQuote(spec)}`).join(" \\\n")
  }`;
  if (inner.length === 0) return `${functionName(words)}() {\n${call}\n}`;
  return `${functionName(words)}() {
  local curcontext=$curcontext state line
  local -a choices=(
${inner.map(({ name, summary }) => `    ${shellQuote(`${name}:${summary}`)}`).join("\n")}
  )
${call} && return
  case $state in
    command) _describe command choices ;;
    inner) (( $+functions[${functionName(words)}_$words[1]] )) && ${functionName(words)}_$words[1] ;;
  esac
}`;
}

export function zshCompletions(nodes: readonly Node[]): string {
  return `#compdef dotfiler
${NOTICE}

_dotfiler_names() {
  local -a names=(\${(f)"$(command $_dotfiler_call names $1 2>/dev/null)"})
  _wanted $1s expl $1 compadd -a names
}

${nodes.map(functionFor).join("\n\n")}

_dotfiler() {
  local at=$words[(I)--repo-dir]
  local -a _dotfiler_call=(\${\${(Q)words[1]}/#\\~/$HOME})
  (( at && at + 1 < CURRENT )) && _dotfiler_call+=(--repo-dir \${(Q)words[at+1]})
  _dotfiler_cmd "$@"
}

# From a folder in $fpath this file is the function; sourced, it registers it.
if [[ $funcstack[1] == _dotfiler && $zsh_eval_context[-1] != file ]]; then
  _dotfiler "$@"
else
  (( $+functions[compdef] )) || { autoload -Uz compinit && compinit }
  compdef _dotfiler dotfiler
fi
`;
}
