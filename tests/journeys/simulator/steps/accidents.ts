// Steps in which something that must never be pushed turns up in the repo.

/** In a git tree, a name is followed by a zero byte. So a commit message may still mention it. */
function forbidName(world, name, what) {
  world.litter.add(name);
  world.forbidden.set(`${name}\0`, what);
}

export function litter({ m, dice, number }) {
  const name = dice.pick([`.notes${number}.swp`, `.notes${number}~`, `#notes${number}#`, ".DS_Store"]);
  m.typeInRepo(`echo unsaved-${number} >'${dice.pick(["", "tmux/", "work/"])}${name}'`);
  forbidName(m.world, name, "litter");
  m.world.forbidden.set(`unsaved-${number}`, "litter");
}

/** As a plugin manager makes, inside a folder that is linked whole. */
export function nestedClone({ m, number }) {
  const name = `clone${number}`;
  m.typeInRepo(
    `git init -q tmux/${name}; cd tmux/${name}; echo plugin-${number} >plugin; git add .; git commit -qm Plugin`,
  );
  forbidName(m.world, name, "nested clone");
  m.world.forbidden.set(`plugin-${number}`, "nested clone");
}

export function privateKey({ m, dice, number }) {
  const name = `.key${number}`;
  const stage = dice.chance(50) ? `; git add ${name}` : "";
  m.typeInRepo(`printf -- '-----BEGIN OPENSSH PRIVATE KEY-----\\nmade-up-${number}\\n' >${name}${stage}`);
  m.world.forbidden.set(`made-up-${number}`, "private key");
}
