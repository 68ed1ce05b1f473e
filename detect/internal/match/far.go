package match

import (
	"bytes"
	"strings"

	"github.com/keyctl/keyctl/detect/internal/ascii"
	"github.com/keyctl/keyctl/detect/internal/decode"
	"github.com/keyctl/keyctl/detect/internal/judge"
)

// readFarName reads a name that markup, a type or other fields keep from its value, and reports whether there is one.
func (l *label) readFarName() bool {
	end := skipOpening(l.text, len(l.text))
	switch ascii.At(l.text, end-1) {
	case '>':
		return l.readMarkedUpName(end)
	case '=':
		return l.readBlockName(end-1) || l.readTypedName(end-1)
	case '\n':
		return l.readPartName(end)
	}
	return false
}

// followsTag is a quick test for whether a tag ends just before the value at text[at].
func followsTag(text []byte, at int) bool {
	if ascii.At(text, at-1) == '"' {
		at--
	}
	return ascii.At(text, at-1) == '>' && ascii.At(text, at-2) != '-' && ascii.At(text, at-2) != '='
}

// readMarkedUpName reads NAME in <string name="NAME" …>, <key>NAME</key><string> and highlighted source.
func (l *label) readMarkedUpName(end int) bool {
	start := decode.TagBefore(l.text, end)
	if start == end {
		return false
	}
	l.link = assigned
	for _, attribute := range [...]string{` name="`, ` key="`} {
		if _, name, ok := bytes.Cut(l.text[start:end], []byte(attribute)); ok {
			l.name = name[:ascii.Skip(name, 0, judge.IsNameByte)]
			return true
		}
	}
	// A name and its value are in one row.
	for !ascii.HasFold(l.text, start, "<tr") && !ascii.HasFold(l.text, start, "<li") {
		end = ascii.SkipBack(l.text, start, func(c byte) bool { return isBetweenFields(c) || c == '=' || c == ':' })
		if start = end; ascii.At(l.text, end-1) == '>' {
			start = decode.TagBefore(l.text, end)
		}
		if start == end {
			l.name = l.text[nameStart(l.text, end):end]
			// A sentence may end in "password" too.
			return ascii.Has(l.text, ascii.Skip(l.text, end, func(c byte) bool { return c != '<' }), "</") &&
				ascii.At(l.text, ascii.SkipBack(l.text, end-len(l.name), isPadding)-1) == '>'
		}
	}
	return false
}

// readPartName reads NAME in a form's name="NAME" and empty line.
func (l *label) readPartName(end int) bool {
	header, ok := bytes.CutSuffix(l.text[:end], []byte("\"\r\n\r\n"))
	start := ascii.SkipBack(header, len(header), judge.IsNameByte)
	l.name, l.link = header[start:], assigned
	return ok && ascii.Has(header, start-len(` name="`), ` name="`)
}

// readBlockName reads NAME in Terraform's variable "NAME" { … default =, given the index of the "=".
func (l *label) readBlockName(at int) bool {
	const opener = `variable "`
	if !bytes.HasSuffix(bytes.TrimRight(l.text[:at], " \t"), []byte("default")) {
		return false
	}
	start := bytes.LastIndex(l.text[:at], []byte(opener))
	if start < 0 || bytes.Contains(l.text[start:at], []byte("\n}")) {
		return false
	}
	start += len(opener)
	l.name, l.link = l.text[start:ascii.Skip(l.text, start, judge.IsNameByte)], assigned
	return true
}

// readTypedName reads NAME in NAME: Optional[str] =, given the index of the "=".
func (l *label) readTypedName(at int) bool {
	_, last := judge.LastWord(l.text[:at])
	if !judge.IsOneOf(last, fillers) && !judge.IsOneOf(last, types) {
		return false
	}
	start := ascii.SkipBack(l.text, at, func(c byte) bool { return ascii.IsAlnum(c) || strings.IndexByte(" []|&'?<>.", c) >= 0 })
	if ascii.At(l.text, start-1) != ':' {
		return false
	}
	l.readName(start)
	return true
}
