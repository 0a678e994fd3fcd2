/** From what goes wrong in a template to a `Failure` that names the place. */
import { DependsOnMachine, Failure, messageOf } from "../../system/errors.ts";
import { OverLimit } from "./budget.ts";
import { TemplateError } from "./dialect.ts";

/** For what another machine may well have, such as a variable of the environment. */
export class MissingHere extends TemplateError {}

/** An `OverLimit` that has been given its place. */
class LimitFailure extends Failure {
  constructor(readonly template: string, message: string, hint: string, options: ErrorOptions) {
    super(message, hint, options);
  }
}

interface Place {
  readonly name: string;
  readonly line: number;
  /** A manifest's string has no lines worth naming. */
  readonly isFile: boolean;
  readonly isOutermost: boolean;
}

/** A limit holds for the outermost template with all that it uses, so that one is named first. */
export function failureAt({ name, line, isFile, isOutermost }: Place, error: unknown): Failure {
  const place = (at = line): string => isFile ? `${name}:${at}` : name;
  const options = { cause: error };
  if (error instanceof LimitFailure && isOutermost && error.template !== name) {
    return new Failure(`${place()}: in ${error.message}`, error.hint, options);
  }
  if (error instanceof Failure) return error;
  const { line: ownLine, hint = "mend the template" } = error instanceof TemplateError ? error : {};
  const message = `${place(ownLine)}: ${messageOf(error)}`;
  if (error instanceof OverLimit) return new LimitFailure(name, message, hint, options);
  return new (error instanceof MissingHere ? DependsOnMachine : Failure)(message, hint, options);
}
