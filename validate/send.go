package validate

import (
	"cmp"
	"context"
	"crypto/sha256"
	"crypto/tls"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"strings"
	"time"

	"github.com/aws/smithy-go/aws-http-auth/credentials"
	"github.com/aws/smithy-go/aws-http-auth/sigv4"

	"github.com/keyctl/keyctl/internal/catalog"
)

const (
	// maxBody holds the longest list of models, about 1 MiB, several times over.
	maxBody = 4 << 20
	// maxHeaders replaces Go's limit of 10 MiB.
	maxHeaders = 256 << 10
	// idleTimeout keeps a connection for the next key in a queue, and little longer.
	idleTimeout = 30 * time.Second
)

// newTransport bounds the steps of connecting, which go on after a request has
// given up on them.
func newTransport(timeout time.Duration) *http.Transport {
	return &http.Transport{
		Proxy: func(r *http.Request) (*url.URL, error) {
			if r.URL.Scheme != "https" {
				return nil, nil // Plain HTTP is for loopback, and a proxy would read the key.
			}
			return http.ProxyFromEnvironment(r)
		},
		DialContext:            (&net.Dialer{Timeout: 2 * timeout}).DialContext,
		TLSHandshakeTimeout:    2 * timeout,
		ForceAttemptHTTP2:      true,
		IdleConnTimeout:        idleTimeout,
		MaxResponseHeaderBytes: maxHeaders,
	}
}

// send makes one request when it is the provider's turn. It is the only place
// where a key leaves the process. Without a reply, the result says why.
func (j *job) send(ctx context.Context, request catalog.Request, key Secret) (*reply, Result) {
	host := catalog.Host(request.URL)
	if host == "" || !j.provider.Owns(request.URL) && host != catalog.Host(j.baseURL) {
		return nil, unverifiable("the probe's host is not one of the provider's own")
	}
	turn, err := j.pacer.wait(ctx, j.provider.ID, host)
	if held, ok := errors.AsType[heldError](err); ok {
		return nil, failure(RateLimited, held.Error())
	} else if err != nil {
		return nil, j.networkFailure(host, err)
	}
	defer turn.end()

	ctx, cancel := context.WithTimeout(ctx, j.options.Timeout)
	defer cancel()
	ctx = httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{WroteRequest: func(httptrace.WroteRequestInfo) { turn.noteSent() }})
	filled, err := j.fill(ctx, request, key)
	if err != nil {
		return nil, unverifiable("no request can be made of this key and base URL")
	}
	// Unlike a Client, a transport follows no redirect and puts no URL in its errors.
	response, err := j.options.Transport.RoundTrip(filled)
	if err != nil {
		return nil, j.networkFailure(host, err)
	}
	defer response.Body.Close()
	if response.StatusCode >= http.StatusBadRequest {
		turn.hold(retryAfter(response.Header.Get("Retry-After"), j.options.Now()))
	}
	body, err := io.ReadAll(io.LimitReader(response.Body, maxBody+1))
	// A server may answer our hang-up with an empty 200 or a body cut short,
	// and the transport may still hand that on. It says nothing of the key.
	switch err := cmp.Or(ctx.Err(), err); {
	case err != nil:
		return nil, j.networkFailure(host, err)
	case len(body) > maxBody:
		return nil, failure(ProviderError, fmt.Sprintf("the reply is longer than %d MiB (HTTP %d)", maxBody>>20, response.StatusCode))
	}
	return newReply(response.StatusCode, response.Header, body, isSigned(request)), Result{}
}

func isSigned(request catalog.Request) bool {
	return strings.Contains(request.Headers[0], catalog.SigV4Mark)
}

// fill puts key in the place of the request's marks, encoded as each place needs.
func (j *job) fill(ctx context.Context, request catalog.Request, key Secret) (*http.Request, error) {
	plain := key.Reveal()
	inBody := url.QueryEscape(plain)
	if strings.HasPrefix(request.Body, "{") {
		inBody = strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(plain)
	}
	body := strings.ReplaceAll(request.Body, catalog.KeyMark, inBody)
	// A colon is safe in both path and query, and Telegram wants it as it is.
	target := strings.ReplaceAll(request.URL, catalog.KeyMark, strings.ReplaceAll(url.QueryEscape(plain), "%3A", ":"))
	filled, err := http.NewRequestWithContext(ctx, request.Method, target, strings.NewReader(body))
	if err != nil {
		return nil, err
	}
	for _, header := range request.Headers {
		if name, value, _ := strings.Cut(header, ":"); !strings.Contains(value, catalog.SigV4Mark) {
			filled.Header.Set(name, fillHeader(strings.TrimSpace(value), plain))
		}
	}
	if isSigned(request) {
		err = sign(filled, body, plain, j.options.Now())
	}
	return filled, err
}

func fillHeader(template, plain string) string {
	if scheme, inner, encodes := strings.Cut(template, "base64("); encodes {
		inner = strings.ReplaceAll(strings.TrimSuffix(inner, ")"), catalog.KeyMark, plain)
		return scheme + base64.StdEncoding.EncodeToString([]byte(inner))
	}
	return strings.ReplaceAll(template, catalog.KeyMark, plain)
}

// sign signs a request to STS with "ID:SECRET" or "ID:SECRET:TOKEN".
func sign(request *http.Request, body, plain string, now time.Time) error {
	id, rest, _ := strings.Cut(plain, ":")
	private, token, _ := strings.Cut(rest, ":")
	region := "us-east-1"
	if labels := strings.Split(request.URL.Hostname(), "."); len(labels) > 3 && labels[2] == "amazonaws" {
		region = labels[1]
	}
	hash := sha256.Sum256([]byte(body))
	return sigv4.New().SignRequest(&sigv4.SignRequestInput{
		Request: request, PayloadHash: hash[:], Service: "sts", Region: region, Time: now,
		Credentials: credentials.Credentials{AccessKeyID: id, SecretAccessKey: private, SessionToken: token},
	})
}

func (j *job) networkFailure(host string, err error) Result {
	_, noName := errors.AsType[*net.DNSError](err)
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	host, cause := j.redactor.message(host), j.redactor.message(err.Error())
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return failure(NetworkError, fmt.Sprintf("no reply from %s within %v", host, j.options.Timeout))
	case noName:
		return failure(NetworkError, fmt.Sprintf("cannot look up %s (%s)", host, cause))
	case untrusted:
		return failure(NetworkError, fmt.Sprintf("the certificate of %s is not trusted (%s)", host, cause))
	}
	return failure(NetworkError, fmt.Sprintf("cannot reach %s (%s)", host, cause))
}
