// Generated templates in dotdrop's syntax, put into Handlebars. Both drop a line that has only a block's tag.

const STATEMENTS = [
  [/^if profile == (.*)/, "#if (eq @root.profile $1)"],
  [/^if profile != (.*)/, "#if (ne @root.profile $1)"],
  [/^for item in list/, "#each @root.list as |item|"],
  [/^include /, "include_template "],
  [/^macro .*/, "#if true"],
  [/^endfor/, "/each"],
  [/^end(if|macro)/, "/if"],
];

function statement(body, trims) {
  if (body.endsWith("raw")) return body === "raw" ? "{{{{raw}}}}" : "{{{{/raw}}}}";
  return `{{${STATEMENTS.reduce((text, [from, to]) => text.replace(from, to), body)}${trims ? "~" : ""}}}`;
}

function value(body) {
  if (body.endsWith("()")) return "";
  if (body === "name | upper") return "{{to_upper_case @root.name}}";
  return body === "item" ? "{{item}}" : `{{@root.${body}}}`;
}

export function inHandlebars(files) {
  return Object.fromEntries(
    Object.entries(files).map(([path, text]) => [
      path,
      text.replace(/\{%@@ (.*?) (-?)@@%\}/g, (_, body, trims) => statement(body, trims))
        .replace(/\{\{@@ (.*?) @@\}\}/g, (_, body) => value(body))
        .replaceAll("{#@@ note @@#}", "{{! note }}"),
    ]),
  );
}
