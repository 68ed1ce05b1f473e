package source

import (
	"bufio"
	"errors"
	"io"
	"strings"
)

var errGitOutput = errors.New("git's output is not as expected")

// A commit lists the files that differ from every parent. For the index it has no id.
type commit struct {
	id      string
	changes []*change
}

// A change is one file of a commit.
type change struct {
	commit *commit
	path   string
	// blob is the new content, or "" if the file is gone.
	blob string
	// before is the content in each parent that has the file.
	before []string
	// parents counts the parents, whether or not they have the file.
	parents int
}

// isMessage reports whether ch stands for the commit itself.
func (ch *change) isMessage() bool { return ch.blob == ch.commit.id }

// readCommits parses the output of git's diff-tree or diff-index with --raw and
// -z, where nothing is quoted and each of these ends in a NUL:
//
//	COMMIT
//	:MODE MODE BLOB BLOB STATUS       with one more colon, mode and blob for each further parent
//	PATH
func readCommits(output *bufio.Reader, visit func(*commit) error) error {
	current := &commit{}
	for {
		field, err := readField(output)
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if strings.HasPrefix(field, ":") {
			if err := current.add(field, output); err != nil {
				return err
			}
			continue
		}
		if current.id != "" || len(current.changes) > 0 {
			if err := visit(current); err != nil {
				return err
			}
		}
		if err != nil {
			return nil //nolint:nilerr // It is the end of the output.
		}
		if !isObjectID(field) {
			return errGitOutput
		}
		current = &commit{id: field}
	}
}

func readField(output *bufio.Reader) (string, error) {
	field, err := output.ReadString(0)
	if err != nil && field != "" {
		return "", errCutShort
	}
	return strings.TrimSuffix(field, "\x00"), err
}

func (c *commit) add(record string, output *bufio.Reader) error {
	path, err := readField(output)
	if err != nil {
		return errCutShort
	}
	words := strings.Fields(strings.TrimLeft(record, ":"))
	sides := len(record) - len(strings.TrimLeft(record, ":")) + 1
	if len(words) != 2*sides+1 {
		return errGitOutput
	}
	ch := &change{commit: c, path: path, parents: sides - 1}
	for i, id := range words[sides : 2*sides] {
		const submodule = "160000"
		switch {
		case !isObjectID(id):
			return errGitOutput
		case words[i] == submodule || strings.Trim(id, "0") == "":
		case i == sides-1:
			ch.blob = id
		default:
			ch.before = append(ch.before, id)
		}
	}
	c.changes = append(c.changes, ch)
	return nil
}

// isObjectID accepts the ids of SHA-1 and of SHA-256 repositories.
func isObjectID(s string) bool {
	return (len(s) == 40 || len(s) == 64) && strings.Trim(s, "0123456789abcdef") == ""
}
