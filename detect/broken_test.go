package detect_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/keyctl/keyctl/detect"
	"github.com/keyctl/keyctl/internal/madeup"
)

// prefixedKeys are long enough to leave one piece of 20 characters wherever they are broken.
func prefixedKeys(seed string) map[string]string {
	return map[string]string{
		"anthropic": anthropicKey(seed),
		"github":    githubKey(seed),
		"groq":      madeup.Key("gsk_{alnum:52}", seed),
		"gemini":    madeup.Key("AIza{url:34}{alnum:1}", seed),
	}
}

func TestAKeyIsFoundWhereverALineBreaksIt(t *testing.T) {
	s := newScanner(t, detect.Options{})
	// Each layout is what starts the first line, what stands between two, and what ends the last.
	for name, layout := range map[string][3]string{
		"terminal":     {"", "\n", "\n"},
		"CRLF":         {"", "\r\n", "\r\n"},
		"line editor":  {"", " \r", "\r\n"},
		"indented":     {"  ", "\n  ", "\n"},
		"quoted mail":  {"> ", "\n> ", "\n"},
		"comment":      {"// ", "\n// ", "\n"},
		"diff":         {"+", "\n+", "\n"},
		"box":          {"│ ", " │\n│ ", "   │\n"},
		"strings":      {`("`, "\"\n    \"", "\")\n"},
		"Python bytes": {`(b'`, "'\n b'", "')\n"},
		"PHP":          {`'`, `' . '`, "';\n"},
		"Word":         {"<w:t>", `</w:t></w:r><w:r w:rsidR="00A1"><w:t>`, "</w:t>\n"},
	} {
		t.Run(name, func(t *testing.T) {
			for provider, key := range prefixedKeys(name) {
				for at := 1; at < len(key); at++ {
					lead := strings.Repeat(". ", 40)[:max(0, 80-at)] + " "
					text := layout[0] + lead + key[:at] + layout[1] + wrap(key[at:], 81, layout[1]) + layout[2]
					f := only(t, s, text)
					if f.Provider != provider || f.Secret.Reveal() != key || f.Line != 1 || f.Offset != int64(len(layout[0]+lead)) || f.Confidence != detect.High {
						t.Fatalf("in %q found\n%s", text, spelled([]detect.Finding{f}))
					}
					redacted := string(s.RedactBytes([]byte(text)))
					if want := layout[0] + lead + f.Masked + strings.Repeat(layout[1]+"...", strings.Count(text[:f.End], layout[1])) + layout[2]; redacted != want {
						t.Fatalf("redacted to %q, want %q", redacted, want)
					}
					if got, want := spelled(scanPieces(t, t, s, text, 1)), spelled([]detect.Finding{f}); got != want && name != "line editor" {
						t.Fatalf("%q byte by byte:\n%swant\n%s", text, got, want)
					}
				}
			}
		})
	}
}

func TestAWrappedKeyOfNoFixedLengthIsHiddenWhole(t *testing.T) {
	s := newScanner(t, detect.Options{})
	shapeless := madeup.Key("{alnum:150}", "wrapped")
	for name, key := range map[string]string{"OPENAI_API_KEY=": sampleKeys()["openai"], "$ export ACME_API_KEY=": shapeless} {
		want := key
		if key == shapeless {
			want = key[:80-len(name)]
		}
		text := "\n" + wrap(name+key, 80, "\n") + "\nDEBUG=1\n"
		quoted, _ := json.Marshal(text)
		for _, text := range []string{text, string(quoted), utf16LE(text)} {
			if got := only(t, s, text).Secret.Reveal(); got != want {
				t.Errorf("in %q found %q", text, got)
			}
			if redacted := string(s.RedactBytes([]byte(text))); strings.Contains(redacted, key[100:110]) || redactPieces(t, s, text, 1<<20) != redacted {
				t.Errorf("redacted to %q", redacted)
			}
		}
	}
}

func TestAShortKeyIsFoundInTwoPieces(t *testing.T) {
	s, aws, stripe := newScanner(t, detect.Options{}), awsID("halves"), madeup.Key("sk_live_{alpha:24}", "halves")
	full := func(key string, at int) string {
		line := "$ export SOME_KEY=" + key[:at]
		return strings.Repeat(" ", 80-len(line)) + line + "\n" + key[at:] + " && make\n"
	}
	for text, want := range map[string]string{
		`a = "` + aws[:10] + "\" +\n\t\"" + aws[10:] + `";`:      aws,
		`a = ("` + stripe[:16] + "\"\n  \"" + stripe[16:] + `")`: stripe,
		`a = '` + stripe[:15] + "'   +\n  '" + stripe[15:] + `'`: stripe,
		"<mark>" + aws[:4] + "</mark>" + aws[4:]:                 aws,
		"use " + aws[:9] + " \r" + aws[9:] + "\r\n":              aws,
		`a:\n` + aws[:13] + "\r\n " + aws[13:] + `\nb`:           aws,
		full(aws, 14):    aws,
		full(stripe, 14): stripe,
	} {
		if got := only(t, s, text).Secret.Reveal(); got != want {
			t.Errorf("in %q found %q", text, got)
		}
	}
}

func TestAKeyIsFoundWhereAProtocolCutsIt(t *testing.T) {
	s := newScanner(t, detect.Options{})
	for name, key := range map[string]string{"fixed": anthropicKey("cut"), "open-ended": sampleKeys()["openai"]} {
		for at := 1; at < 64; at++ {
			text := strings.Repeat(".", 64-at) + " " + key
			var trace string
			for offset := 0; offset < len(text); offset += 64 {
				trace += fmt.Sprintf("%04x: %s\n", offset, text[offset:min(len(text), offset+64)])
			}
			chunked := fmt.Sprintf("%x\r\n%s\r\n%x\r\n%s\r\n0\r\n\r\n", at, key[:at], len(key)-at+1, key[at:]+`"`)
			for _, text := range []string{trace, chunked, wrap(text, 74, "\r\n ") + "\r\n"} {
				if got := only(t, s, text).Secret.Reveal(); got != key {
					t.Errorf("%s: in %q found %q", name, text, got)
				}
			}
		}
	}
}

func TestAKeyBrokenInItsPrefixWaitsForItsLastLine(t *testing.T) {
	s, key := newScanner(t, detect.Options{}), sampleKeys()["openai"]
	text := "(b'" + key[:4] + "'\n b'" + wrap(key[4:], 76, "'\n b'") + "')"
	if found := scanPieces(t, t, s, text, len(text)); len(found) != 1 || found[0].Secret.Reveal() != key {
		t.Errorf("found\n%s", spelled(found))
	}
}

func TestRedactWaitsForTheRestOfAWrappedKey(t *testing.T) {
	s := newScanner(t, detect.Options{})
	text := wrap("export ANTHROPIC_API_KEY="+anthropicKey("held"), 64, "\n") + "\n"
	if got, want := redactPieces(t, s, text, 1), string(s.RedactBytes([]byte(text))); got != want || got == text {
		t.Errorf("redacted to %q, want %q", got, want)
	}
}

func TestWhatIsNotJoined(t *testing.T) {
	s := newScanner(t, detect.Options{})
	key := func(pattern string) string { return madeup.Key(pattern, "apart") }
	bare, azure, pad := key("sk-{alnum:48}"), key("{alnum:42}AzSe{alnum:6}"), strings.Repeat(" ", 80-51)
	long, named := key("sk_live_{alnum:43}"), key("{alnum:69}")
	for text, want := range map[string][]string{
		pad[2:] + long + key(" \\\n  {alnum:16}\n"):                               {long},
		key("sk_live_{alnum:24}") + key("\n{alnum:75}\n"):                         {key("sk_live_{alnum:24}")},
		key("sk_live_{alnum:95}") + "\nDONE\n":                                    {key("sk_live_{alnum:95}")},
		pad + long + "\neu-west-1\n":                                              {long},
		pad + long + key("\norg-{alnum:24}\n"):                                    {long},
		pad + long + "\n" + azure + "\n":                                          {long, azure},
		"A=(\n  \"" + long + key("\"\n  \"{alnum:40}\"\n)"):                       {long},
		"SECRET_KEY=" + named + "\n" + azure + "\n":                               {named, azure},
		"SECRET_KEY=" + named + "\n" + awsSecret("apart") + "\n" + awsID("apart"): {named, awsID("apart") + ":" + awsSecret("apart")},
		key("<td>sk_live_{alnum:4}</td><td>{alnum:32}</td>"):                      nil,
		pad + pad + key("ghp_{alnum:8}\n{hex:40} done\n"):                         nil,
		pad + pad + key("sk_live_\n{hex:40}\n"):                                   nil,
		pad + bare + "\n" + key("sk-{alnum:50}") + "\n":                           {bare, key("sk-{alnum:50}")},
		pad + bare + "\n" + azure + "\n":                                          {bare, azure},
		pad + bare + "\n" + key("{hex:40}") + "\n":                                {bare},
		pad + bare + "\nDONE\n":                                                   {bare},
		pad + key("sk-{alnum:45}") + "\nINFO started\n":                           nil,
		pad + key("sk-{alnum:45}") + "\n2026 started\n":                           nil,
		`a "` + bare + "\" \\\n  \"" + key(`{alnum:30}"`):                         {bare},
		pad + pad + "  " + key("AKIA{upper:12}\nINFO started\n"):                  nil,
		pad + bare + "\nDone\n":                                                   {bare},
		pad + bare + "\nOTHER_SETTING=1\n":                                        {bare},
		bare + "\n" + key("{alnum:30}") + "\n":                                    {bare},
		"<td>" + bare + "</td><td>" + key("{alnum:9}"):                            {bare},
		`["` + bare + "\",\n \"" + key(`{alnum:30}"]`):                            {bare},
		`{\rtf1 ` + bare + "\\\nnext}":                                            {bare},
		key("sk-{alnum:47}") + "\nb = 1\n":                                        nil,
		pad + pad + key("gsk_{alnum:51}") + "\na line\n":                          nil,
		key("ghp_{alnum:30}") + "\nsecond\n":                                      nil,
		`a = "` + key("ghp_{alnum:35}") + "\"\nb\n":                               nil,
		key("gsk_{alnum:30}\n\n{alnum:22}\n"):                                     nil,
		key("{b64:76}\n{b64:50}/AIza{alnum:21}\n{alnum:14}/{b64:61}\n"):           nil,
	} {
		var got []string
		for _, f := range s.ScanBytes([]byte(text)) {
			got = append(got, f.Secret.Reveal())
		}
		if !slices.Equal(got, want) {
			t.Errorf("in %q found %q, want %q", text, got, want)
		}
	}
}

func TestAContinuedLineIsJoinedWhateverItStartsWith(t *testing.T) {
	s := newScanner(t, detect.Options{})
	for _, rest := range []string{madeup.Key("Vebanter{alnum:12}", "rest"), "tail"} {
		first := madeup.Key("{alnum:30}", "first")
		if got := only(t, s, `ACME_API_KEY="`+first+"\\\n"+rest+`"`).Secret.Reveal(); got != first+rest {
			t.Errorf("found %q, want %q", got, first+rest)
		}
	}
}

func TestAKeyGoesOnToItsUsualLength(t *testing.T) {
	s := newScanner(t, detect.Options{})
	for provider, key := range map[string]string{"stripe": madeup.Key("sk_live_{alnum:99}", "usual"), "openai": sampleKeys()["openai"]} {
		for _, width := range []int{40, 64, 70, 80, 100, 120} {
			for _, between := range []string{"\"\n    \"", "' .\n'", "\n"} {
				if between == "\n" && width < 60 {
					continue
				}
				text := "k = (\n" + between[:1] + wrap(key, width, between) + between[:1] + "\n)\n"
				if found := scanPieces(t, t, s, text, 1); only(t, s, text).Secret.Reveal() != key || len(found) != 1 || found[0].Secret.Reveal() != key {
					t.Errorf("%s: in %q found\n%s", provider, text, spelled(found))
				}
				if redacted := redactPieces(t, s, text, 1); strings.Contains(redacted, key[len(key)-6:]) {
					t.Errorf("%s: redacted to %q", provider, redacted)
				}
			}
		}
	}
}

func TestAKeyIsJoinedInSourceThatIsInJSON(t *testing.T) {
	s := newScanner(t, detect.Options{})
	for provider, key := range prefixedKeys("transcript") {
		for _, layout := range []string{"k = (\"%s\"\n  \"%s\")\n", "k = ('%s'\r\n\t'%s')", "k := \"%s\" +\n\t\t\"%s\"\n"} {
			for _, at := range []int{6, 14, len(key) - 8} {
				quoted, _ := json.Marshal(fmt.Sprintf(layout, key[:at], key[at:]))
				checkPlacement(t, s, string(quoted), provider, key)
			}
		}
	}
}
