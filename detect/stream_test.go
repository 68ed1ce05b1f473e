package detect_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"testing"
	"testing/iotest"

	"github.com/keyctl/keyctl/detect"
)

// bufferSize is that of the scanner.
const bufferSize = 256 << 10

func TestAKeyIsFoundAcrossTheBuffersEdge(t *testing.T) {
	s, key := newScanner(t, detect.Options{}), anthropicKey("edge")
	for _, edge := range []int{bufferSize, bufferSize - 16<<10} {
		for _, filler := range []string{"é ", "ab\n"} {
			for before := -2; before < len(key)+2; before += 13 {
				text := strings.Repeat(filler, (edge-before)/len(filler)) + key + strings.Repeat(" z", 20_000)
				if got, want := spelled(scanPieces(t, t, s, text, bufferSize)), spelled([]detect.Finding{only(t, s, text)}); got != want {
					t.Fatalf("%d bytes before %d:\n%swant\n%s", before, edge, got, want)
				}
			}
		}
	}
}

func TestRedactHidesASecretThatAReadPartsFromItsID(t *testing.T) {
	s := newScanner(t, detect.Options{})
	for _, write := range []func(string) string{strings.Clone, utf16LE} {
		first := write(strings.Repeat("a line\n", 600) + awsSecret("parted") + "\nregion 1\n")
		text := first + write(awsID("parted")+"\n")
		if got := redactPieces(t, s, text, len(first)); got != string(s.RedactBytes([]byte(text))) || strings.Contains(got, write(awsSecret("parted"))) {
			t.Errorf("redacted to …%q", got[len(got)-150:])
		}
	}
}

func TestWrappedWideTextIsReadAcrossReadsOfANarrowFile(t *testing.T) {
	s := newScanner(t, detect.Options{})
	for _, wide := range []func(string) string{utf16LE, utf16BE} {
		text := "a=1\n" + wide(wrap(b64("some = setting\nkey = "+anthropicKey("appended")+"\n"), 64, "\r\n")+"\r\n")
		for _, size := range []int{1, 150} {
			if got, want := spelled(scanPieces(t, t, s, text, size)), spelled([]detect.Finding{only(t, s, text)}); got != want {
				t.Errorf("in reads of %d found\n%swant\n%s", size, got, want)
			}
			if got := redactPieces(t, s, text, size); got != string(s.RedactBytes([]byte(text))) {
				t.Errorf("in reads of %d redacted to %q", size, got)
			}
		}
	}
}

func TestEachEncodingOfAFileGivesTheSamePlaces(t *testing.T) {
	s := newScanner(t, detect.Options{})
	body := "a=" + anthropicKey("1") + "\r\n\r\n🔑 ਊ é " + awsID("2") + " " + githubKey("3") + " # keyctl:allow\r\n" + privateKey("PRIVATE KEY", 200, 64)
	places := func(found []detect.Finding) (all string) {
		for _, f := range found {
			all += fmt.Sprintf("%d:%d-%d:%d %t, ", f.Line, f.Column, f.EndLine, f.EndColumn, f.Allowed)
		}
		return all
	}
	const want = "1:3-1:111 false, 3:7-3:27 true, 3:28-3:68 true, 4:1-10:26 false, "
	for name, encode := range map[string]func(string) string{"UTF-8": strings.Clone, "CR": strings.NewReplacer("\r\n", "\r", "\n", "\r").Replace, "LE": utf16LE, "BE": utf16BE, "UTF-32": utf32LE} {
		for _, bom := range []string{"", "\ufeff"} {
			text := encode(bom + body)
			if whole, split := places(s.ScanBytes([]byte(text))), places(scanPieces(t, t, s, text, 3)); whole != want || split != want {
				t.Errorf("%s, BOM %q: %s and %s, want %s", name, bom, whole, split, want)
			}
			if got, want := redactPieces(t, s, text, 5), encode(string(s.RedactBytes([]byte(bom+body)))); got != want {
				t.Errorf("%s, BOM %q: redacted to %q, want %q", name, bom, got, want)
			}
		}
	}
}

func TestColumnsWhereNothingAnnouncesTheEncoding(t *testing.T) {
	s, key := newScanner(t, detect.Options{}), githubKey("wide")
	for text, want := range map[string]string{
		strings.Repeat("\x82\xb1\x93\xfa", 90) + "\nb=" + key + "\n": "2:3-43", // Shift JIS
		"a=1\r\n" + utf16LE("b="+key+"\r\n"):                         "2:3-43",
		"\n" + utf16LE(key):                                          "2:1-41",
		`some%20words%20in%20a%20query` + "\n" + utf16LE("b="+key):   "2:3-43",
		"a=12\n" + utf16BE("b="+key):                                 "2:3-43",
		"a=1\n" + utf16LE("b=é "+key+"\r\n"):                         "2:5-45",
		"a=1\n" + utf16LE("\ufeffb=2\r\nc="+key+"\r\n"):              "3:3-43",
		"a=1\n" + utf16BE("\ufeffb="+key+"\r\n"):                     "2:3-43",
		utf16LE(strings.Repeat("这是中文说明，", 30) + "\n密钥" + key):        "2:3-43",
	} {
		if f := only(t, s, text); fmt.Sprintf("%d:%d-%d", f.Line, f.Column, f.EndColumn) != want {
			t.Errorf("in %q found %+v, want %s", text, f, want)
		}
	}
}

func TestAllowComments(t *testing.T) {
	s, key, far := newScanner(t, detect.Options{}), githubKey("allow"), strings.Repeat("some words ", 70_000)
	for name, c := range map[string]struct{ text, want string }{
		"after":           {key + " // keyctl:allow\n" + key, "true false "},
		"before":          {key + "\n/* gitleaks:allow */ " + key + "\n", "false true "},
		"another's":       {key + " # other:allow", "false "},
		"far after":       {key + " " + far + "keyctl:allow\n" + key, "true false "},
		"far before":      {"keyctl:allow " + far + key + " " + far + "\n" + key, "true false "},
		"far, next line":  {key + " " + far + "\n" + key + " keyctl:allow", "false true "},
		"two long lines":  {far + "keyctl:allow\n" + far + key + " " + far, "false "},
		"between, at end": {key + " " + far + key + " " + far + "keyctl:allow", "true true "},
	} {
		for _, found := range [][]detect.Finding{s.ScanBytes([]byte(c.text)), scanPieces(t, t, s, c.text, 60_000)} {
			got := ""
			for _, f := range found {
				got += strconv.FormatBool(f.Allowed) + " "
			}
			if got != c.want {
				t.Errorf("%s: allowed %s, want %s", name, got, c.want)
			}
		}
	}
}

func TestScanStops(t *testing.T) {
	s, errStop := newScanner(t, detect.Options{}), errors.New("stop")
	text := anthropicKey("1") + "\n" + anthropicKey("2")
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for name, c := range map[string]struct {
		ctx     context.Context
		r       io.Reader
		emitErr error
		want    error
		found   int
	}{
		"emit fails":   {t.Context(), strings.NewReader(text), errStop, errStop, 1},
		"read fails":   {t.Context(), io.MultiReader(strings.NewReader(text), iotest.ErrReader(errStop)), nil, errStop, 2},
		"cancelled":    {cancelled, strings.NewReader(text), nil, context.Canceled, 0},
		"no progress":  {t.Context(), &pieces{text: text, sizes: []int{0}}, nil, io.ErrNoProgress, 0},
		"data and EOF": {t.Context(), iotest.DataErrReader(strings.NewReader(text)), nil, nil, 2},
	} {
		found := 0
		_, err := s.Scan(c.ctx, c.r, func(detect.Finding) error {
			found++
			return c.emitErr
		})
		if !errors.Is(err, c.want) || found != c.found {
			t.Errorf("%s: %d findings and %v, want %d and %v", name, found, err, c.found, c.want)
		}
	}
}

func TestAScannerIsSafeForConcurrentUse(t *testing.T) {
	s := newScanner(t, detect.Options{})
	var all sync.WaitGroup
	for i := range 8 {
		all.Go(func() {
			key := githubKey(strconv.Itoa(i))
			for range 50 {
				if found := s.ScanBytes([]byte("GITHUB_TOKEN=" + b64(key))); len(found) != 1 || found[0].Secret.Reveal() != key {
					t.Errorf("found %+v", found)
				}
			}
		})
	}
	all.Wait()
}

func TestAFileWithoutAKeyCostsNoAllocation(t *testing.T) {
	s, file := newScanner(t, detect.Options{}), strings.NewReader("")
	text := strings.Repeat("return this.someRatherLongIdentifier42(\"a\\n\") // sk-ant-\n", 100)
	// The race detector makes a pool drop some of what it is given, so take the best.
	least := math.Inf(1)
	for range 20 {
		least = min(least, testing.AllocsPerRun(1, func() {
			file.Reset(text)
			_, _ = s.Scan(t.Context(), file, nil)
		}))
	}
	if least > 0 {
		t.Errorf("%v allocations", least)
	}
}

func TestALongLineTakesNoMemory(t *testing.T) {
	s := newScanner(t, detect.Options{})
	for _, unit := range []string{"a", "key=", `\n`, "QUFB", "-----BEGIN PRIVATE KEY-----", "a\x00"} {
		text := strings.Repeat(unit, 4*bufferSize/len(unit))
		scanPieces(t, t, s, text[:2*bufferSize], bufferSize)
		var before, after runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&before)
		scanPieces(t, t, s, text, bufferSize)
		runtime.GC()
		runtime.ReadMemStats(&after)
		if grown := int(after.HeapAlloc) - int(before.HeapAlloc); grown > len(text)/2 {
			t.Errorf("%d bytes of %q leave %d more bytes in use", len(text), unit, grown)
		}
		runtime.KeepAlive(text)
	}
}
