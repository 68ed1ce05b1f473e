package detect_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/keyctl/keyctl/detect"
	"github.com/keyctl/keyctl/internal/madeup"
)

// savings lists what editors, terminals and converters do to the ends of a text's lines.
func savings() map[string]func(string) string {
	ends := func(end string) func(string) string { return strings.NewReplacer("\r\n", end, "\n", end).Replace }
	return map[string]func(string) string{
		"CR": ends("\r"), "CRLF": ends("\r\n"), "CR CR LF": ends("\r\r\n"),
		"a space": ends(" \n"), "a tab": ends("\t\n"), "spaces and CRLF": ends("    \r\n"), "a space and CR": ends(" \r"),
		"CR in UTF-16LE": func(s string) string { return utf16LE("\ufeff" + ends("\r")(s)) },
		"CR in UTF-16BE": func(s string) string { return utf16BE("\ufeff" + ends("\r")(s)) },
	}
}

func TestAKeyIsFoundHoweverLinesEnd(t *testing.T) {
	s, all := newScanner(t, detect.Options{}), encodingsAndSeries()
	for name, dump := range dumps() {
		all[name] = func(k string) string { return dump("abc " + k + "\n") }
	}
	all["broken"] = func(k string) string { return wrap(strings.Repeat("ab ", 19)+k+" end", 80, "\n") + "\n" }
	all["two strings"] = func(k string) string { return `a = "` + k[:30] + "\" +\n  \"" + k[30:] + "\"\n" }
	key := anthropicKey("saved")
	for name, encode := range all {
		text := encode(key)
		if !strings.Contains(text, "\n") || strings.Contains(text, "\x00") || strings.HasPrefix(name, "wrapped, shifted") {
			continue
		}
		for saving, save := range savings() {
			t.Run(name+", "+saving, func(t *testing.T) { checkPlacement(t, s, save(text), "anthropic", key) })
		}
	}
}

func TestLinesBelongTogetherHoweverTheyEnd(t *testing.T) {
	s, value := newScanner(t, detect.Options{}), awsSecret("saved")
	secrets := func(text string) (all []string) {
		for _, f := range s.ScanBytes([]byte(text)) {
			all = append(all, fmt.Sprint(f.Line, " ", f.Secret.Reveal()))
		}
		return all
	}
	fullLine := "42" + awsID("blob") + strings.Repeat("/some/", 7) + "\n"
	for text, want := range map[string]int{
		privateKey("RSA PRIVATE KEY", 1191, 64) + "\n":           1,
		"[a]\nid " + awsID("saved") + "\nother\n" + value + "\n": 1,
		"a: 1\napi_key: >-\n  " + value + "\nb: 2\n":             1,
		"env:\n- name: API_KEY\n  value: " + value + "\n":        1,
		"name,api_key\nme," + value + "\n":                       1,
		"API_KEY=\n" + value + "\n":                              0,
		fullLine:                                                 1,
		madeup.Key("{alnum:64}", "base64") + "\n" + fullLine:     0,
	} {
		clean := secrets(text)
		for saving, save := range savings() {
			if got := secrets(save(text)); len(got) != want || fmt.Sprint(got) != fmt.Sprint(clean) {
				t.Errorf("%s: in %q found %q, want %d as in %q", saving, text, got, want, clean)
			}
		}
	}
}
