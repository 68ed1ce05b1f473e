package decode

// A row of an SQLite database has its columns one after the other, with nothing
// between them. Their sizes stand in a header, and the size of it all before that.
const (
	// maxColumns keeps the first byte of a header apart from text.
	maxColumns = 30
	// RecordReach is how far before a place its row is sought.
	RecordReach = 1 << 10
	maxVarint   = 9
)

// IsDatabase reports whether text starts as an SQLite database or its log does.
func IsDatabase(text []byte) bool {
	const database, log = "SQLite format 3\x00", "\x37\x7f\x06"
	return len(text) >= len(database) && (string(text[:len(database)]) == database || string(text[:len(log)]) == log && text[len(log)]&^1 == 0x82)
}

// A Record is one row.
type Record struct {
	Span
	// Columns has those that are not empty. The last ones may reach past the text.
	Columns []Span
}

// Find makes r the last row whose header starts within a span of text, or empty.
func (r *Record) Find(text []byte, within Span) {
	// The end of a header may by chance read as a shorter row.
	start, end := -1, 0
	for at := within.End - 1; at >= within.Start && at >= start-maxColumns; at-- {
		if r.read(text, at) && (start < 0 || at+int(text[at]) > start && r.End >= end) {
			start, end = at, r.End
		}
	}
	if start < 0 || !r.read(text, start) {
		r.Span = Span{}
	}
}

func (r *Record) read(text []byte, at int) bool {
	headerSize := int(text[at])
	if headerSize < 2 || headerSize > maxColumns+1 || at+headerSize > len(text) {
		return false
	}
	r.Span, r.Columns = Span{at, at + headerSize}, r.Columns[:0]
	for header := text[at+1 : r.End]; len(header) > 0; {
		kind, n := varint(header)
		if header = header[n:]; n == 0 || kind == 10 || kind == 11 { // which are reserved
			return false
		}
		if size := columnSize(kind); size > 0 {
			r.Columns, r.End = append(r.Columns, Span{r.End, r.End + size}), r.End+size
		}
	}
	// In a table, the row's number stands between its size and its header.
	for start := at - 1; start >= max(0, at-maxVarint); start-- {
		if size, n := varint(text[start:at]); n > 0 && size == r.End-at {
			if _, rest := varint(text[start+n : at]); start+n+rest == at {
				return true
			}
		}
	}
	return false
}

func columnSize(kind int) int {
	const firstString = 12
	if kind >= firstString {
		return (kind - firstString) / 2
	}
	return [firstString]int{0, 1, 2, 3, 4, 6, 8, 8}[kind]
}

// varint reads a number of up to four bytes, and returns their count, which is zero if there is none.
func varint(text []byte) (value, n int) {
	for i, c := range text[:min(len(text), 4)] {
		if value = value<<7 | int(c&0x7f); c < 0x80 {
			return value, i + 1
		}
	}
	return 0, 0
}
