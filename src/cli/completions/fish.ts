import { type Node, NOTICE, type Source, sourceOf, type Spelled } from "./shape.ts";

function quote(text: string): string {
  return `'${text.replace(/['\\]/g, "\\$&")}'`;
}

function offer(source: Source): string {
  if (source === "files") return "-F";
  return source === "nothing"
    ? "-f"
    : `-f -a '(${source === "folders" ? "__fish_complete_directories" : `__dotfiler_names ${source}`})'`;
}

function flagLine(condition: string, { spellings, summary, value }: Spelled): string {
  const names = spellings.map((word) => word.startsWith("--") ? `-l ${word.slice(2)}` : `-s ${word.slice(1)}`)
    .join(" ");
  return `complete -c dotfiler ${condition}${names}${value ? ` -r ${offer(sourceOf(value))}` : ""} -d ${
    quote(summary)
  }`;
}

function linesFor({ words, inner, flags, operands, many }: Node, common: ReadonlySet<string>): string[] {
  const at = (position = "any"): string =>
    `-n ${quote(`__dotfiler_at ${position} ${words.join(" ")}`.trim())} `;
  return [
    ...inner.map(({ name, summary }) => `complete -c dotfiler ${at("0")}-a ${name} -d ${quote(summary)}`),
    ...flags.filter(({ spellings }) => !common.has(spellings.join())).map((flag) => flagLine(at(), flag)),
    ...operands.map((source, index) =>
      `complete -c dotfiler ${at(many && operands.length === 1 ? "any" : String(index))}${offer(source)}`
    ),
  ];
}

export function fishCompletions(nodes: readonly Node[]): string {
  const { flags } = nodes[0]!;
  const common = new Set(flags.map(({ spellings }) => spellings.join()));
  const takeValues = new Set(
    nodes.flatMap(({ flags }) => flags.flatMap(({ value, spellings }) => value ? spellings : [])),
  );
  return `${NOTICE}

# Whether the line names this command, and has that many operands after it.
function __dotfiler_at --argument-names position
    set -l words
    set -l skip
    for word in (commandline -opc)[2..]
        if test -n "$skip"
            set skip
        else if contains -- $word ${[...takeValues].join(" ")}
            set skip yes
        else if not string match -q -- '-*' $word
            set -a words $word
        end
    end
    set -l path $argv[2..]
    set -l depth (count $path)
    test $depth -eq 0; or test "$words[1..$depth]" = "$path"; or return 1
    test $position = any; or test (math (count $words) - $depth) -eq $position
end

function __dotfiler_names
    set -l words (commandline -opc)
    set -l at (contains -i -- --repo-dir $words); and set -a argv --repo-dir $words[(math $at + 1)]
    set -l program (string replace -r '^~' ~ -- $words[1])
    command $program names $argv 2>/dev/null
end

complete -c dotfiler -f
${[...flags.map((flag) => flagLine("", flag)), ...nodes.flatMap((node) => linesFor(node, common))].join("\n")}
`;
}
