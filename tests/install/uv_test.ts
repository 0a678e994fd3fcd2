// Through a stand-in, whose words are as uv's source has them.
import { assertEquals, assertMatch } from "@std/assert";
import { test } from "../support/machine.ts";
import { assertFinds, counted, withPackages } from "../support/packages.ts";
import { standIns } from "../support/stand_ins.ts";

test("uv: any spelling satisfies a name, at the version and with the extras asked for", (m) => {
  standIns(m, { uv: `printf 'my-tool v1.2.0%s\\n- other\\n' "\${3:+ [extras: a, b-c]}"` });
  assertFinds(m, "uv", {
    present: ["My_Tool", "my.tool==1.2", "my-tool@1.2.0", "my-tool@latest", "my-tool[b_c]>=1,<2"],
    missing: ["my-tool==1.3", "my-tool@1", "my-tool[d]", "other"],
  });
});

test("uv before 0.7.10 cannot list extras, so the tool alone counts", (m) => {
  standIns(m, { uv: '[ -z "$3" ] || exit 2; echo "tool v1.0"' });
  assertFinds(m, "uv", { present: ["tool[a]"], missing: ["tool[a]==2"] });
});

const failingFor = (word) => ({
  uv: `case "$*" in
    "tool list") printf 'first v1\\nsecond v1\\n';;
    *${word}*) printf '  × No solution found when resolving dependencies:\\n  ╰─▶ ' >&2; cat ~/said >&2; exit 1;;
  esac`,
});

test("uv: a name or a version that it lacks is skipped, wherever it wraps the line", (m) => {
  standIns(m, failingFor("one"));
  for (
    const [name, said] of [
      [
        "Long_Gone",
        "long-gone was not found in the package\n      registry and you require long-gone, we can",
      ],
      ["gone@9", "there is no version of gone==9 and you require\n      gone==9, we can"],
      ["gone>=9", "only gone<=1.0 is available and you require gone>=9, we can"],
    ]
  ) {
    withPackages(m.put({ said: `Because ${said}\n` }), "uv", name, "good");
    assertEquals(counted(m.ok("install")), "1 installed, 1 skipped", name);
  }
});

test("uv: a reinstall that fails midway counts what it did, and gives the whole reason", (m) => {
  standIns(m, failingFor("second"));
  m.put({
    said: "Because there is no version of lib==9 and second depends\n      on lib==9, it cannot be used.\n",
  });
  const result = withPackages(m, "uv", "first", "second").run("install", "--force");
  assertEquals([result.code, counted(result)], [1, "1 reinstalled, 1 not reinstalled"]);
  assertMatch(result.err, /last said: Because .* second depends on lib==9, it cannot be used\.\n/);
});
