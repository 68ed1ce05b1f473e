package detect_test

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"mime/quotedprintable"
	"net/url"
	"strconv"
	"strings"
	"testing"

	"github.com/keyctl/keyctl/detect"
	"github.com/keyctl/keyctl/internal/madeup"
)

// around lists what may stand before and after a key that is written as it is.
func around() [][3]string {
	return [][3]string{
		{"alone", "", ""},
		{"line", "first\n", "\nlast\n"},
		{"CRLF", "first\r\n", "\r\nlast\r\n"},
		{"carriage return", "a\n50%\r", "\r"},
		{"tabs", "a\t", "\tb"},
		{"env", "SOME_NAME=", "\n"},
		{"export", `export A="`, `"`},
		{"single quotes", "a = '", "'"},
		{"backquotes", "`", "`"},
		{"YAML", "a:\n  b: ", " # note\n"},
		{"JSON", `{"a":"`, `","b":1}`},
		{"JSON newline", `{"out":"line\n`, `\nmore"}`},
		{"JSON tab", `"a\t`, `\tb"`},
		{"JSON CRLF", `"a\r\n`, `\r\n"`},
		{"JSON escaped quotes", `"{\"a\":\"`, `\"}"`},
		{"JSON twice", `"{\\\"a\\\":\\\"x\\n`, `\\\"}"`},
		{"JSON four backslashes", `x\\\\n`, `\\\\n`},
		{"JSON unicode quotes", `\u0022`, `\u0022`},
		{"JSON unicode equals", `a\u003d`, `\u0026b`},
		{"JSON unicode space", `a\u00a0`, `\u2028`},
		{"JSON surrogates", `\ud83d\udd11`, `\ud83d\udd11`},
		{"notebook", "  \"source\": [\n   \"k = \\\"", "\\\"\\n\",\n  ]"},
		{"C hex escape", `b'\x0a`, `\x00'`},
		{"C octal escape", `"\012`, `\012"`},
		{"C nul", `"\0`, `\0"`},
		{"strace", `\0\1\24\7`, `\0`},
		{"syslog newline", "failed#012", "#012"},
		{"cat -A", "A^I", "^M$"},
		{"PowerShell newline", "\"a`n", "`n\""},
		{"format", `"%s`, `\n"`},
		{"pickle as text", "p1\nV", "\np2\n"},
		{"Microsoft's XML", "a_x000D__x000A_", "_x000D__x000A_b"},
		{"JavaScript's escape", "%u94A5", "%u3002"},
		{"colour by less", "ESC[32m", "ESC[0m"},
		{"other codes by less", "ESC[1m", "ESC[2J"},
		{"colour in one byte", "\u009b1m", "\u009b0m"},
		{"stored in a zip file", "\x00\x00a=", "PK\x01\x02\x14"},
		{"rich text", `\b `, `\b0`},
		{"protobuf", "\x12l", "\x1a\x03"},
		{"before a continued line", "run -e A=", "\\\n  image"},
		{"Windows path", `C:\keys\`, `\x.txt`},
		{"colour", "\x1b[31m", "\x1b[0m"},
		{"colour 256", "a\x1b[1;38;5;208m", "\x1b[m"},
		{"grep colour", "\x1b[01;31m\x1b[K", "\x1b[m\x1b[K"},
		{"tput", "\x1b(B", "\x1b(B\x1b[m"},
		{"cursor", "\x1b[?25h", "\x1b[2K"},
		{"hyperlink", "\x1b]8;;http://a.b\x1b\\", "\x1b]8;;\x1b\\"},
		{"colour in JSON", `"\u001b[32m`, `\u001b[0m"`},
		{"colour in a script", `echo -e "\033[1m`, `\e[0m"`},
		{"colour by cat -v", "^[[32m", "^[[0m"},
		{"colour without ESC", "[32m", "[0m"},
		{"colour in syslog", "#033[32m", "#033[0m"},
		{"query", "https://a.b/c?d=", "&e=1"},
		{"path", "https://a.b/v1/", "/send"},
		{"fragment", "https://a.b/#", ""},
		{"userinfo", "https://x-access-token:", "@a.b/c.git"},
		{"user alone", "https://", "@a.b/"},
		{"percent equals", "a%3D", "%26b"},
		{"percent space", "Bearer%20", "%0A"},
		{"percent quote", "%22a%22%3A%22", "%22%7D"},
		{"percent twice", "a%253D", "%2526"},
		{"form space", "a=Bearer+", "+b"},
		{"header", "Authorization: Bearer ", "\r\n"},
		{"flag", "tool --with=", " -v"},
		{"cookie", "a=1; b=", "; c=2"},
		{"CSV", "1,a,", ",b"},
		{"SQL", "VALUES(1,'", "');"},
		{"XML", "<a>", "</a>"},
		{"CDATA", "<![CDATA[", "]]>"},
		{"entities", "&quot;", "&quot;"},
		{"numeric entities", "&#34;", "&#x22;"},
		{"brackets", "[", "]"},
		{"braces", "${A:-", "}"},
		{"parentheses", "(", ")"},
		{"sentence", "It is ", "."},
		{"ellipsis", "...", "..."},
		{"question", "is it ", "?"},
		{"diff added", "@@ -1 +1 @@\n+", "\n"},
		{"diff removed", "@@ -1 +1 @@\n-", "\n"},
		{"word diff added", "{+", "+}"},
		{"word diff removed", "[-", "-]"},
		{"grep line", "a.txt:12:", ""},
		{"grep context", "a.txt-12-", ""},
		{"Markdown bold", "**", "**"},
		{"Markdown emphasis", "_", "_"},
		{"Markdown strong", "see __", "__ here"},
		{"Markdown strike", "~~", "~~"},
		{"Markdown table", "|a|", "|"},
		{"comment", "//", "*/"},
		{"after an underscore", "my_", ""},
		{"file name", "/tmp/", ".json"},
		{"curly quotes", "“", "”"},
		{"Chinese", "密钥是", "。"},
		{"accents", "clé", "é"},
		{"emoji", "🔑", "🔑"},
		{"no-break space", "a\u00a0", "\u00a0"},
		{"zero width", "\u200b", "\u200b"},
		{"BOM", "\ufeff", "\n"},
		{"Latin-1", "cl\xe9", "\xb0"},
		{"invalid bytes", "\xff\xfd\x80", "\xc3\x28"},
		{"NULs", "\x00\x00\x00", "\x00\x00"},
		{"environ", "A=1\x00B=", "\x00C=2\x00"},
		{"binary", "\x7fELF\x02\x01\x01\x00\x00\x08\x14", "\x12\x04\x9a"},
		{"quoted-printable equals", "a=3D", "=0A"},
		{"quoted-printable quote", "=E2=80=9C", "=E2=80=9D"},
		{"far along a line", strings.Repeat("word ", 60_000), strings.Repeat(" word", 10_000)},
	}
}

// encodings lists ways in which text changes the characters of a key.
func encodings() map[string]func(key string) string {
	split := func(between string) func(string) string {
		return func(key string) string { return "a " + key[:len(key)/2] + between + key[len(key)/2:] + " b\n" }
	}
	quote := func(s string) string {
		quoted, _ := json.Marshal(s)
		return string(quoted)
	}
	mail := func(s string) string {
		var out bytes.Buffer
		w := quotedprintable.NewWriter(&out)
		_, _ = w.Write([]byte(s))
		_ = w.Close()
		return out.String()
	}
	file := func(key string) string {
		return strings.Repeat("some = setting\n", 7) + "a = " + key + "\nlast = one\n"
	}
	all := map[string]func(string) string{
		"colour inside":       split("\x1b[0m"),
		"grep inside":         func(k string) string { return "\x1b[01;31m\x1b[K" + k[:4] + "\x1b[m\x1b[K" + k[4:] },
		"less inside":         func(k string) string { return "ESC[31m" + k[:4] + "ESC[mESC[K" + k[4:] },
		"colour on each":      func(k string) string { return each("\x1b[33m%c", k) },
		"colour inside JSON":  func(k string) string { return quote(split("\x1b[1;32m")(k)) },
		"soft break":          func(k string) string { return strings.Repeat("a ", 32) + k[:11] + "=\r\n" + k[11:] },
		"break opportunities": func(k string) string { return "<p>" + wrap(k, 16, "<wbr>") + "</p>" },
		"shell continuation":  split("\\\n"),
		"YAML continuation":   func(k string) string { return `a: "` + k[:9] + "\\\n    " + k[9:] + `"` },
		"quoted-printable":    func(k string) string { return mail("Voilà, " + strings.Repeat("très ", 6) + "a=" + k + " à toi") },
		"percent, all":        func(k string) string { return "a=" + each("%%%02X", k) },
		"percent, lower case": func(k string) string { return each("%%%02x", k) },
		"query escape":        func(k string) string { return url.QueryEscape(`{"a": "` + k + `"}`) },
		"query escape twice":  func(k string) string { return url.QueryEscape(url.QueryEscape("a=" + k + "&b")) },
		"JSON slashes":        func(k string) string { return strings.ReplaceAll(quote("a/"+k+"/b"), "/", `\/`) },
		"JSON unicode, all":   func(k string) string { return `"` + each(`\u%04x`, k) + `"` },
		"C hex, all":          func(k string) string { return `"` + each(`\x%02x`, k) + `"` },
		"entities, decimal":   func(k string) string { return each("&#%d;", k) },
		"entities, hex":       func(k string) string { return "<p>" + each("&#x%X;", k) + "</p>" },
		"entities twice":      func(k string) string { return each("&amp;#%d;", k) },
		"Markdown escapes":    strings.NewReplacer("_", `\_`, "-", `\-`).Replace,
		"hexadecimal":         func(k string) string { return hex.EncodeToString([]byte(k)) },
		"bytea":               func(k string) string { return `'\x` + hex.EncodeToString([]byte("a="+k+"\n")) + `'` },
		"xxd -p":              func(k string) string { return wrap(hex.EncodeToString([]byte(file(k))), 60, "\n") + "\n" },

		"soft hyphens":     func(k string) string { return "a " + wrap(k, 9, "\u00ad") + "\n" },
		"zero-width space": func(k string) string { return "é " + wrap(k, 14, "\u200b") + "\n" },
		"typeset hyphens":  func(k string) string { return "a " + strings.ReplaceAll(k, "-", "\u2011") + "\n" },
		"wide, as bytes":   func(k string) string { return `b'\xff\xfe` + each(`%c\x00`, "a="+k) + `'` },
		"wide, in JSON":    func(k string) string { return quote(utf16LE("a=" + k + "\r\n")) },

		"listed, Node":     func(k string) string { return `{"type":"Buffer","data":[` + listed("%d", ",", k) + "]}" },
		"listed, Go":       func(k string) string { return fmt.Sprintf("body=%v n=12\n", []byte("a="+k)) },
		"listed, Java":     func(k string) string { return "[-61, -87, " + listed("%d", ", ", k) + ", -1]" },
		"listed, in lines": func(k string) string { return "[\n    " + listed("%d", ",\n    ", k) + "\n]\n" },
		"listed, C": func(k string) string {
			return "char a[] = {\n  " + wrap(listed("0x%02x", ", ", "\xff\x00"+k+"\x00"), 72, "\n  ") + "\n};\n"
		},
		"listed, spaces":  func(k string) string { return "<Buffer " + listed("%02x", " ", k) + ">" },
		"listed, colons":  func(k string) string { return "data=" + listed("%02x", ":", k) },
		"listed, hyphens": func(k string) string { return listed("%02X", "-", k) + "\r\n" },
		"listed, registry": func(k string) string {
			return `"a"=hex(2):` + wrap(listed("%02x", ",", utf16LE(k+"\x00")), 75, "\\\r\n  ") + "\r\n"
		},
		"dump in JSON": func(k string) string { return quote(hex.Dump([]byte("a=" + k + "\n"))) },

		"base64":              b64,
		"Kubernetes Secret":   func(k string) string { return "data:\n  a: " + b64(k) + "\n  OTHER: " + b64("x") + "\ntype: Opaque\n" },
		"base64 with newline": func(k string) string { return b64(k + "\n") },
		"base64 unpadded":     func(k string) string { return base64.RawURLEncoding.EncodeToString([]byte("??>"+k)) + " " },
		"Basic":               func(k string) string { return "Authorization: Basic " + b64("me:"+k) },
		"base64 in a path":    func(k string) string { return "https://a.b/back/" + b64(k) },
		"base64 in a diff":    func(k string) string { return "+" + b64(k) + "\n" },
		"base64 in a JWT": func(k string) string {
			return "e30." + base64.RawURLEncoding.EncodeToString([]byte(`{"a":"`+k+`"}`)) + ".c2ln"
		},
		"base64 of binary":   func(k string) string { return b64("\x89\xff\x00\x01\xfe" + k + "\xf0\x00\x99") },
		"base64 of Chinese":  func(k string) string { return b64("密钥是" + k + "。") },
		"base64 twice":       func(k string) string { return b64(b64(k)) },
		"base64 three times": func(k string) string { return b64("a " + b64("bc "+b64(k))) },
		"base64 of JSON":     func(k string) string { return b64(quote("a\n" + k + "\n")) },
		"base64 in a query":  func(k string) string { return "?a=" + url.QueryEscape(b64("???"+k+"???>>")) },
		"docker config": func(k string) string {
			return ".dockerconfigjson: " + b64(`{"auths":{"a":{"auth":"`+b64("me:"+k)+`"}}}`)
		},
		"PowerShell -enc":      func(k string) string { return "pwsh -enc " + b64(utf16LE("$a='"+k+"'")) },
		"wrapped, CRLF":        func(k string) string { return wrap(b64(file(k)), 76, "\r\n") + "\r\n" },
		"wrapped, indented":    func(k string) string { return "a: |\n    " + wrap(b64(file(k)), 64, "\n    ") + "\nb: c\n" },
		"wrapped, in JSON":     func(k string) string { return quote(wrap(b64(file(k)), 60, "\n") + "\n") },
		"wrapped, in a diff":   func(k string) string { return "+" + wrap(b64(file(k)), 76, "\n+") + "\n" },
		"wrapped, diff indent": func(k string) string { return "-  " + wrap(b64(file(k)), 76, "\n-  ") + "\n" },
		"wrapped, removed": func(k string) string {
			return " " + strings.Repeat("a", 57) + "\n-" + wrap(b64(file(k)), 76, "\n-") + "\n"
		},
		"wrapped, changed": func(k string) string {
			return "-" + b64(strings.Repeat("a", 48)) + "\n+" + wrap(b64(file(k)), 64, "\n+") + "\n"
		},
		"wrapped, by spaces": func(k string) string { return wrap(b64(file(k)), 76, " ") + "\n" },
		"wrapped, commented": func(k string) string { return "# " + wrap(b64(file(k)), 64, "\n# ") + "\n" },

		"UTF-16LE, BOM":      func(k string) string { return utf16LE("\ufeffa=" + k + "\r\n") },
		"UTF-16BE, BOM":      func(k string) string { return utf16BE("\ufeffa=" + k + "\r\n") },
		"UTF-16LE":           utf16LE,
		"UTF-16BE":           utf16BE,
		"UTF-16LE, Chinese":  func(k string) string { return utf16LE("密钥" + k + "乁乂\n") },
		"UTF-16LE in binary": func(k string) string { return "MZ\x90\x00\x03\x00\x00\x00\xff" + utf16LE(k) + "\x00\x00\x81" },
		"UTF-16BE in binary": func(k string) string { return "\x01\x02\x03\x00\x00\x88\x99" + utf16BE(k) + "\xfe\x01" },
		"UTF-16, escaped":    func(k string) string { return utf16LE("\ufeff" + quote("a\n"+k)) },
		"UTF-16, base64":     func(k string) string { return utf16LE("\ufeff" + wrap(b64(file(k)), 64, "\r\n") + "\r\n") },
		"after UTF-16":       func(k string) string { return utf16LE("\ufeffa=1\r\n") + "b=" + k + "\n" },
		"UTF-32":             func(k string) string { return utf32LE("\ufeffa=" + k + "\n") },
	}
	for shift := range 3 {
		all["base64, shifted by "+strconv.Itoa(shift)] = func(k string) string { return b64("abc"[:shift] + "=" + k + ";x") }
		all["base64, cut by "+strconv.Itoa(shift+1)] = func(k string) string { return b64("abcde=" + k)[shift+1:] }
	}
	for shift := range 57 {
		all["wrapped, shifted by "+strconv.Itoa(shift)] = func(k string) string { return wrap(b64(strings.Repeat(" ", 57+shift)+k), 76, "\n") + "\n" }
	}
	return all
}

// encodingsAndSeries adds the ways in which a key is spread over the records of a reply or a recording.
func encodingsAndSeries() map[string]func(key string) string {
	all := encodings()
	for name, stream := range streams() {
		all[name] = func(k string) string { return streamed(stream[0], k, 5) + stream[1] }
	}
	for name, record := range recorders() {
		all[name] = func(k string) string { return streamed(record, k+"\n", 15) }
	}
	return all
}

// sampleKeys are of each build: long and short, fixed and open-ended, with a prefix and with a marker inside.
func sampleKeys() map[string]string {
	return map[string]string{
		"anthropic": anthropicKey("placed"),
		"github":    githubKey("placed"),
		"aws":       awsID("placed"),
		"openai":    madeup.Key("sk-proj-{url:74}T3BlbkFJ{url:73}{alnum:1}", "placed"),
		"gemini":    madeup.Key("AIza{url:34}{alnum:1}", "placed"),
		"slack":     madeup.Key("xoxb-{digit:12}-{digit:13}-{alnum:24}", "placed"),
		"telegram":  madeup.Key("8{digit:9}:A{url:33}{alnum:1}", "placed"),
	}
}

func TestAKeyIsFoundWhateverBordersIt(t *testing.T) {
	s := newScanner(t, detect.Options{})
	for _, c := range around() {
		t.Run(c[0], func(t *testing.T) {
			for provider, key := range sampleKeys() {
				text := c[1] + key + c[2]
				f := checkPlacement(t, s, text, provider, key)
				lines := strings.Split(strings.TrimPrefix(c[1], "\ufeff"), "\n")
				column := len([]rune(lines[len(lines)-1])) + 1
				if f.Line != len(lines) || f.Column != column || f.EndLine != f.Line || f.EndColumn != column+len(key) || text[f.Offset:f.End] != key {
					t.Errorf("%+v, want line %d, column %d", f, len(lines), column)
				}
				if got, want := string(s.RedactBytes([]byte(text))), c[1]+f.Masked+c[2]; got != want {
					t.Errorf("redacted to %.200q, want %.200q", got, want)
				}
			}
		})
	}
}

func TestAKeyIsFoundHoweverItIsWritten(t *testing.T) {
	s := newScanner(t, detect.Options{})
	for name, encode := range encodings() {
		t.Run(name, func(t *testing.T) {
			for provider, key := range sampleKeys() {
				checkPlacement(t, s, encode(key), provider, key)
			}
		})
	}
}

func TestWideTextIsFoundAfterAFewNarrowBytes(t *testing.T) {
	s := newScanner(t, detect.Options{})
	for provider, key := range prefixedKeys("wide") {
		for _, head := range []string{"MZ", "a='", "head", "name:", "\x89\xfe\x99"} {
			for _, wide := range []func(string) string{utf16LE, utf16BE} {
				if text := head + wide(key+" "); only(t, s, text).Secret.Reveal() != key {
					t.Errorf("%s: in %q found\n%s", provider, text, spelled(s.ScanBytes([]byte(text))))
				}
			}
		}
	}
}

func TestAKeyTakesNoDigitsOfAnEscape(t *testing.T) {
	s, key := newScanner(t, detect.Options{}), madeup.Key("8{digit:7}:A{url:33}{alnum:1}", "short id")
	for _, before := range []string{"Bearer%20", "%22", `\0`} {
		checkPlacement(t, s, before+key, "telegram", key)
	}
}

func TestAListOfKeysIsNoBlockOfBase64(t *testing.T) {
	const lines = 40
	s := newScanner(t, detect.Options{})
	for name, pattern := range map[string]string{"with a mark": "sk_live_{alnum:56}", "without": "dapi{hex:32}", "as wide as base64": "AKCp{alnum:69}"} {
		var list, amid string
		for i := range lines {
			key := madeup.Key(pattern, strconv.Itoa(i))
			if list += key + "\n"; i != lines/2 {
				key = madeup.Key("{alnum:64}", strconv.Itoa(i))
			}
			amid += key + "\n"
		}
		if got := len(s.ScanBytes([]byte(list))); got != lines {
			t.Errorf("%s: %d of %d keys", name, got, lines)
		}
		if got := len(s.ScanBytes([]byte(amid))); got != 1 {
			t.Errorf("%s: %d findings for one key among other lines", name, got)
		}
	}
}

func TestALongKeyIsFoundAcrossASeam(t *testing.T) {
	s, key := newScanner(t, detect.Options{}), anthropicKey("seam")
	for _, seam := range []string{"\u200b", "\u00ad", "<wbr>", "</mark>", `" + "`, "\" +\n\t\t\"", `" +\n"`, `" +\n  "`} {
		for _, at := range []int{7, 50, 100} {
			checkPlacement(t, s, `"`+key[:at]+seam+key[at:]+`"`, "anthropic", key)
		}
	}
}

// checkPlacement requires the one key in text to be found and redacted, however the text arrives.
func checkPlacement(t *testing.T, s *detect.Scanner, text, provider, key string) detect.Finding {
	t.Helper()
	f := only(t, s, text)
	if f.Provider != provider || f.Secret.Reveal() != key || f.Confidence != detect.High {
		t.Errorf("in %.300q found\n%swant %s %q", text, spelled([]detect.Finding{f}), provider, key)
	}
	redacted := s.RedactBytes([]byte(text))
	if left := s.ScanBytes(redacted); len(left) > 0 || string(redacted) == text {
		t.Errorf("redacting %.300q gives %.300q", text, redacted)
	}
	for _, size := range []int{1 + len(text)/1000, 1 << 20} {
		if got, want := spelled(scanPieces(t, t, s, text, size)), spelled([]detect.Finding{f}); got != want {
			t.Errorf("%.300q in reads of %d:\n%swant\n%s", text, size, got, want)
		}
		if got := redactPieces(t, s, text, size); got != string(redacted) {
			t.Errorf("redacted in reads of %d:\n%.400q, want\n%.400q", size, got, redacted)
		}
	}
	return f
}

func TestNoKeyHidesAnotherThatIsWrittenOtherwise(t *testing.T) {
	s, all := newScanner(t, detect.Options{}), encodingsAndSeries()
	first, second := anthropicKey("first"), githubKey("second")
	for a, encodeFirst := range all {
		for b, encodeSecond := range all {
			text := "two keys\n" + encodeFirst(first) + "\n;\n" + encodeSecond(second) + "\n"
			if found := s.ScanBytes([]byte(text)); len(found) != 2 || found[0].Secret.Reveal() != first || found[1].Secret.Reveal() != second {
				t.Errorf("%s, then %s: found\n%s", a, b, spelled(found))
			}
		}
	}
}

func TestAPrivateKeyIsReadWholeWhereOnlyAPartIsEscaped(t *testing.T) {
	s, all, key := newScanner(t, detect.Options{}), encodings(), privateKey("RSA PRIVATE KEY", 1191, 64)
	for _, name := range []string{"grep inside", "colour inside", "colour inside JSON", "shell continuation", "Markdown escapes", "quoted-printable"} {
		checkPlacement(t, s, all[name](key)+strings.Repeat("\nmore text", 20), detect.Generic, key)
	}
}

func TestWrappedTextKeepsALastLineThatGoesOn(t *testing.T) {
	s, key := newScanner(t, detect.Options{}), anthropicKey("last line")
	for shift := range 57 {
		plain := strings.Repeat(" ", shift) + key
		for _, wrapped := range []string{wrap(b64(plain), 76, "\n"), wrap(hex.EncodeToString([]byte(plain)), 60, "\n")} {
			for _, after := range []string{" status=200", ", next", ")", "]}", "\nThis is all", "\n2026 was a year", "\nINFO done", "\n12:30:01 done", "\n200 OK"} {
				checkPlacement(t, s, "body: "+wrapped+after+"\n", "anthropic", key)
			}
		}
	}
}

func TestAnEscapedPrivateKeyChangesNoFindingAfterIt(t *testing.T) {
	s := newScanner(t, detect.Options{})
	escaped := encodings()["grep inside"](privateKey("EC PRIVATE KEY", 1191, 64)) + strings.Repeat("more text\n", 40)
	for _, key := range []string{privateKey("PRIVATE KEY", 1191, 64), anthropicKey("after")} {
		text := "const EMPTY_NAME =\n" + key
		alone, found := only(t, s, text), s.ScanBytes([]byte(escaped+text))
		if len(found) != 2 || found[1].Variable != alone.Variable || found[1].Secret.Reveal() != key {
			t.Errorf("found\n%swant the second as\n%s", spelled(found), spelled([]detect.Finding{alone}))
		}
	}
}
