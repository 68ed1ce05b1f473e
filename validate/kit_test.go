package validate

import (
	"encoding/base64"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/keyctl/keyctl/internal/madeup"
)

// A sent is a request as the provider sees it.
type sent struct {
	// line is the method, the URL and the body, if there is one.
	line   string
	header http.Header
	at     time.Time
}

// text returns all of the request, with Basic authentication decoded.
func (s sent) text() string {
	text := s.line
	for name := range s.header {
		value := s.header.Get(name)
		if encoded, ok := strings.CutPrefix(value, "Basic "); ok {
			decoded, _ := base64.StdEncoding.DecodeString(encoded)
			value = "Basic " + string(decoded)
		}
		text += "\n" + strings.ToLower(name) + ": " + value
	}
	return text + "\n"
}

func (s sent) bearer() string { return strings.TrimPrefix(s.header.Get("Authorization"), "Bearer ") }

// A stage is a transport that plays a provider. It uses no socket, so that tests
// can run on the fake clock of package synctest.
//
// A reply is written as its status, a space, header lines if any, and its body.
// Four are special: "stall", "endless", "fail TEXT", and "late REPLY", which comes
// once the client has given up.
type stage struct {
	answer func(n int, request sent) string
	delay  time.Duration

	mu       sync.Mutex
	requests []sent
}

// inTurn returns a stage that gives these replies in order, and then the last again.
func inTurn(replies ...string) *stage {
	return &stage{answer: func(n int, _ sent) string { return replies[min(n, len(replies)-1)] }}
}

func (s *stage) RoundTrip(r *http.Request) (*http.Response, error) {
	var body []byte
	if r.Body != nil {
		body, _ = io.ReadAll(r.Body)
	}
	request := sent{strings.TrimSpace(fmt.Sprintf("%s %s %s", r.Method, r.URL, body)), r.Header, time.Now()}
	s.mu.Lock()
	text := s.answer(len(s.requests), request)
	s.requests = append(s.requests, request)
	s.mu.Unlock()

	word, rest, _ := strings.Cut(text, " ")
	delay := s.delay
	if word == "stall" {
		delay = 24 * time.Hour
	}
	select {
	case <-r.Context().Done():
		return nil, r.Context().Err()
	case <-time.After(delay):
	}
	if word == "late" {
		<-r.Context().Done()
		word, rest, _ = strings.Cut(rest, " ")
	}
	response := &http.Response{StatusCode: http.StatusOK, Header: http.Header{}, Body: io.NopCloser(endless{})}
	switch word {
	case "fail":
		return nil, fmt.Errorf("%s", rest)
	case "endless":
		return response, nil
	}
	lines := strings.Split(rest, "\n")
	for _, line := range lines[:len(lines)-1] {
		name, value, _ := strings.Cut(line, ": ")
		response.Header.Set(name, value)
	}
	response.Body = io.NopCloser(strings.NewReader(lines[len(lines)-1]))
	var err error
	response.StatusCode, err = strconv.Atoi(word)
	return response, err
}

type endless struct{}

func (endless) Read(p []byte) (int, error) {
	clear(p)
	return len(p), nil
}

func (s *stage) check(t *testing.T, key Key) Result {
	return New(Options{Transport: s}).Check(t.Context(), key)
}

func madeUp(provider, pattern, seed string) Key {
	return Key{Provider: provider, Secret: NewSecret(madeup.Key(pattern, seed))}
}

func openAIKey(seed string) Key { return madeUp("openai", "sk-proj-{url:58}T3BlbkFJ{url:58}", seed) }

// The verdicts, as tests write them.
const (
	valid    = "valid"
	invalid  = "invalid"
	unproven = "unverifiable"
	limited  = "error rate_limited"
	network  = "error network_error"
	broken   = "error provider_error"
)

const (
	aList    = `200 {"object":"list","data":[]}`
	refused  = `401 {"error":{"message":"Invalid API key"}}`
	aPage    = "Content-Type: text/html\n<!DOCTYPE html><html><body>Your key or token is not valid. API_KEY_INVALID InvalidClientTokenId</body></html>"
	aGateway = "https://gateway.example/v1"
)

func wantVerdict(t *testing.T, got Result, want, detail string) {
	t.Helper()
	if strings.TrimSpace(string(got.Status)+" "+string(got.ErrorCode)) != want || !strings.Contains(got.Detail, detail) {
		t.Errorf("got %s %s (%s), want %s (…%s…)", got.Status, got.ErrorCode, got.Detail, want, detail)
	}
	if got.Status != Valid && got.Detail == "" {
		t.Errorf("%s comes without a reason", got.Status)
	}
}

func wantRequests(t *testing.T, s *stage, want int) {
	t.Helper()
	if len(s.requests) != want {
		t.Fatalf("%d requests, want %d", len(s.requests), want)
	}
}

// wantNoEcho fails if text has eight characters in a row of what is secret in key.
func wantNoEcho(t *testing.T, text, secretPart string) {
	t.Helper()
	for i := range len(secretPart) - 7 {
		if strings.Contains(text, secretPart[i:i+8]) {
			t.Fatalf("a part of the key is in %q", text)
		}
	}
}
