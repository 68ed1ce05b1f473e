// Package hook speaks the hook protocol of coding agents, as Claude Code defines
// it: it reads an event, words the reply, and edits the agent's settings.
package hook

import (
	"bytes"
	"encoding/json"
	"errors"
	"slices"
	"strings"

	"github.com/keyctl/keyctl/detect"
	"github.com/keyctl/keyctl/internal/secret"
)

// MaxEvent bounds an event. Agents cut a tool's text far below this; pictures
// and documents in a reply are what makes an event large.
const MaxEvent = 256 << 20

// The events that keyctl answers.
const (
	sessionStart  = "SessionStart"
	toolSucceeded = "PostToolUse"
	toolFailed    = "PostToolUseFailure"
	// afterTool is Gemini CLI's name for both of those.
	afterTool = "AfterTool"
)

// An Event is what an agent sends to a hook.
type Event struct {
	Name string `json:"hook_event_name"`
	// Dir is the folder in which the agent works.
	Dir      string          `json:"cwd"`
	Tool     string          `json:"tool_name"`
	Response json.RawMessage `json:"tool_response"`
	Failure  json.RawMessage `json:"error"`

	// Keys are the distinct keys in the tool's output, placeholders aside.
	Keys []detect.Finding `json:"-"`
}

// IsStart reports whether the agent is starting.
func (e Event) IsStart() bool { return e.Name == sessionStart }

// Read reads an event and scans its tool's output. It returns the zero Event for
// one that needs no answer.
func Read(scanner *detect.Scanner, text []byte) (Event, error) {
	// Nearly every event holds no key, and decoding 100 KB of JSON takes longer
	// than scanning it does. The scanner reads through JSON's escapes.
	if !bytes.Contains(text, []byte(sessionStart)) && len(scan(scanner, text)) == 0 {
		return Event{}, nil
	}
	var e Event
	if err := json.Unmarshal(text, &e); err != nil {
		if _, wrongType := errors.AsType[*json.UnmarshalTypeError](err); !wrongType {
			return Event{}, errors.New("stdin is not an agent's event, which is one JSON object\nTo scan other text, run 'keyctl scan'.")
		}
	}
	switch e.Name {
	case toolSucceeded, toolFailed, afterTool:
		e.Keys = distinct(slices.Concat(scan(scanner, e.Response), scan(scanner, e.Failure)))
	}
	return e, nil
}

// scan also finds the keys in a UTF-16 file that a tool printed as it is, with
// a NUL after each character, and those in a hex dump, which shows only by its lines.
func scan(scanner *detect.Scanner, document []byte) []detect.Finding {
	found := scanner.ScanBytes(document)
	hasNUL, hasOffset := zerosIn(document)
	if hasNUL {
		found = append(found, scanner.ScanBytes(bytes.ReplaceAll(document, []byte(`\u0000`), nil))...)
	}
	if hasOffset {
		lines := strings.NewReplacer(`\n`, "\n", `\"`, `"`, `\\`, `\`, `"`, "\n").Replace(string(document))
		found = append(found, scanner.ScanBytes([]byte(lines))...)
	}
	return found
}

// zerosIn reports whether a JSON document has a NUL, and a line that starts like a
// dump's. Two searches with bytes.Contains take a quarter as long as the scan, so
// this looks only at each third place: four zeros have a pair at one of those.
func zerosIn(document []byte) (hasNUL, hasOffset bool) {
	for at := 0; at+2 <= len(document); at += 3 {
		if string(document[at:at+2]) == "00" {
			near := document[max(0, at-4):min(len(document), at+4)]
			if bytes.IndexByte(near, '\\') >= 0 {
				hasNUL = hasNUL || bytes.Contains(near, []byte(`\u0000`))
				hasOffset = hasOffset || bytes.Contains(near, []byte(`\n0000`))
			}
		}
	}
	return hasNUL, hasOffset
}

// distinct pays no heed to allow comments: they speak of a repository, not of
// what a model may see, and anyone can put one into a tool's output.
func distinct(findings []detect.Finding) []detect.Finding {
	var keys []detect.Finding
	index := map[secret.Digest]int{}
	for _, f := range findings {
		switch i, seen := index[f.Secret.Digest()]; {
		case f.Confidence == detect.Placeholder:
		case !seen:
			index[f.Secret.Digest()] = len(keys)
			keys = append(keys, f)
		case keys[i].Unsettled && !f.Unsettled:
			keys[i] = f
		}
	}
	return keys
}
