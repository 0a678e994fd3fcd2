// What chezmoi's manual says of its own functions, as a pipeline and its output.

export const CHEZMOI_CASES = [
  ['"a\\n\\nb" | comment "# "', "# a\n# \n# b"],
  ['"#a\\nb\\n" | ensureLinePrefix "#"', "#a\n#b\n"],
  ['"#a\\nb\\n" | ensureLinePrefix "#" "# "', "#a\n# b\n"],
  ['list (eqFold "é" "x" "É") (eqFold "a" "b")', "[true false]"],
  ['list (hexEncode "hé") (hexDecode "6869")', "[68c3a9 hi]"],
  ['sha512sum "" | trunc 16', "cf83e1357eefb8bd"],
  ['list (joinPath "/a" "" "b/../c/") (joinPath "") (joinPath (list "a" 1))', "[/a/c  a/1]"],
  ['list "a" 1 "b\\"" | quoteList | join ", "', '"a", "1", "b\\""'],
  ['shellQuote "a $b"', "'a $b'"],
  ['list "" "a" | shellQuoteList | join " "', "'' a"],
  ['list (toString 1e6) (quote 1e6) (toStrings 1 (list 2 "a"))', '[1000000 "1000000" [1 2 a]]'],
  ['"a-b" | replaceAllRegex "(a)-" "${1}+"', "a+b"],
  ['dict "a" 1 | setValueAtPath "a.b" 2 | setValueAtPath (list "c.d") 3 | toJson', '{"a":{"b":2},"c.d":3}'],
  ['dict "a" (dict "b" 1) | deleteValueAtPath "a.b" | deleteValueAtPath "x.y" | toJson', '{"a":{}}'],
  ['dict "k" "" "a" (dict "b" dict) | pruneEmptyDicts | toJson', '{"k":""}'],
  [
    'fromJson "[1, 1.0, 9007199254740993, 1e999]" | printf "%d"',
    "[1 %!d(float64=1) 9007199254740993 %!d(string=1e999)]",
  ],
  ['fromJsonc "{\\"a\\": 1, // why\\n}"', "map[a:1]"],
  ['(fromToml "[s]\\nk = 2.0").s.k | typeOf', "float64"],
  ['fromYaml "a: &x {k: 1}\\nb: {<<: *x, f: 2.0}" | toYaml', "a:\n  k: 1\nb:\n  f: 2.0\n  k: 1\n"],
  ['dict "l" (list "yes" "1" nil) | toYaml', 'l:\n- "yes"\n- "1"\n- null\n'],
  [
    'fromIni "top = 1\\n; note\\n[s]\\nk = \\"a # b\\"\\nj: c # note" | toJson',
    '{"s":{"j":"c","k":"a # b"},"top":"1"}',
  ],
  ['fromIni "a = f() { \\\\\\n  x; \\\\\\n}\\nb = 1\\\\" | toJson', '{"a":"f() { x; }","b":"1"}'],
  [
    'fromIni "a = \\"x\\" # y\\r\\nb = `1\\n 2`\\nc = \\"\\"\\"q;\\"\\"\\"" | toJson',
    '{"a":"x","b":"1\\n 2","c":"q;"}',
  ],
  [
    'dict "s" (dict "k" "a b" "t" (dict "n" 1)) "z" "true" | toIni',
    'z = "true"\n\n[s]\nk = "a b"\n\n[s.t]\nn = 1\n',
  ],
  [
    'dict "z" (list 1 2.0) "s" (dict "a b" "c" "t" (dict "n" 1)) "l" (list (dict "k" true)) | toToml',
    'z = [1, 2.0]\n\n[[l]]\n  k = true\n\n[s]\n  "a b" = "c"\n  [s.t]\n    n = 1\n',
  ],
  ['dict "a" (list "<") | toPrettyJson', '{\n  "a": [\n    "<"\n  ]\n}\n'],
  ['dict "a" 1 | toPrettyJson "\\t"', '{\n\t"a": 1\n}\n'],
  ['list (warnf "%d" 1) (debugf "a") stdinIsATTY', "[  false]"],
  ["abortEmpty", ""],
];

/** The same for the functions that name a secret. The output is the reference that each asks for. */
export const VAULT_CASES = [
  ['pass "work/token"', "pass:work/token"],
  ['pass "c#"', "pass:c##"],
  ['(passFields "mail").user', "pass:mail#user"],
  ['onepasswordRead "op://v/i/f"', "op://v/i/f"],
  ['onepasswordRead "op://v/i/f?a=b" "work"', "op://v/i/f?a=b&account=work"],
  ['onepasswordDocument "i"', "op-document:/i"],
  ['onepasswordDocument "i" "v" "work"', "op-document:v/i?account=work"],
  ['passRaw "mail"', "pass:mail#*"],
  ['gopass "mail"', "gopass:mail"],
  ['gopassRaw "mail"', "gopass:mail#*"],
  ['decrypt "age-encryption.org/"', "ciphertext:6167652d656e6372797074696f6e2e6f72672f#"],
  ['bitwardenAttachment "key" "1234"', "bw-attachment:1234#key"],
  ['bitwardenAttachmentByRef "key" "item" "mail"', "bw-attachment:mail#key"],
  ['(onepasswordDetailsFields "i" "v").password.value', "op://v/i/password"],
  ['(index (onepasswordItemFields "i" "v") "api key").value', "op://v/i/api key"],
  ['(bitwarden "item" "mail").login.username', "bw:mail#username"],
  ['(bitwarden "item" "mail").notes', "bw:mail#notes"],
  ['(bitwardenFields "item" "mail").token.value', "bw:mail#token"],
  ['(rbw "mail").data.password', "bw:mail#password"],
  ['(rbwFields "mail").token.value', "bw:mail#token"],
  ['(keepassxc "work/mail").Password', "keepassxc:work/mail"],
  ['(or (keepassxc "mail") 1).UserName', "keepassxc:mail#UserName"],
  ['keepassxcAttribute "mail" "key"', "keepassxc:mail#key"],
  ['keyring "github" "me"', "keychain:github#me"],
];

/** For the home that `functions_test.ts` makes. */
export const MACHINE_CASES = [
  [
    'list (lookPath "sh" | base) (lookPath "no-such-program") (lookPath (joinPath .home "bin/text"))',
    "[sh  ]",
  ],
  ['list (findExecutable "tool" (list "none" "bin")) (findExecutable "text" (list "bin"))', "[bin/tool ]"],
  ['findOneExecutable (list "text" "tool") (list (joinPath .home "bin")) | trimPrefix .home', "/bin/tool"],
  ['list (isExecutable (joinPath .home "bin/tool")) (isExecutable .home)', "[true false]"],
  [
    'omit (stat (joinPath .home "alias")) "modTime"',
    "map[isDir:false mode:420 name:alias perm:420 size:4 type:file]",
  ],
  [
    'list (lstat (joinPath .home "alias")).type (stat .home).type (not (stat "/no/such"))',
    "[symlink dir true]",
  ],
  [
    'list (glob "bin/t[!e]?l") (glob "{bin,none}/**/*.c") (glob "none/*")',
    "[[bin/tool] [bin/deep/er/a.c] []]",
  ],
  ['glob (joinPath .home "b*") | first | eq (joinPath .home "bin")', "true"],
  ['globCaseInsensitive "BIN/TO*"', "[bin/tool]"],
  ['output "printf" "%s|" "a b" "$HOME"', "a b|$HOME|"],
  ['outputList "echo" (list "a" 1) | trim', "a 1"],
  ['list (exec "true") (exec "false")', "[true false]"],
  ['include ".nounpack/part"', "<{{ . }}>"],
  ['includeTemplate ".nounpack/part" "a" | upper', "<A>"],
];
