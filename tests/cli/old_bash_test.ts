// macOS has bash 3.2. To try a real one, put it first in PATH for this file and `completions_test.ts`.
import { assertEquals } from "@std/assert";
import { BIN, PROJECT, test } from "../support/machine.ts";

const NEWER_FEATURES = {
  "a case or a comment in a substitution": /[<$]\((?!\()[^()]*(\bcase\s|\s#)/,
  "a builtin": /\b(mapfile|readarray|coproc)\b/,
  "compopt with no fallback": /^\s*compopt(?!.*\|\|)/m,
  "a kind of variable": /\b(declare|local|typeset) -\w*[Aglnu]/,
  "an option": /\b(globstar|lastpipe|nosort|noquote)\b|\bread -\w*[iN]|\bwait -n|\bcomplete -\w*[DEI]/,
  "a change of case, or a transformation": /\$\{\w+(\[[^\]]*\])?[\^,@]/,
  "a negative index or length": /\$\{\w+(\[-|:\d+:-)/,
  "an operator": /;;?&|\|&|&>>|\[\[? -v |\{\w+\}[<>]/,
  "a variable": /\b(BASHPID|EPOCHSECONDS|EPOCHREALTIME|COMP_KEY|COMP_TYPE)\b/,
  "a format": /%\(.*\)T/,
};

for (const file of ["completions/dotfiler.bash", "src/install/helpers.sh"]) {
  Deno.test(`${file} uses nothing that came after bash 3.2`, () => {
    const text = Deno.readTextFileSync(`${PROJECT}/${file}`);
    assertEquals(Object.keys(NEWER_FEATURES).filter((name) => NEWER_FEATURES[name].test(text)), []);
  });
}

test("completions need no compopt, and take --flag=value as one word", ["bash"], (m) => {
  m.withRepo().put({ "folder/x": "", "fo-file": "", "other/dotfiler.toml": "[profiles.work]" });
  const offers = (line) => {
    const script = `enable -n compopt 2>/dev/null; . "$1"; shift
      COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)); _dotfiler; echo "\${COMPREPLY[*]}"`;
    const words = [BIN, ...line.split(" ")];
    const { out, err } = m.exec("bash", [
      "-c",
      script,
      "bash",
      `${PROJECT}/completions/dotfiler.bash`,
      ...words,
    ]);
    return (out + err).trim();
  };
  assertEquals(offers("--repo-dir=fo"), "folder");
  assertEquals(offers("--repo-dir=other --profile=w"), "work");
  assertEquals(offers("--repo-dir = other --profile ="), "work");
  assertEquals(offers("--profile=work hook ins"), "install");
});
