package detect_test

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/keyctl/keyctl/detect"
	"github.com/keyctl/keyctl/internal/madeup"
)

// sqliteRow writes a database that has one row of strings.
func sqliteRow(columns ...string) string {
	var header []byte
	for _, c := range columns {
		if kind := 13 + 2*len(c); kind < 0x80 {
			header = append(header, byte(kind))
		} else {
			header = append(header, byte(kind>>7|0x80), byte(kind&0x7f))
		}
	}
	row := string(rune(len(header)+1)) + string(header) + strings.Join(columns, "")
	size := []byte{byte(len(row)>>7 | 0x80), byte(len(row) & 0x7f)}
	if len(row) < 0x80 {
		size = size[1:]
	}
	return "SQLite format 3\x00" + strings.Repeat("\x00", 100) + string(size) + "\x07" + row + "A\x06\x03"
}

// formats write a name and its value apart.
func formats() map[string]func(name, value string) string {
	length := func(s string) string { return string([]byte{byte(len(s))}) }
	word := func(n int) string { return string(binary.LittleEndian.AppendUint32(nil, uint32(n))) }
	return map[string]func(name, value string) string{
		"CSV":         func(n, v string) string { return "user,note," + n + ",plan\nann,\"a, b\"," + v + ",pro\n" },
		"CSV, quoted": func(n, v string) string { return "\ufeff\"" + n + "\";\"id\"\r\n\"" + v + "\";\"1\"\r\n" },
		"CSV, far off": func(n, v string) string {
			return "id," + n + "\n" + strings.Repeat("1,\n", bufferSize/2) + "2," + v + "\n"
		},
		"CSV, cell of lines": func(n, v string) string { return "note," + n + "\n\"a\nb\",\n\"c,\nd\ne\"," + v + "\n" },
		"CSV, titled":        func(n, v string) string { return "sep=,\nExport of users,\n\nid," + n + "\n1," + v + "\n" },
		"CSV, old Mac":       func(n, v string) string { return "id," + n + "\r1," + v + "\r" },
		"TSV, UTF-16":        func(n, v string) string { return utf16LE("\ufeffid\t" + n + "\r\n1\t" + v + "\r\n") },
		"Markdown":           func(n, v string) string { return "# a\n| env | " + n + " |\n|---|:--|\n| a | |\n| b | `" + v + "` |\n" },
		"psql":               func(n, v string) string { return "$ psql\n " + n + " | id\n--------+---\n " + v + " | 1\n(1 row)\n" },
		"mysql":              func(n, v string) string { return "+--+--+\n| id | " + n + " |\n+--+--+\n| 1 | " + v + " |\n+--+--+\n" },
		"pickle 0":           func(n, v string) string { return "(dp0\nV" + n + "\np1\nV" + v + "\np2\ns." },
		"pickle 2": func(n, v string) string {
			return "\x80\x02}q\x00X" + word(len(n)) + n + "q\x01X" + word(len(v)) + v + "q\x02s."
		},
		"pickle 4": func(n, v string) string {
			return "\x80\x04}\x94\x8c" + length(n) + n + "\x94\x8c" + length(v) + v + "\x94s."
		},
		"MessagePack": func(n, v string) string {
			return "\x81" + string([]byte{0xa0 + byte(len(n))}) + n + "\xd9" + length(v) + v
		},
		"BSON":     func(n, v string) string { return "\x50\x00\x00\x00\x02" + n + "\x00" + word(len(v)+1) + v + "\x00\x00" },
		"protobuf": func(n, v string) string { return "\x01\x0a" + length(n) + n + "\x12" + length(v) + v + "2\x01a" },
		"PHP":      func(n, v string) string { return fmt.Sprintf(`a:1:{s:%d:"%s";s:%d:"%s";}`, len(n), n, len(v), v) },
		"Redis": func(n, v string) string {
			return fmt.Sprintf("$3\r\nSET\r\n$%d\r\n%s\r\n$%d\r\n%s\r\n", len(n), n, len(v), v)
		},
		"SQLite": func(n, v string) string { return sqliteRow("default", n, v, "staging") },
	}
}

func TestAValueIsFoundByTheNameThatItsFormatGivesIt(t *testing.T) {
	s := newScanner(t, detect.Options{})
	for format, write := range formats() {
		t.Run(format, func(t *testing.T) {
			for _, c := range []struct{ name, value, rule string }{
				{"EXA_API_KEY", uuid(format), "exa-api-key"},
				{"morph_api_key", madeup.Key("{alnum:48}", format), detect.RuleVariable},
				{"access_token", madeup.Key("{alnum:40}", format), detect.RuleGeneric},
				{"OPENAI_API_KEY", madeup.Key("sk-{alnum:48}", format), "openai-bare-key"},
			} {
				text := write(c.name, c.value)
				f := only(t, s, text)
				if f.Rule != c.rule || f.Secret.Reveal() != c.value || f.Unsettled != (c.rule == detect.RuleGeneric) || strings.ReplaceAll(text[f.Offset:f.End], "\x00", "") != c.value {
					t.Errorf("in %.300q found\n%s", text, spelled([]detect.Finding{f}))
				}
				if got, want := spelled(scanPieces(t, t, s, text, 1+len(text)/200)), spelled([]detect.Finding{f}); got != want {
					t.Errorf("%.300q in small reads:\n%swant\n%s", text, got, want)
				}
			}
			if text := write("request_id", madeup.Key("{alnum:40}", format)); len(s.ScanBytes([]byte(text))) > 0 {
				t.Errorf("in %.300q found\n%s", text, spelled(s.ScanBytes([]byte(text))))
			}
		})
	}
}

func TestAHeadingNamesOnlyItsOwnColumn(t *testing.T) {
	s := newScanner(t, detect.Options{})
	for _, pattern := range []string{
		"api_key,id\n,{alnum:40}\n",
		"api_key,id\n{alnum:40},1,2\n",
		"id,api_key_id\n1,{alnum:40}\n",
		"symbol,token\nSOL,{alnum:44}\n",
		"user,password\nann,{hex:32}\n",
		"x = f(a, token\n1,{alnum:40}\n",
		"| api_key | id |\n|---|---|\n| - | {alnum:40} |\n",
		"| api_key | id |\n|---|---|\n\n| {alnum:40} | 1 |\n",
	} {
		if text := madeup.Key(pattern, "none"); len(s.ScanBytes([]byte(text))) > 0 {
			t.Errorf("in %q found\n%s", text, spelled(s.ScanBytes([]byte(text))))
		}
	}
}

func TestAKeyIsFoundInRowsOfAnySize(t *testing.T) {
	s := newScanner(t, detect.Options{})
	for i := range 3000 {
		key := madeup.Key("sk_live_{alnum:43}", strconv.Itoa(i))
		text := sqliteRow("def f():\n\tx = 1\n\t"+strings.Repeat("a ", i%50)+key, "id"+strings.Repeat("7", i/50))
		if got := only(t, s, text).Secret.Reveal(); got != key {
			t.Fatalf("in %q found %q", text, got)
		}
	}
}

func TestAKeyInADatabaseEndsWithItsColumn(t *testing.T) {
	s := newScanner(t, detect.Options{})
	for provider, key := range map[string]string{"stripe": madeup.Key("sk_live_{alnum:43}", "row"), "openai": sampleKeys()["openai"], "aws": awsID("row")} {
		for _, row := range [][]string{{"Zq8", key, "X7fk29"}, {key}, {"1", strings.Repeat("some words ", 50) + key, "9b"}} {
			text := sqliteRow(row...)
			if f := checkPlacement(t, s, text, provider, key); text[f.Offset:f.End] != key {
				t.Errorf("in %q found %+v", text, f)
			}
		}
	}
}

// streams have a provider's record for a piece of a reply, and what ends the reply.
func streams() map[string][2]string {
	return map[string][2]string{
		"Anthropic": {"event: content_block_delta\n" + `data: {"type":"content_block_delta","index":0,"delta":{"type":"text_delta","text":%s}}` + "\n\n", `data: {"type":"content_block_stop"}` + "\n\n"},
		"tool call": {`{"type":"stream_event","delta":{"type":"input_json_delta","partial_json":%s}}` + "\n", `{"type":"content_block_stop"}` + "\n"},
		"OpenAI":    {`data: {"id":"a","choices":[{"index":0,"delta":{"content":%s},"finish_reason":null}]}` + "\r\n\r\n", "data: [DONE]\r\n\r\n"},
		"Responses": {`data: {"type": "response.output_text.delta", "delta": %s}` + "\n\n", `data: {"type": "response.output_text.done"}` + "\n\n"},
		"Gemini":    {`data: {"candidates": [{"content": {"parts": [{"text": %s}]}}]}` + "\r\n\r\n", `data: {"candidates": [{"finishReason": "STOP"}]}` + "\r\n\r\n"},
		"Ollama":    {`{"model":"a","response":%s,"done":false}` + "\n", `{"model":"a","response":"","done":true}` + "\n"},
	}
}

func streamed(record, reply string, size int) (text string) {
	for piece := range slices.Chunk([]byte(reply), size) {
		quoted, _ := json.Marshal(string(piece))
		text += fmt.Sprintf(record, quoted)
	}
	return text
}

func TestAKeyIsFoundInAStreamedReply(t *testing.T) {
	s := newScanner(t, detect.Options{})
	for name, stream := range streams() {
		t.Run(name, func(t *testing.T) {
			for provider, key := range sampleKeys() {
				text := streamed(stream[0], "Use\n"+key, 5) + stream[1] + streamed(stream[0], "Another reply", 5)
				checkPlacement(t, s, text, provider, key)
				redacted := string(s.RedactBytes([]byte(text)))
				for line := range strings.Lines(redacted) {
					if _, record, ok := strings.Cut(line, "{"); ok && !json.Valid([]byte("{"+record)) || strings.Contains(line, key[11:16]) && !strings.Contains(only(t, s, text).Masked, key[11:16]) {
						t.Errorf("redacted to %q", line)
					}
				}
				if quoted, _ := json.Marshal(text); strings.Contains(stream[0], "delta") && only(t, s, string(quoted)).Secret.Reveal() != key {
					t.Errorf("missed in %s", quoted)
				}
			}
		})
	}
}

// recorders have the record in which a tool keeps some of a program's output.
func recorders() map[string]string {
	return map[string]string{
		"asciinema":             `[12.503, "o", %s]` + "\n",
		"asciinema, with input": `[1.5,"i","a"]` + "\r\n" + `[0.001,"o",%s]` + "\r\n",
		"Docker":                `{"log":%s,"stream":"stderr","time":"2026-01-02T03:04:05.678901234Z"}` + "\n",
	}
}

func TestAKeyIsFoundWhereARecorderCutsIt(t *testing.T) {
	const read = 16 << 10
	s := newScanner(t, detect.Options{})
	for name, record := range recorders() {
		t.Run(name, func(t *testing.T) {
			for provider, key := range sampleKeys() {
				for cut := 1; cut < len(key); cut += 9 {
					text := streamed(record, "start\n", read) + streamed(record, strings.Repeat(" ", 2*read-cut)+key+" and more\n", read)
					checkPlacement(t, s, text, provider, key)
					if lines := strings.Split(strings.TrimSpace(string(s.RedactBytes([]byte(text)))), "\n"); slices.ContainsFunc(lines, func(l string) bool { return !json.Valid([]byte(l)) }) {
						t.Fatalf("a record is broken in %q", strings.Join(strings.Fields(strings.Join(lines, "\n")), " "))
					}
				}
				if name != "Docker" {
					checkPlacement(t, s, streamed(record, "$ export A="+key+"\r\n", 1), provider, key)
				}
			}
		})
	}
}

func TestWhatAProgramWroteApartStaysApart(t *testing.T) {
	s, key := newScanner(t, detect.Options{}), madeup.Key("sk-{alnum:48}", "apart")
	for _, text := range []string{
		fmt.Sprintf(recorders()["asciinema"]+recorders()["asciinema"], `"`+key+`"`, `"x7Host9"`),
		fmt.Sprintf(recorders()["Docker"]+recorders()["Docker"], `"`+key+`\n"`, `"x7Host9"`),
		fmt.Sprintf(recorders()["Docker"]+strings.Replace(recorders()["Docker"], "stderr", "stdout", 1), `"`+key+`"`, `"x7Host9"`),
	} {
		if got := only(t, s, text).Secret.Reveal(); got != key {
			t.Errorf("in %q found %q", text, got)
		}
	}
}

func TestWholeMessagesAreNotJoined(t *testing.T) {
	s, key := newScanner(t, detect.Options{}), madeup.Key("sk-{alnum:48}", "whole")
	for _, record := range []string{`{"role":"user","content":"%s"}`, `data: {"user":"a","text":"%s"}` + "\n", `{"delta":3,"text":"%s"}`} {
		if text := fmt.Sprintf(record+"\n"+record+"\n", key, "Noted"); only(t, s, text).Secret.Reveal() != key {
			t.Errorf("in %q found\n%s", text, spelled(s.ScanBytes([]byte(text))))
		}
	}
}

func TestChineseWithoutAByteOrderMarkKeepsItsLines(t *testing.T) {
	s := newScanner(t, detect.Options{})
	for _, start := range []string{"这是上面的配置文件", "上面的配置文件这是"} {
		for _, wide := range []func(string) string{utf16LE, utf16BE} {
			if f := only(t, s, wide(strings.Repeat(start, 40)+"\n密钥"+githubKey("wide")+"。")); f.Line != 2 || f.Column != 3 {
				t.Errorf("after %s found at %d:%d, want 2:3", start, f.Line, f.Column)
			}
		}
	}
}
