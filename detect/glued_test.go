package detect_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/keyctl/keyctl/detect"
	"github.com/keyctl/keyctl/internal/madeup"
)

func TestAKeyIsFoundWithLettersAgainstIt(t *testing.T) {
	s := newScanner(t, detect.Options{})
	fixed := map[string]string{"aws": awsID("glued"), "gemini": sampleKeys()["gemini"], "groq": madeup.Key("gsk_{alnum:52}", "glued"), "anthropic": anthropicKey("glued")}
	open := map[string]string{"openai": madeup.Key("sk-{alnum:48}", "glued"), "slack": sampleKeys()["slack"], "stripe": madeup.Key("sk_live_{alnum:24}", "glued")}
	// In a text, LEN stands for the key's length as a byte, and DIGITS for the same as a number.
	for _, c := range []struct {
		name, before, after string
		showsEnd            bool
	}{
		{"prompt", "", "root@host:~# ", true},
		{"short prompt", "", "pi@host:~ $ ", true},
		{"copied with its label", "API key", "", true},
		{"copied with its label and button", "Access key ID", "Copy", false},
		{"mysql", "mysql -p", " app", true},
		{"rich text's quotes", `\'93`, `\'94`, true},
		{"dashes", "it is--", "--keep it", true},
		{"string table", "\x7fELF\x02\x01\x01\x00\x00\x00\n" + strings.Repeat("some words", 27), "connection refused", true},
		{"row of a database", "SQLite format 3\x00\x01\x04\x1353app", "2026-01-02 10:00:00", true},
		{"protobuf", "\x0a\x02id\x12LEN", "2\x05hello", true},
		{"property list", "bplist00\xd2\x01\x02_\x10LEN", "Uhello\x08", true},
		{"bencode", "d3:keyDIGITS:", "4:useri1ee", true},
		{"CBOR", "\xa2atxLEN", "dnameax", true},
		{"packed strings", "\x00\x00invalid header valueBearer", "called `unwrap`", true},
		{"after a number", "in go37252902984619140625", "\n", true},
		{"pickle", "\x80\x02XLEN\x00\x00\x00", "q\x01", true},
	} {
		t.Run(c.name, func(t *testing.T) {
			for i, keys := range []map[string]string{fixed, open} {
				for provider, key := range keys {
					if i == 1 && !c.showsEnd {
						continue
					}
					before := strings.NewReplacer("LEN", string([]byte{byte(len(key))}), "DIGITS", strconv.Itoa(len(key))).Replace(c.before)
					text := before + key + c.after
					if f := only(t, s, text); f.Provider != provider || f.Secret.Reveal() != key || f.Offset != int64(len(before)) || f.Confidence == detect.Placeholder {
						t.Errorf("in %q found\n%s", text, spelled([]detect.Finding{f}))
					}
				}
			}
		})
	}
}

func TestAKeyAfterAWordIsSentNowhere(t *testing.T) {
	s, key := newScanner(t, detect.Options{}), madeup.Key("gsk_{alnum:52}", "glued")
	for before, unsettled := range map[string]bool{"other": true, "120045": true, "Token": false} {
		if f := only(t, s, before+key); f.Unsettled != unsettled || f.Confidence != detect.Medium || f.Secret.Reveal() != key {
			t.Errorf("after %q found %+v", before, f)
		}
	}
	if f := only(t, s, "ACME_API_KEY=other"+key); f.Secret.Reveal() != "other"+key {
		t.Errorf("found %+v in place of the whole value", f)
	}
}

func TestKeysWithNothingBetweenThem(t *testing.T) {
	first, second := awsID("glued"), madeup.Key("gsk_{alnum:52}", "glued")
	found := newScanner(t, detect.Options{}).ScanBytes([]byte(first + second))
	if len(found) != 2 || found[0].Secret.Reveal() != first || found[1].Secret.Reveal() != second {
		t.Errorf("found\n%s", spelled(found))
	}
}

func TestAByteThatIsALengthByChanceCutsNoKey(t *testing.T) {
	s, key := newScanner(t, detect.Options{}), madeup.Key("sk_live_{alnum:43}", "chance")
	for _, around := range [][2]string{{"a.txt:45:", "\n"}, {"max0", ""}, {"caf\xe9 (", ")"}, {"\x00'", "'"}, {"$45\r\n", "\r\n"}, {"\x00(", "\n"}, {"\x01(", "\n"}} {
		if text := around[0] + key + around[1]; only(t, s, text).Secret.Reveal() != key {
			t.Errorf("in %q found\n%s", text, spelled(s.ScanBytes([]byte(text))))
		}
	}
}

func TestAKeyBetweenBordersKeepsATailThatLooksLikeAWord(t *testing.T) {
	s, key := newScanner(t, detect.Options{}), madeup.Key("sk_live_{alnum:24}unset", "tail")
	for _, around := range [][2]string{{"A=1\x00K=", "\x00B=2\x00"}, {"\x00 ", "\n"}} {
		if text := around[0] + key + around[1]; only(t, s, text).Secret.Reveal() != key {
			t.Errorf("in %q found\n%s", text, spelled(s.ScanBytes([]byte(text))))
		}
	}
	for _, after := range []string{"\u2011based", "\u2011 "} {
		if key = sampleKeys()["openai"]; only(t, s, key+after).Secret.Reveal() != key {
			t.Errorf("%q is taken for the end of a key", after)
		}
	}
}

func TestAWholeKeyInBinaryDataIsNotCut(t *testing.T) {
	s, key := newScanner(t, detect.Options{}), madeup.Key("sk_live_{alnum:20}theresetting{alnum:138}", "glued")
	for _, before := range []string{"\x1b]0;title\a", "text\x00\x00\x00", "\x00\"", "\x00A2=", "\x00“", "\x00user"} {
		if got := only(t, s, before+key+"\x00").Secret.Reveal(); got != key {
			t.Errorf("after %q found %q", before, got)
		}
	}
}

func TestWhatIsPrintedAfterAColourCodeIsNoPartOfAKey(t *testing.T) {
	s := newScanner(t, detect.Options{})
	for _, c := range [][2]string{{"", sampleKeys()["openai"]}, {"", sampleKeys()["slack"]}, {"", madeup.Key("sk_live_{alnum:43}", "code")}, {"ACME_API_KEY=", madeup.Key("{alnum:40}", "code")}} {
		for _, after := range []string{"\x1b[0mdone", "\x1b[m\x1b[KINFO ", "\x1b[2;1Hnext", "\x1b\\link\x1b]8;;\x1b\\", `\u001b[0mdone`, "\x1b[0m12"} {
			text := c[0] + c[1] + after
			if f := only(t, s, text); f.Secret.Reveal() != c[1] || string(s.RedactBytes([]byte(text))) != c[0]+f.Masked+after {
				t.Errorf("in %q found %q", text, f.Secret.Reveal())
			}
		}
	}
}

func TestAKeyWhoseChecksumFailsIsNotCutToAShorterShape(t *testing.T) {
	s := newScanner(t, detect.Options{})
	for _, rest := range []string{"window_Dv", "_window9"} {
		key := madeup.Key("glpat-{alnum:20}"+rest+".{lower:2}.{lower:9}", "mistyped")
		if f := only(t, s, "a "+key+"\n"); f.Secret.Reveal() != key || f.Confidence != detect.Medium {
			t.Errorf("in %s found\n%s", key, spelled([]detect.Finding{f}))
		}
	}
}
