/** What a name at the top of a folder says about that folder. */

/** Dotted names that serve the repo or a project, and say nothing about a home. */
const ABOUT_THE_REPO = new RegExp(
  "^\\.(git(ignore|modules|attributes|keep|hub|hooks|lab.*|leaks.*)?|stow.*|lnk.*|nounpack|DS_Store|keep|" +
    "editorconfig|envrc|vscode|idea|devcontainer|circleci|travis.*|pre-commit.*|" +
    "(shellcheck|prettier|eslint|markdownlint|yamllint|luarc|luacheck|stylua).*)$",
);

/** Names that are seldom anywhere but at the top of a home. */
const OF_A_HOME =
  /^(\.|dot-)(config|local|ssh|gnupg|vim|emacs.*|git(config|ignore_global)|z?profile|zshenv|bash.*|X\w+|\w+rc|.+\.conf)$/;

export function couldBeDotfile(name: string): boolean {
  return /^(\.|dot-)./.test(name) && !ABOUT_THE_REPO.test(name);
}

export function isSurelyDotfile(name: string): boolean {
  return couldBeDotfile(name) && OF_A_HOME.test(name);
}
