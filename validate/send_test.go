package validate

import (
	"cmp"
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/keyctl/keyctl/internal/catalog"
	"github.com/keyctl/keyctl/internal/standin"
)

// serve returns a transport that reaches handler through a proxy and TLS on loopback.
func serve(tb testing.TB, handler http.HandlerFunc) *http.Transport {
	tb.Helper()
	server, err := standin.Start(handler)
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(server.Close)
	return server.Transport()
}

func TestOverTLS(t *testing.T) {
	for name, tc := range map[string]struct {
		handler      http.HandlerFunc
		timeout      time.Duration
		want, detail string
	}{
		"redirect": {want: broken, detail: "redirect", handler: func(w http.ResponseWriter, r *http.Request) {
			if r.Host != "api.telegram.org" {
				t.Errorf("followed a redirect to %s", r.Host)
			}
			http.Redirect(w, r, "https://elsewhere.example"+r.URL.Path, http.StatusTemporaryRedirect)
		}},
		"endless body": {want: broken, detail: "longer than", handler: func(w http.ResponseWriter, _ *http.Request) { _, _ = io.Copy(w, endless{}) }},
		"stall in the body": {timeout: 300 * time.Millisecond, want: network, detail: "within 300ms", handler: func(w http.ResponseWriter, r *http.Request) {
			_ = http.NewResponseController(w).Flush()
			<-r.Context().Done()
		}},
		"key in place of a status": {want: network, detail: "malformed", handler: func(w http.ResponseWriter, r *http.Request) {
			conn, _, _ := http.NewResponseController(w).Hijack()
			fmt.Fprintf(conn, "%s\r\n\r\n", r.URL.Path)
			conn.Close()
		}},
	} {
		t.Run(name, func(t *testing.T) {
			key := madeUp("telegram", "{digit:10}:A{url:34}", name)
			got := New(Options{Transport: serve(t, tc.handler), Timeout: cmp.Or(tc.timeout, time.Minute)}).Check(t.Context(), key)
			wantVerdict(t, got, tc.want, tc.detail)
			wantNoEcho(t, got.Detail, key.Secret.Reveal())
		})
	}
}

func TestReplyAfterGivingUpIsNoVerdict(t *testing.T) {
	for _, reply := range []string{aList, refused, "200 "} {
		synctest.Test(t, func(t *testing.T) {
			wantVerdict(t, inTurn("late "+reply).check(t, openAIKey("timeout")), network, "within 5s")

			ctx, cancel := context.WithCancel(t.Context())
			time.AfterFunc(time.Second, cancel)
			wantVerdict(t, New(Options{Transport: inTurn("late " + reply)}).Check(ctx, openAIKey("cancel")), "unknown", "interrupted")
		})
	}
}

func TestUntrustedCertificateGetsNoKey(t *testing.T) {
	transport := serve(t, func(http.ResponseWriter, *http.Request) { t.Error("the request arrived") })
	transport.TLSClientConfig = serve(t, nil).TLSClientConfig
	wantVerdict(t, New(Options{Transport: transport, Timeout: time.Minute}).Check(t.Context(), openAIKey("tls")), network, "not trusted")
}

func TestPlainHTTPBypassesTheProxy(t *testing.T) {
	t.Setenv("HTTP_PROXY", "http://127.0.0.1:1")
	request, _ := http.NewRequest(http.MethodGet, "http://LOCALHOST:4000/v1/models", nil)
	if proxy, err := newTransport(time.Second).Proxy(request); proxy != nil || err != nil {
		t.Errorf("got the proxy %v, %v", proxy, err)
	}
}

func TestHostOutsideTheAllowlistGetsNoKey(t *testing.T) {
	s := inTurn(aList)
	j, _ := New(Options{Transport: s}).prepare(openAIKey("allowlist"))
	wantVerdict(t, j.prove(t.Context(), catalog.Probe{URL: "https://api.openai.com.elsewhere.example/models"}), unproven, "host")
	wantRequests(t, s, 0)
}

// TestAWSSignature recomputes the signature from the request as it arrives.
func TestAWSSignature(t *testing.T) {
	key := madeUp("aws", "ASIA{base32:16}:{b64:40}:{b64:200}", "sign")
	parts := strings.Split(key.Secret.Reveal(), ":")
	for baseURL, region := range map[string]string{"": "us-east-1", "https://sts.cn-north-1.amazonaws.com.cn": "cn-north-1"} {
		transport := serve(t, func(w http.ResponseWriter, r *http.Request) {
			_, names, _ := strings.Cut(r.Header.Get("Authorization"), "SignedHeaders=")
			names, _, _ = strings.Cut(names, ",")
			r.Header.Set("Host", r.Host)
			canonical := "POST\n/\n\n"
			for name := range strings.SplitSeq(names, ";") {
				canonical += name + ":" + r.Header.Get(name) + "\n"
			}
			body, _ := io.ReadAll(r.Body)
			canonical += fmt.Sprintf("\n%s\n%x", names, sha256.Sum256(body))
			date := r.Header.Get("X-Amz-Date")
			scope := date[:8] + "/" + region + "/sts/aws4_request"
			signature := []byte("AWS4" + parts[1])
			for _, text := range append(strings.Split(scope, "/"), fmt.Sprintf("AWS4-HMAC-SHA256\n%s\n%s\n%x", date, scope, sha256.Sum256([]byte(canonical)))) {
				mac := hmac.New(sha256.New, signature)
				mac.Write([]byte(text))
				signature = mac.Sum(nil)
			}
			want := fmt.Sprintf("AWS4-HMAC-SHA256 Credential=%s/%s, SignedHeaders=%s, Signature=%x", parts[0], scope, names, signature)
			if r.Header.Get("Authorization") != want || r.Header.Get("X-Amz-Security-Token") != parts[2] {
				w.WriteHeader(http.StatusUnauthorized)
			}
			fmt.Fprint(w, "<GetCallerIdentityResponse/>")
		})
		key.BaseURL = baseURL
		wantVerdict(t, New(Options{Transport: transport, Timeout: time.Minute}).Check(t.Context(), key), valid, "")
	}
}

// BenchmarkRatioCheckAll checks 100 keys over 20 providers whose replies take
// 200 ms. The baseline is the queue of one of those providers alone.
func BenchmarkRatioCheckAll(b *testing.B) {
	const keysEach, latency = 5, 200 * time.Millisecond
	var keys []Key
	for provider := range strings.FieldsSeq(`openai anthropic gemini xai mistral deepseek moonshot kimi-coding minimax zai
		zhipu groq cerebras together fireworks nebius huggingface replicate venice openrouter`) {
		for i := range keysEach {
			keys = append(keys, madeUp(provider, "{alnum:44}", strconv.Itoa(i)))
		}
	}
	timed := func(keys []Key) time.Duration {
		transport := serve(b, func(w http.ResponseWriter, _ *http.Request) {
			time.Sleep(latency)
			fmt.Fprint(w, `{"data":[]}`)
		})
		start := time.Now()
		for _, result := range New(Options{Transport: transport, StateDir: b.TempDir()}).CheckAll(b.Context(), keys, nil) {
			if result.Status != Valid {
				b.Fatal(result)
			}
		}
		return time.Since(start)
	}
	var all, alone time.Duration
	for b.Loop() {
		all, alone = all+timed(keys), alone+timed(keys[:keysEach])
	}
	b.ReportMetric(float64(all)/float64(alone), "x-baseline")
	b.ReportMetric(float64(all)/float64(b.N)/float64((keysEach-1)*spacing+latency), "x-ideal")
}
