// Package suggest finds what a mistyped name was meant to be.
package suggest

import (
	"fmt"
	"strings"

	"github.com/xrash/smetrics"
)

// Closest returns the candidate that typed most likely stands for, or "".
func Closest(typed string, candidates []string) string {
	// Below this Jaro-Winkler similarity, suggestions are unrelated words.
	best, bestScore := "", 0.82
	for _, candidate := range candidates {
		if score := smetrics.JaroWinkler(strings.ToLower(typed), strings.ToLower(candidate), 0.7, 4); score > bestScore {
			best, bestScore = candidate, score
		}
	}
	return best
}

// Hint returns the next step for an unknown name: a suggestion if there is one,
// followed by the general advice.
func Hint(typed string, candidates []string, advice string) string {
	return Offer(Closest(typed, candidates), advice)
}

// Offer is [Hint] for a result of [Closest].
func Offer(closest, advice string) string {
	if closest != "" {
		return strings.TrimSpace(fmt.Sprintf("Did you mean %q? %s", closest, advice))
	}
	return advice
}
