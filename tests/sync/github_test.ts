import { assert, assertEquals } from "@std/assert";
import { commitAddress } from "../../src/sync/github.ts";
import { nasty, property, textOf } from "../support/property.ts";

const remote = textOf([
  "https://",
  "ssh://",
  "git@",
  "github.com",
  "evil.example",
  ".",
  ":",
  "/",
  "@",
  "a",
  "..",
  ".git",
], 8);
property(
  "only a remote on GitHub leads to its API, and only to a commit there",
  5000,
  remote,
  nasty.filter((name) => !/^\.+$/.test(name)),
  (url, branch) => {
    const address = commitAddress(url, branch);
    assert(
      !address ||
        (url.includes("github.com") &&
          /^https:\/\/api\.github\.com\/repos\/[^/]+\/[^/]+\/commits\/[^/?#]+$/.test(address.href)),
      `${url} ${address}`,
    );
  },
);

const PUBLIC = ["https://api.github.com", "GH_TOKEN", "GITHUB_TOKEN"];
const ENTERPRISE_TOKENS = ["GH_ENTERPRISE_TOKEN", "GITHUB_ENTERPRISE_TOKEN", "GH_TOKEN", "GITHUB_TOKEN"];
const SERVER = "https://git.corp.example/api/v3";

/** `DOTFILER_GITHUB_API` and a remote, then the API that is asked and the variables of its token. */
const CHOICES = [
  ["", "git@github.com:me/dots.git", PUBLIC],
  ["", "https://me:word@GitHub.com/me/dots", PUBLIC],
  ["", "ssh://git@ssh.github.com:443/me/dots", PUBLIC],
  ["", "https://api.github.com/me/dots", PUBLIC],
  [SERVER, "git@github.com:me/dots.git", PUBLIC],
  [SERVER, "git@Git.Corp.example:me/dots", [
    "https://git.corp.example",
    ...ENTERPRISE_TOKENS,
  ]],
  ["https://api.corp.ghe.com", "corp@corp.ghe.com:me/dots", [
    "https://api.corp.ghe.com",
    "GH_TOKEN",
    "GITHUB_TOKEN",
  ]],
  ["https://api.notghe.com", "git@notghe.com:me/dots", [
    "https://api.notghe.com",
    ...ENTERPRISE_TOKENS,
  ]],
  ["https://api.github.com.example", "git@github.com:me/dots", PUBLIC],
  ["http://127.0.0.1.example", "git@github.com:me/dots", PUBLIC],
  ["http://localhost:8080", "git@github.com:me/dots", ["http://localhost:8080"]],
  ["http://api.github.com", "git@github.com:me/dots", ["http://api.github.com"]],
  ["https://api.corp.ghe.com", "git@other.ghe.com:me/dots", null],
  [SERVER, "git@corp.example:me/dots", null],
  ["", "https://notgithub.com/me/dots", null],
  ["", "https://github.com@other.example/me/dots", null],
  ["", "https://other.example#@github.com/me/dots", null],
  ["", "other.example:x@github.com:me/dots", null],
  ["", "file://github.com/me/dots", null],
  ["", "https://github.com/../user", null],
];

Deno.test("each host has its own API and its own token", () => {
  try {
    for (const [api, remote, expected] of CHOICES) {
      Deno.env.set("DOTFILER_GITHUB_API", api);
      const address = commitAddress(remote, "main");
      assertEquals(
        address ? [address.origin, ...address.tokenVariables] : null,
        expected,
        `${api} ${remote}`,
      );
    }
  } finally {
    Deno.env.delete("DOTFILER_GITHUB_API");
  }
});
