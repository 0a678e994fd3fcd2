/** Recipes for files whose names say what they are. */
import { nodeBehind } from "../../system/disk.ts";
import { DependsOnMachine, Failure } from "../../system/errors.ts";
import type { Form, Notice } from "../entry.ts";
import type { Recipe, Tree } from "../layout.ts";
import type { Naming, Traits } from "../naming/naming.ts";
import { type RecipeContext, recipesFor } from "./recipes.ts";
import type { PackageSpec } from "./schema.ts";

const ALL = ["*"];

function specFor(
  usual: PackageSpec,
  { dialect, isCopy, isLink, isOnce, skipsEmpty, cipher }: Traits,
): PackageSpec {
  return {
    ...usual,
    ...typeof cipher === "object" ? cipher : {},
    ...dialect ? { templates: ALL, skip_empty: skipsEmpty } : {},
    ...isCopy || isLink ? { mode: "copy" } : {},
    ...isOnce ? { once: ALL } : {},
  };
}

function unavailable(why: Notice, failed: boolean): Map<string, Form> {
  const { message, hint } = why;
  return new Map([["", {
    kind: "unavailable",
    message,
    hint,
    failed,
    isUnsupported: !failed,
    dependsOnMachine: why instanceof DependsOnMachine,
  }]]);
}

/** `usual` is what the manifest says of the mirror. */
export function namedRecipes(
  context: RecipeContext,
  usual: PackageSpec,
  naming: Naming,
): NonNullable<Tree["recipe"]> {
  const { disk, secrets, identity } = context;
  return (source, relative, isNew) => {
    const traits = naming.traitsOf(source);
    const { dialect, cipher, isLink, isExecutable, mode, unsupported } = traits;
    const key = [identity, traits.identity].find((path) => path && nodeBehind(disk, path).kind === "file");
    const keys = cipher === "age" ? { recipients: [], ...secrets, identity: key ?? identity } : secrets;
    const withKeys = { ...context, secrets: cipher === "none" ? undefined : keys };
    const recipe = recipesFor(withKeys, specFor(usual, traits), "", dialect)(source, relative, isNew);
    if (recipe === undefined) return undefined;

    const finished = (form: Form): Form | undefined => {
      if (form.kind !== "file") return form;
      if (traits.reworksTarget) {
        return { ...form, isExecutable, staysIfFound: true, reworksTarget: true, takeBack: undefined };
      }
      if (!isLink) return { ...form, isExecutable, cannotBeEmpty: traits.skipsEmpty, staysIfFound: true };
      if (form.usesVault) throw new Failure(`${source}: a link cannot hold a secret`, "make it a file");
      const to = new TextDecoder().decode(form.made?.bytes ?? disk.read(source, 4096)).trim();
      return to === "" ? undefined : { kind: "link", to, isBare: true, staysIfFound: true };
    };
    const make: Recipe["make"] = async () => {
      if (unsupported) {
        return unavailable({
          message: `${source} is not placed: ${unsupported}`,
          hint: "dotfiler skip PATH ends this warning",
        }, false);
      }
      try {
        const forms = [...await recipe.make()].map(([inner, form]) => [inner, finished(form)] as const);
        return new Map(forms.filter((pair): pair is [string, Form] => pair[1] !== undefined));
      } catch (error) {
        // It was written for another tool, so it may need what dotfiler lacks. That must not stop the rest.
        if (!(error instanceof Failure)) throw error;
        return unavailable(error, true);
      }
    };
    // Its target's name is the naming's business.
    return { ...recipe, suffix: "", mode, isExecutable, make };
  };
}
