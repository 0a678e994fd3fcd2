import { assertEquals } from "@std/assert";
import { cluesInValue } from "../../src/source/secret_clues.ts";

function partsOf(value) {
  return [...new Set(cluesInValue("op-document:/a", value))].filter((clue) => clue !== value.trim());
}

Deno.test("clues: the parts of a value that are secrets by their name or their look", () => {
  assertEquals(partsOf('{"user":"margaret","db":{"password":"open sesame"}}'), ["open sesame"]);
  assertEquals(partsOf("export API_KEY='plainwords'\ntoken: two words\npw: short"), [
    "plainwords",
    "two words",
  ]);
  assertEquals(partsOf("machine a login b password Xk29fjQp71\nhunter2!x\n"), ["Xk29fjQp71", "hunter2!x"]);
});

Deno.test("clues: names, addresses and settings are none", () => {
  const config = `[profile2024]
    server01.example.com
    IdentityFile ~/.ssh/id_ed25519
    SetEnv TERM=xterm-256color
    PasswordAuthentication no
    url: https://example.com/login
    user: margaret1984@example.com
    token = $GITHUB_TOKEN
    private_key: /etc/ssl/private/key.pem
    -----BEGIN OPENSSH PRIVATE KEY-----`;
  assertEquals(partsOf(config), []);
});
