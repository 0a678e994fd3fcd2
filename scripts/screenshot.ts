/** `deno task screenshot`: runs the real interface in tmux, on the starter repo, and saves its screen as docs/gui.svg. */

const [COLUMNS, ROWS] = [96, 22];
const CELL = { width: 8.4, height: 18 };
const PALETTE: Record<string, string> = {
  31: "#ff7b72",
  32: "#7ee787",
  33: "#e3b341",
  34: "#79c0ff",
  35: "#d2a8ff",
  36: "#56d4dd",
};
const [INK, PAPER, BAR] = ["#e6edf3", "#0d1117", "#2d4f7c"];

const SCENE = String.raw`
  cp -R "$PROJECT/examples/starter" .dotfiles
  git config --global user.name Demo && git config --global user.email demo@example.com
  dotfiler init -q && dotfiler add -q && dotfiler commit -qm Start
  sed 's/HISTSIZE=50000/HISTSIZE=200000/; s/^alias ll=.*/alias ll="eza -l"\nalias v=nvim/' .zshrc > saved && mv saved .zshrc
  dotfiler unlink -q .tmux.conf .profile && echo 'export EDITOR=vi' > .profile && rm .dotfiles/.config/git/ignore
  tmux -u -f /dev/null -S socket new-session -d -x ${COLUMNS} -y ${ROWS} dotfiler
  until tmux -S socket capture-pane -p | grep -q Tracked; do sleep 0.1; done
  tmux -S socket send-keys Space
  until tmux -S socket capture-pane -p | grep -q selected; do sleep 0.1; done
  tmux -u -S socket capture-pane -e -p
  tmux -S socket kill-server`;

function capture(): string {
  const home = Deno.makeTempDirSync();
  try {
    const env = {
      HOME: home,
      PROJECT: Deno.cwd(),
      PATH: `${Deno.cwd()}:${Deno.env.get("PATH")}`,
      LANG: "C.UTF-8",
      TERM: "xterm",
    };
    const { stdout, success } = new Deno.Command("timeout", {
      args: ["60", "sh", "-ec", SCENE],
      cwd: home,
      env,
      clearEnv: true,
      stderr: "inherit",
    }).outputSync();
    if (!success) throw new Error("the scene did not play");
    return new TextDecoder().decode(stdout);
  } finally {
    Deno.removeSync(home, { recursive: true });
  }
}

/** Borders are drawn as lines, since a font's glyphs for them leave gaps. */
function border(character: string, x: number, y: number): string | undefined {
  const [left, right, top, bottom, cx, cy] = [
    x,
    x + CELL.width,
    y,
    y + CELL.height,
    x + CELL.width / 2,
    y + CELL.height / 2,
  ].map((n) => n.toFixed(1));
  const corner = (side?: string, end?: string): string => `M${side} ${cy}Q${cx} ${cy} ${cx} ${end}`;
  return {
    "─": `M${left} ${cy}H${right}`,
    "│": `M${cx} ${top}V${bottom}`,
    "╭": corner(right, bottom),
    "╮": corner(left, bottom),
    "╰": corner(right, top),
    "╯": corner(left, top),
  }[character];
}

function toSvg(screen: string): string {
  const shapes: string[] = [];
  const borders = new Map<string, string>();
  let style = { colour: INK, bold: false, dim: false, inverse: false };
  screen.split("\n").forEach((line, row) => {
    let column = 0;
    // deno-lint-ignore no-control-regex
    for (const [piece, codes] of line.matchAll(/\x1b\[([\d;]*)m|[─│╭╮╰╯]|[^\x1b─│╭╮╰╯]+/g)) {
      for (const code of codes?.split(";") ?? []) {
        if (code === "0" || code === "") style = { colour: INK, bold: false, dim: false, inverse: false };
        style = {
          colour: code === "39" ? INK : PALETTE[code] ?? style.colour,
          bold: style.bold || code === "1",
          dim: style.dim || code === "2",
          inverse: style.inverse || code === "7",
        };
      }
      if (codes !== undefined) continue;
      const [x, y, width] = [column * CELL.width, row * CELL.height, (piece.length * CELL.width).toFixed(1)];
      const colour = style.dim ? "#8b949e" : style.colour;
      const path = border(piece, x, y);
      column += piece.length;
      if (style.inverse) {
        shapes.push(
          `<rect x="${x.toFixed(1)}" y="${y}" width="${width}" height="${CELL.height}" fill="${BAR}"/>`,
        );
      }
      if (path) borders.set(colour, (borders.get(colour) ?? "") + path);
      // Word by word, so that columns line up in any font.
      for (const { 0: word, index } of path ? [] : piece.matchAll(/\S+/g)) {
        const text = word.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
        shapes.push(
          `<text x="${(x + index * CELL.width).toFixed(1)}" y="${y + 13.5}" fill="${colour}"${
            style.bold ? ' font-weight="bold"' : ""
          }>${text}</text>`,
        );
      }
    }
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${Math.ceil(COLUMNS * CELL.width) + 24}" height="${
      ROWS * CELL.height + 24
    }" font-family="'DejaVu Sans Mono', Menlo, monospace" font-size="14">`,
    `<rect width="100%" height="100%" rx="8" fill="${PAPER}"/><g transform="translate(12 12)">`,
    ...shapes,
    ...[...borders].map(([colour, path]) => `<path d="${path}" fill="none" stroke="${colour}"/>`),
    "</g></svg>\n",
  ].join("\n");
}

Deno.writeTextFileSync("docs/gui.svg", toSvg(capture()));
