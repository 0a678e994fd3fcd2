// The real package managers, each confined to a folder of the test's, with a repository of made-up packages there.
// A package is { name, version, ... }. `installed()` gives "NAME VERSION" lines, and `calls()` is that of `standIns`.
import { folder, put } from "./machine.ts";
import { standIns } from "./stand_ins.ts";

const programAt = (m, name) => m.sh(`command -v ${name}`).trim();
const sortedLines = (text) => text.split("\n").filter(Boolean).sort();

/** Leaves on PATH only these programs, each with its flags, so that none can reach the machine's own system. */
function confine(m, flags) {
  const scripts = Object.entries(flags).map((
    [name, args],
  ) => [name, `PATH='${m.env.PATH}' exec ${programAt(m, name)} ${args} "$@"`]);
  return standIns(m, Object.fromEntries(scripts));
}

export const NEEDS_DNF = ["root", "dnf", "rpm", "rpmbuild", "createrepo_c"];

/** `tags` are lines of a package's spec. `groups` maps an id to its title and its one member. */
export function realDnf(m, packages, groups = {}) {
  const top = `${m.root}/dnf`;
  const comps = Object.entries(groups).map(([id, [title, member]]) =>
    `<group><id>${id}</id><name>${title}</name><uservisible>false</uservisible>
    <packagelist><packagereq type="mandatory">${member}</packagereq></packagelist></group>`
  );
  put(top, {
    "dnf.conf":
      `[main]\nplugins=0\ngpgcheck=0\nreposdir=/dev/null\n[test]\nname=test\nbaseurl=file://${top}/repo\n`,
    "comps.xml": `<?xml version="1.0"?><comps>${comps.join("")}</comps>`,
  });
  for (const { name, version = "1.0", tags = "" } of packages) {
    put(top, {
      [`${name}-${version}.spec`]: `Name: ${name}\nVersion: ${version}\nRelease: 1\nBuildArch: noarch\n` +
        `Summary: -\nLicense: -\n${tags}\n%description\n%files\n`,
    });
  }
  // Debian's rpm would keep its database in the home, where dnf and rpm look for it under different roots.
  m.put({ ".rpmmacros": `%_dbpath /rpmdb\n%_topdir ${top}/build\n%_tmppath ${top}\n%_rpmdir ${top}/repo\n` });
  m.sh(`rpmbuild --quiet -bb *.spec; createrepo_c -q --no-database -g ${top}/comps.xml repo`, { cwd: top });
  const calls = confine(m, {
    dnf: `--config ${top}/dnf.conf --installroot ${top}/root --releasever 1`,
    rpm: `--root ${top}/root`,
  });
  return { calls, installed: () => sortedLines(m.sh("rpm -qa --queryformat '%{NAME} %{VERSION}\\n'")) };
}

export const NEEDS_PACMAN = ["root", "pacman", "repo-add", "bsdtar"];

/** `tags` are lines of a package's .PKGINFO. */
export function realPacman(m, packages) {
  const top = `${m.root}/pacman`;
  const paths = { RootDir: "root", DBPath: "db", CacheDir: "cache", HookDir: "hooks", GPGDir: "keys" };
  const options = Object.entries(paths).map(([key, name]) => `${key} = ${top}/${name}\n`).join("");
  put(top, {
    ...Object.fromEntries(Object.values(paths).map((name) => [name, folder()])),
    "pacman.conf":
      `[options]\n${options}LogFile = ${top}/log\nSigLevel = Never\n[test]\nServer = file://${top}\n`,
  });
  for (const { name, version = "1.0", tags = "" } of packages) {
    put(top, { ".PKGINFO": `pkgname = ${name}\npkgver = ${version}-1\narch = any\n${tags}\n` });
    m.sh(`bsdtar -cf ${name}-${version}-1-any.pkg.tar .PKGINFO`, { cwd: top });
  }
  m.sh("repo-add -q test.db.tar *.pkg.tar", { cwd: top });
  const calls = confine(m, { pacman: `--config ${top}/pacman.conf` });
  m.sh("pacman -Sy");
  return { calls, installed: () => sortedLines(m.exec("pacman", ["-Q"]).out.replace(/-1$/gm, "")) };
}

export const NEEDS_APT = ["root", "apt-get", "dpkg-deb"];

/** `tags` are lines of a package's control file. i386 is the foreign architecture. */
export function realApt(m, packages) {
  const [top, root] = [`${m.root}/apt`, `${m.root}/apt/root`];
  const folders = ["etc/apt/apt.conf.d", "etc/apt/preferences.d", "var/log/apt", "var/cache/apt/archives"];
  put(root, {
    ...Object.fromEntries(folders.map((name) => [name, folder()])),
    "etc/apt/sources.list": `deb [trusted=yes] file:${top} ./\n`,
    "var/lib/dpkg/status": "",
  });
  let index = "";
  for (const { name, version = "1.0", arch = "all", tags } of packages) {
    const deb = `${name}_${version}_${arch}.deb`;
    const control =
      `Package: ${name}\nVersion: ${version}\nArchitecture: ${arch}\nMaintainer: -\nDescription: -\n` +
      (tags ? `${tags}\n` : "");
    put(top, { "build/DEBIAN": folder(), "build/DEBIAN/control": control });
    const [sum, size] = m.sh(`dpkg-deb -Znone -b build ${deb} >&2; sha256sum <${deb}; wc -c <${deb}`, {
      cwd: top,
    })
      .match(/\w+/g);
    index += `${control}Filename: ./${deb}\nSHA256: ${sum}\nSize: ${size}\n\n`;
  }
  put(top, {
    Packages: index,
    "apt.conf": `Dir "${root}"; Dir::State::status "${root}/var/lib/dpkg/status"; APT::Sandbox::User "root";
      DPkg::Options { "--root=${root}"; "--log=${top}/log"; };`,
  });
  m.env.APT_CONFIG = `${top}/apt.conf`;
  m.env.DPKG_ADMINDIR = `${root}/var/lib/dpkg`;
  m.sh(`dpkg --root=${root} --add-architecture i386`);
  const calls = confine(m, { "apt-get": "", "apt-cache": "", "dpkg-query": "" });
  m.sh("apt-get update");
  return { calls, installed: () => sortedLines(m.sh("dpkg-query -Wf '${binary:Package} ${Version}\\n'")) };
}

export const NEEDS_CARGO = ["cargo", "cc"];

/** A name has four letters or more. `code` is the crate's main.rs. */
export function realCargo(m, crates) {
  const top = `${m.root}/crates`;
  for (const { name, version = "1.0.0", code = "fn main() {}" } of crates) {
    const crate = `${name}-${version}`;
    put(`${m.root}/${crate}`, {
      "Cargo.toml": `[package]\nname = "${name}"\nversion = "${version}"\n`,
      "src/main.rs": code,
    });
    const entries = `${top}/index/${name.slice(0, 2)}/${name.slice(2, 4)}`;
    const [cksum] = m.sh(
      `mkdir -p ${entries}; tar -czf - ${crate} | tee ${top}/${crate}.crate | sha256sum`,
      { cwd: m.root },
    ).split(" ");
    const entry = JSON.stringify({ name, vers: version, cksum, deps: [], features: {} });
    Deno.writeTextFileSync(`${entries}/${name}`, `${entry}\n`, { append: true });
  }
  m.put({
    ".cargo/config.toml": `net.offline = true\nterm.color = "always"\n` +
      `source.crates-io.replace-with = "test"\nsource.test.local-registry = "${top}"\n`,
  });
  // If cargo is rustup's, its toolchains are in the real home.
  m.env.RUSTUP_HOME = Deno.env.get("RUSTUP_HOME") ?? `${Deno.env.get("HOME")}/.rustup`;
  const calls = confine(m, { cargo: "" });
  const installed = () =>
    [...m.sh("cargo install --list").matchAll(/^(\S+) v(\S+):/gm)].map(([, name, at]) => `${name} ${at}`);
  return { calls, installed };
}

/** The registry is a server in this process, so an install needs `m.start`. Dispose of the result. */
export function realNpm(m, packages) {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    const { origin, pathname } = new URL(url);
    if (pathname.endsWith(".tgz")) return new Response(Deno.readFileSync(`${m.root}${pathname}`));
    const versions = packages.flatMap((manifest, index) =>
      `/${manifest.name}` === decodeURIComponent(pathname)
        ? [[manifest.version, { ...manifest, dist: { tarball: `${origin}/${index}.tgz` } }]]
        : []
    );
    if (versions.length === 0) return Response.json({}, { status: 404 });
    return Response.json({
      name: versions[0][1].name,
      "dist-tags": { latest: versions.at(-1)[0] },
      versions: Object.fromEntries(versions),
    });
  });
  for (const [index, manifest] of packages.entries()) {
    put(m.root, { "package/package.json": JSON.stringify(manifest) });
    m.sh(`tar -czf ${index}.tgz package`, { cwd: m.root });
  }
  m.put({
    ".npmrc": `registry=http://127.0.0.1:${server.addr.port}/\nprefix=${m.root}/prefix\n` +
      "audit=false\nupdate-notifier=false\n",
  });
  confine(m, { npm: "" });
  return { [Symbol.asyncDispose]: () => server.shutdown() };
}
