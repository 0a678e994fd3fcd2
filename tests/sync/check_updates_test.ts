import { assert, assertEquals, assertMatch } from "@std/assert";
import { BIN, exists, folder, put, test } from "../support/machine.ts";
import { follower, isRunning, sshRemote } from "../support/pair.ts";
import { until } from "../support/terminal.ts";

const STAMP = "cache/dotfiles/dotfiles_update";
const checked = (m, ...flags) => JSON.parse(m.run("check-updates", "--json", ...flags).out);

test("a check ends in current, behind or unknown, and keeps the last success apart", (m) => {
  const origin = follower(m);
  m.commit();
  assertEquals(checked(m).state, "current", "ahead is not an update");
  origin.send({}, "News");
  assertEquals(checked(m).state, "current", "no check is due");
  const behind = checked(m, "-f");
  assertEquals([behind.state, behind.repos[0].incoming[0].subject], ["behind", "News"]);
  m.git("remote", "set-url", "origin", "/nowhere");
  const unknown = checked(m, "-f");
  assertEquals([unknown.state, unknown.lastSuccess], ["unknown", behind.lastSuccess]);
  assertEquals(m.run("check-updates").code, 1);
  assertMatch(m.ok("status").out, /check failed just now: git fetch failed/);
});

test("a server that never answers is given up on, and no process is left", ["ps"], (m) => {
  follower(m);
  sshRemote(m, `trap '' TERM; sleep 600 & echo $$ $! > ${m.root}/pids; wait`);
  m.put({ ".config/dotfiler/config.toml": "[update]\ntimeout = 2" });
  assertMatch(checked(m).reason, /did not answer in time/);
  const pids = Deno.readTextFileSync(`${m.root}/pids`).trim().split(" ");
  return until(() => pids.every((pid) => !isRunning(m, pid)));
});

test("a killed checker leaves no lock; a running one keeps others out", ["ps"], async (m) => {
  const origin = follower(m);
  sshRemote(m, `echo $$ > ${m.root}/pid; exec sleep 600`);
  const checker = m.command(BIN, ["check-updates"], { stdout: "null", stderr: "null" }).spawn();
  const ssh = Number(await until(() => exists(`${m.root}/pid`) && Deno.readTextFileSync(`${m.root}/pid`)));
  assertMatch(checked(m, "-f").reason, /another check is running/);
  checker.kill("SIGKILL");
  await checker.status;
  m.git("remote", "set-url", "origin", origin.remote);
  assertEquals(checked(m, "-f").state, "current");
  Deno.kill(ssh);
});

test("the zsh tool's lock folder is respected for a day, then cleared", (m) => {
  follower(m);
  put(m.root, { "cache/dotfiles/update.lock": folder() });
  assertMatch(checked(m).reason, /the zsh tool holds/);
  const old = new Date(Date.now() - 25 * 3600_000);
  Deno.utimeSync(`${m.root}/cache/dotfiles/update.lock`, old, old);
  assertEquals(checked(m).state, "current");
});

test("a stamp that is empty, junk or in the future makes a check due", (m) => {
  follower(m).send();
  for (const text of ["", "junk\n\0", "LAST_EPOCH=99999999999\n", "LAST_EPOCH=1\nFINISHED_EPOCH=1\n# {]"]) {
    put(m.root, { [STAMP]: text });
    assertEquals(checked(m).state, "behind");
  }
});

/** A repo whose remote is on GitHub and out of git's reach, and an API on loopback that gives these replies in turn. */
function behindApi(m, url = "git@github.com:me/dots.git") {
  follower(m);
  m.git("remote", "set-url", "origin", url);
  const api = { replies: [], requests: [] };
  const serve = () =>
    Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
      api.requests.push({ path: new URL(request.url).pathname, ...Object.fromEntries(request.headers) });
      const [status, body = null, headers] = api.replies.shift();
      return new Response(body, { status, headers });
    });
  const servers = [serve(), serve()];
  m.env.DOTFILER_GITHUB_API = `http://127.0.0.1:${servers[0].addr.port}/api/v3`;
  return Object.assign(api, {
    elsewhere: `http://127.0.0.1:${servers[1].addr.port}`,
    async check(...replies) {
      api.replies = replies;
      const { out, err } = await m.start("check-updates", "-f", "-d", "--json");
      assert(!(out + err + Deno.readTextFileSync(`${m.root}/${STAMP}`)).includes("s3cret"));
      return JSON.parse(out);
    },
    [Symbol.asyncDispose]: () => Promise.all(servers.map((server) => server.shutdown())),
  });
}

const NEW = "ab".repeat(20);

test("the fallback asks GitHub as documented, for every form of address", async (m) => {
  await using api = behindApi(m);
  Object.assign(m.env, { GH_TOKEN: "s3cret", GH_ENTERPRISE_TOKEN: "s3cret" });
  for (
    const url of [
      "git@github.com:me/dots.git",
      "https://github.com/me/dots",
      "ssh://git@ssh.github.com:443/me/dots.git/",
    ]
  ) {
    m.git("remote", "set-url", "origin", url);
    assertEquals((await api.check([200, ` ${NEW}\n`])).state, "behind");
    const { path, accept, authorization, "user-agent": agent } = api.requests.pop();
    assertEquals([path, accept, authorization], [
      "/api/v3/repos/me/dots/commits/main",
      "application/vnd.github.sha",
      // This server is not github.com's.
      undefined,
    ]);
    assertMatch(agent, /^dotfiler\//);
  }
  m.git("remote", "set-url", "origin", "https://github.com.example.invalid/me/dots");
  assertEquals([(await api.check()).state, api.requests], ["unknown", []]);
});

/** A remote on the host of the test's API. */
const ENTERPRISE = "git@127.0.0.1:me/dots.git";

test("an Enterprise Server that has the remote gets a token, and its own if there is one", async (m) => {
  await using api = behindApi(m, ENTERPRISE);
  assertMatch((await api.check([404])).reason, /needs a token in GH_ENTERPRISE_TOKEN/);
  assertEquals(api.requests.pop().authorization, undefined);
  for (const variable of ["GITHUB_TOKEN", "GH_TOKEN", "GITHUB_ENTERPRISE_TOKEN", "GH_ENTERPRISE_TOKEN"]) {
    m.env[variable] = `s3cret-${variable}`;
    assertMatch((await api.check([401])).reason, new RegExp(`the token in ${variable} was refused`));
    assertEquals(api.requests.pop().authorization, `Bearer s3cret-${variable}`);
  }
});

test("a commit that HEAD contains is current, and the ETag is reused", async (m) => {
  await using api = behindApi(m);
  const old = m.git("rev-parse", "HEAD");
  m.commit();
  assertEquals((await api.check([200, old, { etag: '"1"' }])).state, "current");
  assertEquals((await api.check([304])).state, "current");
  assertEquals(api.requests.map((request) => [request["if-none-match"], request.authorization]), [[
    undefined,
    undefined,
  ], ['"1"', undefined]]);
});

test("redirects are followed, and the token stays with the API's origin", async (m) => {
  await using api = behindApi(m, ENTERPRISE);
  m.env.GH_ENTERPRISE_TOKEN = "s3cret";
  const result = await api.check(
    [301, "", { location: "/moved" }],
    [307, "", {
      location: `${api.elsewhere}/away`,
    }],
    [302, "", { location: `${m.env.DOTFILER_GITHUB_API}/back` }],
    [200, NEW],
  );
  assertEquals([result.state, api.requests.map(({ authorization }) => authorization)], ["behind", [
    "Bearer s3cret",
    "Bearer s3cret",
    undefined,
    undefined,
  ]]);
  assertMatch(
    (await api.check(...Array(9).fill([302, "", { location: "/loop" }]))).reason,
    /redirects too often/,
  );
});

test("errors and junk mean unknown, and status keeps the reason", async (m) => {
  await using api = behindApi(m);
  for (
    const [reply, reason] of [
      [[401], /401: it needs a token/],
      [[404], /404: .*private/],
      [[409], /409: the repo is empty/],
      [[422], /422: no such branch/],
      [[500], /500/],
      [[503], /503/],
      [[304], /304/],
      [[200, "<html>"], /not a commit/],
      [[200, NEW.repeat(9999)], /not a commit/],
    ]
  ) {
    assertEquals((await api.check(reply)).state, "unknown");
    assertMatch(m.ok("status").out, reason);
  }
});

test("a rate limit is waited out", async (m) => {
  await using api = behindApi(m);
  const now = Math.floor(Date.now() / 1000);
  for (
    const [status, headers, waits] of [
      [429, { "retry-after": "600" }, true],
      [403, { "x-ratelimit-remaining": "0", "x-ratelimit-reset": `${now + 600}` }, true],
      [403, {}, true],
      [429, { "retry-after": "0" }, false],
      [403, { "x-ratelimit-remaining": "0", "x-ratelimit-reset": `${now - 1}` }, false],
    ]
  ) {
    put(m.root, { [STAMP]: "" });
    assertEquals((await api.check([status, "", headers])).state, "unknown");
    assertEquals(
      [(await api.check([200, NEW])).state, api.replies.length],
      waits ? ["unknown", 1] : ["behind", 0],
    );
  }
});
