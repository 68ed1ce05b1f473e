// Package secret holds the value of a key in a type that cannot be printed by
// accident. A search for Reveal shows every place that sees the plain text.
package secret

import (
	"crypto/sha256"
	"crypto/subtle"
	"fmt"
	"io"
	"log/slog"
	"strings"
	"unicode/utf8"
)

const (
	// MinLength is the shortest key that is stored. Anything shorter is far more
	// likely a truncated paste than a key.
	MinLength = 20
	// MaxLength is the longest key that is stored. AWS session credentials, the
	// longest in common use, stay under 5 KiB.
	MaxLength = 16 << 10
)

// A Value is a key, token or passphrase. It prints masked under every fmt verb,
// in JSON and in logs. The zero Value is empty.
type Value struct {
	// fmt prints an unexported field without calling its methods. It prints a
	// function as an address under every verb, and a struct that holds one
	// cannot be compared with == by mistake.
	plain func() string
}

// New wraps plain as it is. Use [Parse] for text that a person supplied.
func New(plain string) Value {
	if plain == "" {
		return Value{}
	}
	return Value{plain: func() string { return plain }}
}

// Reveal returns the plain text.
func (v Value) Reveal() string {
	if v.plain == nil {
		return ""
	}
	return v.plain()
}

// IsZero reports whether v is empty.
func (v Value) IsZero() bool { return v.plain == nil }

// Len returns the length of the plain text in bytes.
func (v Value) Len() int { return len(v.Reveal()) }

// Equal compares two values in constant time.
func (v Value) Equal(other Value) bool {
	return subtle.ConstantTimeCompare([]byte(v.Reveal()), []byte(other.Reveal())) == 1
}

// A Digest stands for a value in a map. It is not keyed, so it is never written
// anywhere: it would let a weak secret be guessed offline.
type Digest [sha256.Size]byte

// Digest returns the digest of v.
func (v Value) Digest() Digest { return sha256.Sum256([]byte(v.Reveal())) }

// Fingerprint returns the last four characters, or fewer of a short secret.
func (v Value) Fingerprint() string {
	plain := v.Reveal()
	// A scan asks several times for each finding, and nearly every key ends in ASCII.
	if n := len(plain); n >= MinLength && isASCII(plain[n-MinLength:]) {
		// A part of the key would keep all of it in memory.
		return strings.Clone(plain[n-4:])
	}
	runes := []rune(plain)
	switch n := len(runes); {
	case n >= MinLength:
		return string(runes[n-4:])
	case n >= 12:
		return string(runes[n-2:])
	default:
		return ""
	}
}

func isASCII(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// MayShow reports whether v starts with prefix, and a good part of v stays hidden
// if that is shown beside the fingerprint.
func (v Value) MayShow(prefix string) bool {
	const minHidden = 10
	return strings.HasPrefix(v.Reveal(), prefix) && v.Len()-len(prefix)-len(v.Fingerprint()) >= minHidden
}

// Masked returns the prefix if [Value.MayShow] it, "..." and the fingerprint.
func (v Value) Masked(prefix string) string {
	if !v.MayShow(prefix) {
		prefix = ""
	}
	return prefix + "..." + v.Fingerprint()
}

// String returns the masked form without a prefix.
func (v Value) String() string { return v.Masked("") }

// Format prints the masked form, whatever the verb.
func (v Value) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, v.String()) }

// MarshalText returns the masked form.
func (v Value) MarshalText() ([]byte, error) { return []byte(v.String()), nil }

// LogValue returns the masked form.
func (v Value) LogValue() slog.Value { return slog.StringValue(v.String()) }
