import { assert } from "@std/assert";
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
