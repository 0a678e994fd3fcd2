// The ways that editors save one text.
const utf16 = (text, little) => {
  const view = new DataView(new ArrayBuffer(text.length * 2));
  for (let i = 0; i < text.length; i++) view.setUint16(i * 2, text.charCodeAt(i), little);
  return new Uint8Array(view.buffer);
};
const crlf = (text) => text.replaceAll("\n", "\r\n");

export const SAVED_AS = {
  plain: (text) => text,
  bom: (text) => `\uFEFF${text}`,
  crlf,
  "no last newline": (text) => text.trimEnd(),
  "trailing blanks": (text) => text.replaceAll("\n", "  \n"),
  "UTF-16 from Windows": (text) => utf16(`\uFEFF${crlf(text)}`, true),
  "UTF-16, big-endian": (text) => utf16(`\uFEFF${text}`, false),
  "UTF-16 with no BOM": (text) => utf16(text, true),
};
