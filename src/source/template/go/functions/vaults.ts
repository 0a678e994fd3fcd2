/** chezmoi's functions for password managers, as far as dotfiler's references can say the same. */
import { utf8 } from "../../../../system/bytes.ts";
import { looksEncrypted, referenceTo } from "../../../ciphertext.ts";
import { TemplateError, type TemplateMachine } from "../../dialect.ts";
import { Binary, Table, type Value } from "../values.ts";
import { anything, type Functions, string, takes, takesMore } from "./function.ts";
import { onMachine } from "./machine.ts";

/** The last `#` of a reference starts its field. */
function reference(prefix: string, name: string, field = ""): string {
  return field !== "" || name.includes("#") ? `${prefix}${name}#${field}` : prefix + name;
}

/** An item of which a field is asked for only when the template uses it. */
function item(field: (name: string) => Value): Table {
  const keys = (): never => {
    throw new TemplateError(
      "dotfiler reads a password manager's item one field at a time",
      undefined,
      'name the field, as in (keepassxc "mail").Password',
    );
  };
  return new Table({ get: field, keys, isNeverEmpty: true });
}

/** Fields that are dicts, with the secret as their `value`. */
function fields(read: (name: string) => string): Table {
  return item((name) => Table.of([["value", read(name)]]));
}

function inAccount(reference: string, account: string | undefined): string {
  return account ? `${reference}${reference.includes("?") ? "&" : "?"}account=${account}` : reference;
}

function bitwardenItem(
  kind: string,
  name: string,
  { secret }: TemplateMachine,
  prefix = "bw:",
): (field: string) => string {
  if (kind !== "item") throw new Error('dotfiler reads only an "item" from Bitwarden');
  return (field) => secret(reference(prefix, name, field));
}

function only(known: readonly string[], read: (field: string) => Value): Table {
  return item((field) => {
    if (known.includes(field)) return read(field);
    throw new TemplateError(
      `dotfiler cannot read "${field}" of this item`,
      undefined,
      `use ${known.join(" or ")}`,
    );
  });
}

function loginAndNotes(loginKey: string, read: (field: string) => string): Table {
  return only(
    [loginKey, "notes"],
    (key) => key === loginKey ? only(["username", "password"], read) : read(key),
  );
}

const onepasswordFields = onMachine(({ secret }) =>
  takesMore([string], string, ([vault, account], name) => {
    if (!vault) throw new Error("dotfiler needs the vault's name after the item's");
    return fields((field) => secret(inAccount(`op://${vault}/${name}/${field}`, account)));
  })
);

export const VAULTS: Functions = {
  decrypt: onMachine(({ secret, identity }) =>
    takes([anything], (value) => {
      const bytes = value instanceof Binary ? value.bytes : utf8(string(value));
      if (!looksEncrypted(bytes)) throw new Error("the text is not encrypted by age, or by gpg with --armor");
      return secret(referenceTo({ bytes, identity: identity?.() }));
    })
  ),
  pass: onMachine(({ secret }) => takes([string], (name) => secret(reference("pass:", name)))),
  passRaw: onMachine(({ secret }) => takes([string], (name) => secret(reference("pass:", name, "*")))),
  gopass: onMachine(({ secret }) => takes([string], (name) => secret(reference("gopass:", name)))),
  gopassRaw: onMachine(({ secret }) => takes([string], (name) => secret(reference("gopass:", name, "*")))),
  passFields: onMachine(({ secret }) =>
    takes([string], (name) => item((field) => secret(reference("pass:", name, field))))
  ),
  onepasswordRead: onMachine(({ secret }) =>
    takesMore([string], string, ([account], url) => {
      if (!url.startsWith("op://")) throw new Error("the reference must start with op://");
      return secret(inAccount(url, account));
    })
  ),
  onepasswordDocument: onMachine(({ secret }) =>
    takesMore(
      [string],
      string,
      ([vault = "", account], name) => secret(inAccount(`op-document:${vault}/${name}`, account)),
    )
  ),
  onepasswordDetailsFields: onepasswordFields,
  onepasswordItemFields: onepasswordFields,
  bitwarden: onMachine((machine) =>
    takes([string, string], (kind, name) => loginAndNotes("login", bitwardenItem(kind, name, machine)))
  ),
  bitwardenFields: onMachine((machine) =>
    takes([string, string], (kind, name) => fields(bitwardenItem(kind, name, machine)))
  ),
  bitwardenAttachment: onMachine((machine) =>
    takes([string, string], (file, id) => bitwardenItem("item", id, machine, "bw-attachment:")(file))
  ),
  bitwardenAttachmentByRef: onMachine((machine) =>
    takes(
      [string, string, string],
      (file, kind, name) => bitwardenItem(kind, name, machine, "bw-attachment:")(file),
    )
  ),
  // rbw is another program for the same vault.
  rbw: onMachine((machine) =>
    takes([string], (name) => loginAndNotes("data", bitwardenItem("item", name, machine)))
  ),
  rbwFields: onMachine((machine) => takes([string], (name) => fields(bitwardenItem("item", name, machine)))),
  keepassxc: onMachine(({ secret }) =>
    takes(
      [string],
      (entry) => item((field) => secret(reference("keepassxc:", entry, field === "Password" ? "" : field))),
    )
  ),
  keepassxcAttribute: onMachine(({ secret }) =>
    takes([string, string], (entry, attribute) => secret(reference("keepassxc:", entry, attribute)))
  ),
  keyring: onMachine(({ secret }) =>
    takes([string, string], (service, user) => secret(reference("keychain:", service, user)))
  ),
};
