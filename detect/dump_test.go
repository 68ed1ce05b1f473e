package detect_test

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/keyctl/keyctl/detect"
	"github.com/keyctl/keyctl/internal/madeup"
)

// dumpRows writes each 16 bytes of s as a line.
func dumpRows(s string, line func(offset int, row []byte, shown string) string) (dump string) {
	for offset := 0; offset < len(s); offset += 16 {
		row := s[offset:min(len(s), offset+16)]
		dump += line(offset, []byte(row), strings.ReplaceAll(row, "\n", ".")) + "\n"
	}
	return dump
}

func dumps() map[string]func(string) string {
	return map[string]func(string) string{
		"hexdump -C": func(s string) string { return hex.Dump([]byte(s)) },
		"xxd": func(s string) string {
			return dumpRows(s, func(offset int, row []byte, shown string) string {
				return fmt.Sprintf("%08x: %-39s  %s", offset, wrap(hex.EncodeToString(row), 4, " "), shown)
			})
		},
		"od -Ax -tx1z": func(s string) string {
			return dumpRows(s, func(offset int, row []byte, shown string) string {
				return fmt.Sprintf("%06x %-47s  >%s<", offset, fmt.Sprintf("% x", row), shown)
			})
		},
		"tcpdump": func(s string) string {
			return dumpRows(s, func(offset int, row []byte, shown string) string {
				return fmt.Sprintf("\t0x%04x:  %-39s  %s", offset, wrap(hex.EncodeToString(row), 4, " "), shown)
			})
		},
		"curl --trace": func(s string) string {
			return dumpRows(s, func(offset int, row []byte, shown string) string {
				return fmt.Sprintf("%04x: %-47s %s", offset, fmt.Sprintf("% x", row), shown)
			})
		},
		"gdb": func(s string) string {
			return dumpRows(s, func(offset int, row []byte, _ string) string {
				return fmt.Sprintf("0x%x <buffer+%d>:%s", 0x4010+offset, offset, each("\t0x%02x", string(row)))
			})
		},
		"in a log": func(s string) string {
			return dumpRows(s, func(offset int, row []byte, shown string) string {
				return fmt.Sprintf("2026-01-02T03:04:05.0123Z %08x: %-39s  %s", offset, wrap(hex.EncodeToString(row), 4, " "), shown)
			})
		},
		"od -c": func(s string) string {
			return dumpRows(s, func(offset int, row []byte, _ string) string {
				return fmt.Sprintf("%07o%s", offset, strings.ReplaceAll(each("   %c", string(row)), " \n", `\n`))
			})
		},
		"hexdump": func(s string) string {
			return dumpRows(s+"\x00"[:len(s)%2], func(offset int, row []byte, _ string) string {
				line := fmt.Sprintf("%07x", offset)
				for pair := range slices.Chunk(row, 2) {
					line += fmt.Sprintf(" %02x%02x", pair[1], pair[0])
				}
				return line
			})
		},
	}
}

func TestAKeyIsFoundInAHexDump(t *testing.T) {
	s := newScanner(t, detect.Options{})
	for name, dump := range dumps() {
		t.Run(name, func(t *testing.T) {
			for provider, key := range sampleKeys() {
				for shift := range 17 {
					text := "$ dump\n" + dump(strings.Repeat(" ", shift)+key+"\n")
					if f := checkPlacement(t, s, text, provider, key); f.Line != 2+shift/16 {
						t.Errorf("in %s found %+v", text, f)
					}
					wantNoPieceLeft(t, s, text, key)
				}
			}
			if found := s.ScanBytes([]byte(dump("A=" + githubKey("1") + "\nB=" + githubKey("2") + "\n"))); len(found) != 2 {
				t.Errorf("of two keys that share a line, found\n%s", spelled(found))
			}
		})
	}
}

func TestRedactHidesTheCharactersOfAWideDump(t *testing.T) {
	s, key := newScanner(t, detect.Options{}), awsID("wide")
	var text string
	for i, row := range []string{strings.Repeat(".", 24) + `\..` + key[:5], key[5:] + " and more"} {
		text += fmt.Sprintf("%08x: %-79s  %s\n", 32*i, wrap(hex.EncodeToString([]byte(row)), 4, " "), row)
	}
	if redacted := string(s.RedactBytes([]byte(text))); strings.Contains(redacted, key[6:14]) {
		t.Errorf("redacted to\n%s", redacted)
	}
}

func wantNoPieceLeft(t *testing.T, s *detect.Scanner, text, key string) {
	t.Helper()
	redacted := strings.Replace(string(s.RedactBytes([]byte(text))), only(t, s, text).Masked, "", 1)
	for at := range len(key) - 5 {
		if strings.Contains(redacted, key[at:at+6]) {
			t.Fatalf("some characters are left in\n%s", redacted)
		}
	}
}

func TestADumpIsFoundWhateverSharesItsLines(t *testing.T) {
	s, all := newScanner(t, detect.Options{}), dumps()
	delete(all, "od -c")
	const after = `,"status":200,"more":"text that is no part of it"}` + "\n"
	quote := func(dump string) string { return strconv.Quote(strings.TrimSpace(dump)) }
	for name, dump := range all {
		for shift := range 17 {
			key, other := anthropicKey(name), madeup.Key("{alnum:15} ", "other")
			rows, others := dump(strings.Repeat(" ", shift)+key), dump(other+other[:shift]+"\n\n")
			for place, text := range map[string]string{
				"before a field": `{"out":` + quote(rows) + after,
				"after a dump":   `{"in":` + quote(others) + `,"out":` + quote(rows) + after,
				"after a list":   fmt.Sprintf(`{"in":"% x","out":`, strings.Repeat(other, 3)) + quote(rows) + after,
				"in one line":    `{"out":"` + strings.ReplaceAll(rows, "\n", " ") + `"` + after,
				"after a prefix": strings.Repeat("far ", 40) + rows + after,
			} {
				t.Run(fmt.Sprint(name, ", ", place, ", ", shift), func(t *testing.T) {
					checkPlacement(t, s, text, "anthropic", key)
					wantNoPieceLeft(t, s, text, key)
					if redacted := string(s.RedactBytes([]byte(text))); !strings.HasSuffix(redacted, after) {
						t.Errorf("redacted to\n%s", redacted)
					}
				})
			}
		}
	}
}

func TestAKeyDoesNotRunIntoTheNextDump(t *testing.T) {
	s, all := newScanner(t, detect.Options{}), dumps()
	// A debugger's addresses do not start at zero.
	delete(all, "gdb")
	for name, dump := range all {
		t.Run(name, func(t *testing.T) {
			for provider, key := range sampleKeys() {
				checkPlacement(t, s, "$ dump\n"+dump("HTTP/1.1 200 OK")+dump(key)+dump("GET /v1/models HTTP/1.1"), provider, key)
				for shift := range 16 {
					checkPlacement(t, s, "$ dump\n"+dump(strings.Repeat(" ", shift)+key)+dump("GET /v1/models HTTP/1.1"), provider, key)
				}
			}
		})
	}
}

func TestAKeyIsFoundAcrossTheDumpsOfTwoReads(t *testing.T) {
	s := newScanner(t, detect.Options{})
	for provider, key := range map[string]string{"anthropic": anthropicKey("reads"), "github": githubKey("reads"), "aws": awsID("reads")} {
		for at := 1; at < len(key); at++ {
			checkPlacement(t, s, "$ dump\n"+hex.Dump([]byte("header: "+key[:at]))+hex.Dump([]byte(key[at:]+"\n")), provider, key)
		}
	}
}
