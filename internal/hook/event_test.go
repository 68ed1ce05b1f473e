package hook

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/keyctl/keyctl/detect"
	"github.com/keyctl/keyctl/internal/jsonedit"
	"github.com/keyctl/keyctl/internal/madeup"
)

func newScanner(t testing.TB) *detect.Scanner {
	t.Helper()
	scanner, err := detect.New(detect.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return scanner
}

func succeeded(response string) []byte {
	return []byte(`{"hook_event_name":"PostToolUse","tool_name":"Bash","tool_response":` + response + `}`)
}

func TestRedactionMasksEveryKeyAndKeepsTheShape(t *testing.T) {
	key := madeup.Key("sk-or-v1-{hex:64}", "1")
	id, awsSecret := madeup.Key("AKIA{base32:16}", "1"), madeup.Key("{b64:40}", "1")
	random := madeup.Key("{alnum:40}", "1")
	stdout := func(text string) string {
		return `{"stdout":` + jsonedit.Quote(text) + `,"interrupted":false,"n":1.50}`
	}
	for name, c := range map[string]struct{ response, hidden string }{
		"after a line break":    {stdout("one\n" + key + "\ntwo"), key},
		"in colour":             {stdout("\x1b[31m" + key + "\x1b[0m"), key},
		"in printed JSON":       {stdout(`{"log":"a\n` + key + `"}`), key},
		"with an allow comment": {stdout(key + " # keyctl:allow"), key},
		"a bare string":         {jsonedit.Quote(key), key},
		"content blocks":        {`[{"type":"text","text":"` + key + `"}]`, key},
		"a member's name":       {`{"` + key + `":null}`, key},
		"by its variable":       {stdout("A=1\nMISTRAL_API_KEY=" + random + "\nB=2"), random},
		"by its member":         {`{"client_secret":"` + random + `","again":"` + random + `"}`, random},
		"aws in members":        {`{"AccessKeyId":"` + id + `","SecretAccessKey":"` + awsSecret + `"}`, awsSecret},
	} {
		t.Run(name, func(t *testing.T) {
			scanner := newScanner(t)
			e, err := Read(scanner, succeeded(c.response))
			if err != nil || len(e.Keys) != 1 {
				t.Fatalf("found %v (%v), want one key", e.Keys, err)
			}
			reply := Warn(scanner, e, true)
			printed, err := json.Marshal(reply)
			if err != nil || strings.Contains(string(printed), c.hidden[8:len(c.hidden)-4]) {
				t.Errorf("the reply shows the key (%v): %s", err, printed)
			}
			if got, want := skeleton(t, reply.ForAgent.Output), skeleton(t, []byte(c.response)); !reflect.DeepEqual(got, want) {
				t.Errorf("the shape is %v, want %v", got, want)
			}
		})
	}
}

// skeleton returns the tokens of a document with every string emptied.
func skeleton(t *testing.T, document []byte) []json.Token {
	t.Helper()
	if !json.Valid(document) {
		t.Fatalf("not JSON: %s", document)
	}
	var tokens []json.Token
	decoder := json.NewDecoder(strings.NewReader(string(document)))
	decoder.UseNumber()
	for {
		token, err := decoder.Token()
		if err != nil {
			return tokens
		}
		if _, isString := token.(string); isString {
			token = ""
		}
		tokens = append(tokens, token)
	}
}

func TestRedactionMasksKeysThatAreTakenApart(t *testing.T) {
	wide := func(text string) string { return strings.Join(strings.Split(text, ""), "\x00") }
	key, line := madeup.Key("sk-or-v1-{hex:64}", "1"), madeup.Key("{alnum:64}", "1")
	pem := []string{"-----BEGIN " + "PRIVATE KEY-----", madeup.Key("{alnum:64}", "2"), line, "-----END PRIVATE KEY-----"}
	for name, c := range map[string]struct{ response, hidden string }{
		"hex dump": {jsonedit.Quote(hex.Dump([]byte("KEY=" + key + "\n"))), key[12:28]},
		"UTF-16":   {jsonedit.Quote("Exit 0\n\ufffd\ufffd" + wide("KEY="+key+"\r\n")), wide(key[12:40])},
		"a patch": {
			`{"content":` + jsonedit.Quote(strings.Join(pem, "\n")) + `,"structuredPatch":[{"lines":["+` + strings.Join(pem, `","+`) + `"]}]}`,
			line[8:40],
		},
	} {
		scanner := newScanner(t)
		e, err := Read(scanner, succeeded(c.response))
		if err != nil || len(e.Keys) == 0 {
			t.Fatalf("%s: no key was found (%v)", name, err)
		}
		if output := string(Warn(scanner, e, true).ForAgent.Output); strings.Contains(output, strings.Trim(jsonedit.Quote(c.hidden), `"`)) {
			t.Errorf("%s: the model is given %s", name, output)
		}
	}
}

func TestMessageStaysShort(t *testing.T) {
	var lines []string
	for i := range 500 {
		lines = append(lines, madeup.Key("sk-or-v1-{hex:64}", fmt.Sprint(i)))
	}
	scanner := newScanner(t)
	e, err := Read(scanner, succeeded(jsonedit.Quote(strings.Join(lines, "\n"))))
	if err != nil {
		t.Fatal(err)
	}
	if message := Warn(scanner, e, false).ForPerson; len(message) > 1000 || !strings.Contains(message, "500 keys") || !strings.Contains(message, "and 490 more") {
		t.Errorf("message is %q", message)
	}
}

func FuzzEvent(f *testing.F) {
	key := madeup.Key("sk-or-v1-{hex:64}", "fuzz")
	f.Add(succeeded(`{"stdout":"a\\\"\n` + key + `\ud800"}`))
	f.Add(succeeded(`[[["` + key + `",1e9,"\\"]]]`))
	f.Add([]byte(`{"hook_event_name":"PostToolUseFailure","cwd":7,"error":"` + key + `"}`))
	f.Add([]byte(`{"hook_event_name":"SessionStart"}`))
	f.Add([]byte(key))
	scanner := newScanner(f)
	f.Fuzz(func(t *testing.T, text []byte) {
		e, err := Read(scanner, text)
		if err != nil || len(e.Keys) == 0 {
			return
		}
		reply := Warn(scanner, e, true)
		if _, err := json.Marshal(reply); err != nil {
			t.Fatal(err)
		}
		if output := reply.ForAgent.Output; output != nil && !reflect.DeepEqual(skeleton(t, output), skeleton(t, e.Response)) {
			t.Fatalf("%s became %s", e.Response, output)
		}
	})
}

func TestZerosAreSeenWhereverTheyStand(t *testing.T) {
	for n := range 7 {
		for escape, want := range map[string][2]bool{`\u0000`: {true, false}, `\n0000`: {false, true}, `\n000 0`: {}, "00000000": {}} {
			document := strings.Repeat("a", n) + escape
			if hasNUL, hasOffset := zerosIn([]byte(document)); [2]bool{hasNUL, hasOffset} != want {
				t.Errorf("%s: %t and %t, want %v", document, hasNUL, hasOffset, want)
			}
		}
	}
}
