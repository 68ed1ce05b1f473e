package match

import (
	"bytes"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/judge"
)

const (
	// maxName is longer than the names that people give to variables.
	maxName = 80
	// maxLead is how far before a key its context may stand: about one command's length.
	maxLead = 120
)

const (
	// fillers stand between a name and its value.
	fillers = "string str is"
	// types end the annotation of a string.
	types = "optional static final none null undefined"
	// schemes stand between "Authorization:" and a credential.
	schemes = "basic token apikey key bot"
	// fields hold the value of something that is named before them.
	fields = "value default body"
	// wrappers end the names of functions that only change the type of a string.
	wrappers = "str string some byte ptr"
)

// A label is what stands before a value.
type label struct {
	text []byte // up to the value
	name []byte
	link link
	// stem and promise are those of name.
	stem    []byte
	promise judge.Promise
}

// labelOf reads backwards from the value that starts at text[start].
func labelOf(text []byte, start int) label {
	l := label{text: text[max(0, start-maxLead-maxName):start]}
	at := l.readName(len(l.text))
	switch {
	case l.link != called && judge.IsOneOf(l.name, fillers):
		// apiKey: string = "…", or: the key is …
		link := l.link
		l.readName(ascii.SkipBack(l.text, at, func(c byte) bool { return c == '&' }))
		l.link = link
	case l.link == called && isWrapper(l.name):
		// api_key = SecretStr("…")
		l.readName(at)
	case l.link == spaced && judge.IsOneOf(l.name, schemes) && ascii.HasFold(l.text, at-len("authorization: "), "authorization: "):
		l.name, l.link = l.text[at-len("authorization: "):at-len(": ")], schemed
	case l.link == spaced && ascii.At(l.text, at-1) == '&' && ascii.Has(l.text, at-3, ": "):
		// YAML's anchor: API_KEY: &key …
		l.readName(at - 1)
	case judge.IsOneOf(bytes.TrimLeft(l.name, "-"), fields):
		// name: API_KEY, and then, maybe on the next line, value: …
		if at = ascii.SkipBack(l.text, at, isBetweenFields); at > 0 {
			l.name = l.text[ascii.SkipBack(l.text, at, judge.IsNameByte):at]
		}
	}
	if l.weigh(); l.promise == judge.Nothing {
		if far := l; far.readFarName() {
			if far.weigh(); far.promise != judge.Nothing {
				return far
			}
		}
	}
	return l
}

func (l *label) weigh() {
	if len(l.name) > maxName {
		l.name = nil
	}
	l.stem = judge.Stem(l.name)
	l.promise = judge.PromiseOf(l.stem)
}

func isWrapper(name []byte) bool {
	_, word := judge.LastWord(name)
	return judge.IsOneOf(word, wrappers)
}

func isBetweenFields(c byte) bool { return isPadding(c) || ascii.IsLineEnd(c) || c == ',' || c == '{' }

// readName reads the link and the name that end at l.text[end], and returns where the name starts.
func (l *label) readName(end int) int {
	end, l.link = nameEnd(l.text, end)
	start := nameStart(l.text, end)
	// In a:secret:b, as in an ARN, nothing is assigned.
	if ascii.At(l.text, start-1) == ':' && ascii.At(l.text, end) == ':' && end+1 == len(l.text) {
		start = end
	}
	l.name = l.text[start:end]
	return start
}

func nameStart(text []byte, end int) int {
	start := ascii.SkipBack(text, end, judge.IsNameByte)
	if ascii.At(text, start-1) == ' ' && judge.IsOneOf(text[start:end], "key token") {
		if word := ascii.SkipBack(text, start-1, ascii.IsLetter); judge.IsOneOf(text[word:start-1], "api access secret auth") {
			return word // as people write it
		}
	}
	return start
}

// variable returns the name if a value is assigned to it.
func (l *label) variable() string {
	if l.link != assigned && (l.link != spaced || !isInCapitals(l.name)) {
		return ""
	}
	// A diff's marker, a flag's hyphens or a list's are no part of a name.
	name := bytes.TrimLeft(l.name, "-.")
	if len(name) == 0 || ascii.IsDigit(name[0]) || bytes.IndexByte(name, ' ') >= 0 || len(name) >= 16 && judge.IsRandom(name) {
		return ""
	}
	return string(name)
}

// isInCapitals reports whether name is written like a variable of the environment.
func isInCapitals(name []byte) bool {
	return bytes.IndexByte(name, '_') > 0 && !bytes.ContainsFunc(name, func(r rune) bool { return r >= 'a' && r <= 'z' })
}

// mentions reports whether the label says that the value is a key of whoever goes by this word.
func (l *label) mentions(word string) bool {
	if l.promise == judge.Nothing {
		// exa: …, but not exa_request_id: …
		tail := l.stem[max(0, len(l.stem)-len(word)-1):]
		return ascii.HasFold(tail, len(tail)-1, word[len(word)-1:]) && judge.Mentions(tail, word) && judge.Mentions(l.stem, word)
	}
	return judge.Mentions(l.name, word) || judge.IsBare(l.name) && judge.Mentions(l.lead(), word)
}

// lead returns the value's own line up to the value, with the lines that a backslash continues.
func (l *label) lead() []byte {
	lead := l.text[max(0, len(l.text)-maxLead):]
	for end := len(lead); ; {
		start := ascii.SkipBack(lead, end, func(c byte) bool { return !ascii.IsLineEnd(c) })
		if end = ascii.SkipBack(lead, start, ascii.IsLineEnd); ascii.At(lead, end-1) != '\\' {
			return lead[start:]
		}
	}
}
