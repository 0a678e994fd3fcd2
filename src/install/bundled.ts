/** The modules in `example_install/`, embedded in the build. */
import dotfilerInstall from "../../example_install/00-dotfiler-install.toml" with { type: "text" };
import packageManager from "../../example_install/01-package-manager.toml" with { type: "text" };
import shellUtils from "../../example_install/02-shell-utils.toml" with { type: "text" };
import developmentTools from "../../example_install/03-development-tools.toml" with { type: "text" };
import editorsTerminals from "../../example_install/04-editors-terminals.toml" with { type: "text" };
import programmingLanguages from "../../example_install/05-programming-languages.toml" with { type: "text" };
import applications from "../../example_install/06-applications.toml" with { type: "text" };
import postInstall from "../../example_install/07-post-install.toml" with { type: "text" };

export const BUNDLED: Readonly<Record<string, string>> = {
  "00-dotfiler-install.toml": dotfilerInstall,
  "01-package-manager.toml": packageManager,
  "02-shell-utils.toml": shellUtils,
  "03-development-tools.toml": developmentTools,
  "04-editors-terminals.toml": editorsTerminals,
  "05-programming-languages.toml": programmingLanguages,
  "06-applications.toml": applications,
  "07-post-install.toml": postInstall,
};
