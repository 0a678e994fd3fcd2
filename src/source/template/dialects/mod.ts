import { DEFAULT_SYNTAX, type Dialect, type Syntax } from "../dialect.ts";
import { dotdropDialect } from "./dotdrop.ts";
import { goDialect } from "./go.ts";
import { handlebarsDialect } from "./handlebars.ts";
import { jinjaDialect } from "./jinja.ts";

const DIALECTS: Readonly<Record<Syntax, Dialect>> = {
  jinja: jinjaDialect,
  dotdrop: dotdropDialect,
  handlebars: handlebarsDialect,
  go: goDialect,
};

export function dialectOf(syntax: Syntax = DEFAULT_SYNTAX): Dialect {
  return DIALECTS[syntax];
}
