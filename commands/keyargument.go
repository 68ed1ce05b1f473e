package commands

import (
	"errors"
	"os"
	"slices"
	"strings"

	"github.com/keyctl/keyctl/internal/catalog"
	"github.com/keyctl/keyctl/internal/secret"
)

var errKeyAsArgument = errors.New("an argument looks like a key, and keyctl takes no key on the command line, " +
	"where shell history and other processes see it\n" +
	"Give it at the prompt of 'keyctl add', on stdin, or with --from-env VAR. If the key is real, consider rotating it.")

// refuseKeys fails if a key stands among the arguments.
func (l *commandLine) refuseKeys() error {
	for _, arg := range l.args {
		if resemblesKey(arg) && !exists(arg) {
			return errKeyAsArgument
		}
	}
	// Other flags take commit ids, UUIDs and public keys, which look random too.
	takesName := []string{"name", "env", "from-env", "provider", "require"}
	for _, f := range l.flags {
		if slices.Contains(takesName, f.name) && resemblesKey(f.value) || hasKeyShape(f.value) && !exists(f.value) {
			return errKeyAsArgument
		}
	}
	return nil
}

// maskArguments masks whatever a message repeats of an argument that may be a key.
func maskArguments(message string, args []string) string {
	for _, arg := range args {
		_, value, _ := strings.Cut(arg, "=")
		for _, word := range []string{strings.TrimLeft(arg, "-"), value} {
			if resemblesKey(word) && !exists(word) {
				message = strings.ReplaceAll(message, word, secret.New(word).String())
			}
		}
	}
	return message
}

// mayBeKey reports whether word could be stored as a key, whatever it looks like.
func mayBeKey(word string) bool {
	_, err := secret.Parse(word)
	return err == nil
}

func resemblesKey(word string) bool {
	key, err := secret.Parse(word)
	return err == nil && (key.LooksRandom() || hasKeyShape(word))
}

// hasKeyShape reports whether word has a known prefix and the rest of its shape.
func hasKeyShape(word string) bool {
	key, err := secret.Parse(word)
	if err != nil {
		return false
	}
	builtin := catalog.Builtin()
	owner, candidates := builtin.Identify(key)
	return owner != nil || len(candidates) > 0 && builtin.KnownPrefix(key) != ""
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
