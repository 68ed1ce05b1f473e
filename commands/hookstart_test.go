package commands

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/keyctl/keyctl/internal/health"
)

func TestTheHookIsDoneInTimeAtAStart(t *testing.T) {
	limit := newApp().startTime
	for name, c := range map[string]struct {
		wait    func(context.Context)
		took    time.Duration
		givesUp bool
	}{
		"a quick check":          {func(context.Context) {}, 0, false},
		"a provider that stalls": {func(ctx context.Context) { <-ctx.Done() }, 2 * time.Second, false},
		"a dead mount":           {func(context.Context) { time.Sleep(time.Hour) }, 2600 * time.Millisecond, true},
	} {
		synctest.Test(t, func(t *testing.T) {
			start := time.Now()
			lines, err := checkWithin(t.Context(), limit, func(ctx context.Context) ([]health.Line, error) {
				c.wait(ctx)
				return []health.Line{{}}, nil
			})
			if took := time.Since(start); took != c.took || (err != nil) != c.givesUp || (lines == nil) != c.givesUp {
				t.Errorf("%s: %d lines and %v after %v, want %v", name, len(lines), err, took, c.took)
			}
			time.Sleep(time.Hour)
		})
	}
}
