package standin

import (
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"
)

// A Reply answers the requests that it fits.
type Reply struct {
	// Target is how the host and path start, as in "api.openai.com/v1/models".
	Target string
	// Key has to occur in the request's URL, headers or body. Empty fits all.
	Key    string
	Status int
	Header http.Header
	Body   string
	// Stall keeps the client waiting until it gives up.
	Stall bool
}

// Replies is a handler that answers from a list and records the requests. The
// zero value answers everything with 502.
type Replies struct {
	mu       sync.Mutex
	replies  []Reply
	requests []string
}

// Add adds a reply, which takes precedence over the earlier ones.
func (rs *Replies) Add(r Reply) {
	rs.mu.Lock()
	defer rs.mu.Unlock()
	rs.replies = slices.Insert(rs.replies, 0, r)
}

// TakeRequests returns the requests since the last call, one line each: method,
// host and path, headers and body.
func (rs *Replies) TakeRequests() []string {
	rs.mu.Lock()
	defer rs.mu.Unlock()
	requests := rs.requests
	rs.requests = nil
	return requests
}

func (rs *Replies) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body)
	target := r.Host + r.URL.RequestURI()
	request := fmt.Sprintf("%s %s %v %q", r.Method, target, r.Header, body)
	reply := Reply{Status: http.StatusBadGateway, Body: `{"error":"the stand-in has no reply for this request"}`}

	rs.mu.Lock()
	rs.requests = append(rs.requests, request)
	if i := slices.IndexFunc(rs.replies, func(c Reply) bool {
		return strings.HasPrefix(target, c.Target) && strings.Contains(request, c.Key)
	}); i >= 0 {
		reply = rs.replies[i]
	}
	rs.mu.Unlock()

	if reply.Stall {
		<-r.Context().Done()
		panic(http.ErrAbortHandler) // To return would send an empty 200.
	}
	w.Header().Set("Content-Type", "application/json")
	for name, values := range reply.Header {
		w.Header()[name] = values
	}
	w.WriteHeader(reply.Status)
	_, _ = io.WriteString(w, reply.Body)
}
