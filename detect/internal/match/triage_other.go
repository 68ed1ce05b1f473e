//go:build !amd64 || purego

package match

import "github.com/keyctl/keyctl/detect/internal/sieve"

func (t *triage) suspects(dst []suspect, text []byte, words []sieve.Run) []suspect {
	return t.suspectsPlain(dst, text, words, 0)
}
