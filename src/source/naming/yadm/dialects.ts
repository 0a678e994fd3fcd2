/** yadm's template processors, with the names that it gives them. */
import { absolute, below, child, isWithin, parent, type Path, rebase } from "../../../system/path.ts";
import type { Dialect, LazyNames, Template, TemplateContext } from "../../template/dialect.ts";
import { jinjaDialect } from "../../template/dialects/jinja.ts";
import { render } from "../../template/jinja/render.ts";
import { trace } from "../../template/jinja/trace.ts";
import { defaultSegments, hasTags, rewrite, TAG_LIKE } from "./default_syntax.ts";
import { FACTS, type Facts } from "./facts.ts";
import { plainPath } from "./names.ts";

export interface TemplateSetting {
  readonly root: Path;
  readonly home: Path;
  readonly facts: Facts;
  sourceFor(target: Path): Path;
}

const JINJA_PROCESSORS = ["j2", "j2cli", "envtpl"];

export function whyNotRendered(processor: string): string | undefined {
  if (processor === "default" || JINJA_PROCESSORS.includes(processor)) return undefined;
  return `dotfiler does not render ${processor} templates; rewrite it as ##template or ##template.j2`;
}

function yadmNames({ root, home, facts }: TemplateSetting, template: Template): LazyNames {
  const relative = below(root, template.name as Path);
  return {
    ...Object.fromEntries(FACTS.map((fact) => [`YADM_${fact.toUpperCase()}`, () => facts.get(fact)])),
    YADM_CLASSES: () => facts.classes.join("\n"),
    YADM_CLASS_LIST: () => facts.classes,
    // The path that yadm gives, so that the files which it made are still right.
    YADM_SOURCE: () => child(home, relative),
    YADM_FILENAME: () => child(home, plainPath(relative)),
  };
}

/** yadm reads an include in the home, where its name may be that of an alternate's link. */
function loadAsInHome(
  { root, home, sourceFor }: TemplateSetting,
  { load }: TemplateContext,
): TemplateContext["load"] {
  return (name, from) => {
    const targets = [rebase(parent(from as Path), root, home), home].map((folder) => absolute(folder, name));
    return targets.values().filter((target) => isWithin(home, target))
      .map((target) => load?.(sourceFor(target), from)).find(Boolean);
  };
}

function fromEnvironment(name: string, fallback?: unknown): unknown {
  const value = Deno.env.get(name) ?? fallback;
  if (value === undefined) throw new Error(`the environment has no ${name}`);
  return value;
}

/** The processor must be one that is rendered. */
export function dialectFor(processor: string, setting: TemplateSetting): Dialect {
  const isJinja = JINJA_PROCESSORS.includes(processor);
  const contextFor = (template: Template, context: TemplateContext): TemplateContext => {
    const names = yadmNames(setting, template);
    const lookUp = (name: string): unknown => {
      if (Object.hasOwn(names, name)) return names[name]!();
      if (!isJinja) return context.lookUp(name);
      // Those programs make a name of each variable of the environment.
      return name === "env" ? fromEnvironment : Deno.env.get(name) ?? context.lookUp(name);
    };
    return {
      ...context,
      lookUp,
      names: () => [...Object.keys(names), ...context.names()],
      load: loadAsInHome(setting, context),
    };
  };
  if (isJinja) {
    return {
      ...jinjaDialect,
      render: (template, context) => jinjaDialect.render(template, contextFor(template, context)),
      trace: (template, context) => jinjaDialect.trace(template, contextFor(template, context)),
    };
  }
  return {
    ...jinjaDialect,
    hasTags,
    escape: (text) => text,
    unquotable: TAG_LIKE,
    rewrite,
    render: (template, context) => render(template, contextFor(template, context), defaultSegments),
    trace: (template, context) => trace(template, contextFor(template, context), defaultSegments),
  };
}
