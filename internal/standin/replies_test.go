package standin

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"testing"
)

func TestStallEndsWithoutAReply(t *testing.T) {
	var replies Replies
	replies.Add(Reply{Stall: true})
	ctx, giveUp := context.WithCancel(t.Context())
	giveUp()
	defer func() {
		if got, _ := recover().(error); !errors.Is(got, http.ErrAbortHandler) {
			t.Errorf("the handler ended with %v, so the server would send a reply", got)
		}
	}()
	replies.ServeHTTP(httptest.NewRecorder(), httptest.NewRequestWithContext(ctx, http.MethodGet, "/", nil))
}
