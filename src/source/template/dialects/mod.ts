import { DEFAULT_SYNTAX, type Dialect, type Syntax } from "../dialect.ts";
import { dotdropDialect } from "./dotdrop.ts";
import { goDialect } from "./go.ts";
import { jinjaDialect } from "./jinja.ts";

const DIALECTS: Readonly<Record<Syntax, Dialect>> = {
  jinja: jinjaDialect,
  dotdrop: dotdropDialect,
  go: goDialect,
};

export function dialectOf(syntax: Syntax = DEFAULT_SYNTAX): Dialect {
  return DIALECTS[syntax];
}
