package detect_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/keyctl/keyctl/detect"
)

// BenchmarkRatioEvent compares all that the agent hook asks of the scanner with checking that the event is JSON.
func BenchmarkRatioEvent(b *testing.B) {
	var output strings.Builder
	for i := 0; output.Len() < 100_000; i++ {
		fmt.Fprintf(&output, "internal/store/store_test.go:%d: \tgot %q, want the stored value\n", i, uuid(fmt.Sprint(i))[:i%37])
	}
	event, _ := json.Marshal(output.String())
	var scanning, checking time.Duration
	for b.Loop() {
		start := time.Now()
		if len(newScanner(b, detect.Options{}).ScanBytes(event)) > 0 {
			b.Fatal("the event holds no key")
		}
		middle := time.Now()
		json.Valid(event)
		scanning, checking = scanning+middle.Sub(start), checking+time.Since(middle)
	}
	b.ReportMetric(float64(scanning)/float64(checking), "x-baseline")
	b.ReportMetric(float64(scanning.Microseconds())/float64(b.N), "µs/scan")
}

// BenchmarkRatioLinear compares one line of 32 MiB with eight of 4 MiB, of text that keeps starting like a key.
func BenchmarkRatioLinear(b *testing.B) {
	// More cores would help only the long line.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	s, short := newScanner(b, detect.Options{}), bytes.Repeat([]byte("sk-ant-api03-a,ghp_a=%41"), 4<<20/24)
	long := bytes.Repeat(short, 8)
	scan := func(text []byte) time.Duration {
		start := time.Now()
		if _, err := s.Scan(b.Context(), bytes.NewReader(text), func(detect.Finding) error { return nil }); err != nil {
			b.Fatal(err)
		}
		return time.Since(start)
	}
	var ofLong, ofShort time.Duration
	for b.Loop() {
		for range 8 {
			ofShort += scan(short)
		}
		ofLong += scan(long)
	}
	b.ReportMetric(float64(ofLong)/float64(ofShort), "x-baseline")
}
