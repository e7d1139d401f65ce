package table

import (
	"iter"
	"regexp"
	"strings"

	"github.com/tidwall/gjson"

	"example.com/pliant/acquire/format"
)

// maxDepth is far more than any logger nests its fields.
const maxDepth = 32

// jsonLines reads a file with one JSON record, or one array of them, a line.
type jsonLines struct {
	lines     *lines
	ledger    *ledger
	columns   columns
	firstLine int
}

var beginsRow = regexp.MustCompile(`^[-+.\pL\d][^{]*$`)

var beginsJSON = regexp.MustCompile(`^(\[\s*)?\{\s*("|$)|^\[\s*(\[|-?\d[^\]]*,|$)`)

// maxTitles is how many lines may stand above the first JSON object.
const maxTitles = 10

// firstJSON returns the line on which JSON begins, unless the file holds a table.
// A table may itself have JSON for a title, so it is the line after that decides.
func firstJSON(source *lines) (first line, found bool) {
	for i, seen := 0, 0; seen < maxTitles; i++ {
		next, more := source.peek(i)
		text := strings.TrimSpace(next.text)
		switch {
		case !more:
			return first, found
		case text == "" || isComment(text):
			continue
		case found:
			return first, !beginsRow.MatchString(text)
		case beginsJSON.MatchString(text):
			first, found = next, true
		case strings.ContainsAny(text[:1], "+-.0123456789"):
			return first, false
		}
		seen++
	}
	return first, false
}

// nonFinite matches the bare words that would throw the walk through a record off.
var nonFinite = regexp.MustCompile(`([:,\[]\s*)-?(?i:nan|inf(inity)?)\b`)

// newJSONLines takes the paths of the first record for the columns.
func newJSONLines(source *lines, first line, account *ledger) (*jsonLines, error) {
	j := &jsonLines{lines: source, ledger: account, firstLine: first.number}
	for _, err := range (format.JSON{}).Decode([]byte(first.text)) {
		if err != nil {
			return nil, source.errorf(first.number, "%w; JSON needs one whole record a line, as jq -c '.[]' writes them", err)
		}
	}
	record := gjson.Parse(nonFinite.ReplaceAllString(first.text, "${1}0"))
	if inner := record.Get("0"); record.IsArray() && inner.Type == gjson.JSON {
		record = inner
	}
	if j.addColumns("", record, 0); len(j.columns) == 0 {
		return nil, source.errorf(first.number, "the first record has no fields")
	}
	return j, nil
}

func (j *jsonLines) addColumns(path string, value gjson.Result, depth int) {
	isStamp := value.Get("nanosec").Exists() || value.Get("nsecs").Exists()
	if value.Type != gjson.JSON || depth == maxDepth || (isStamp && depth > 0) {
		c := column{header: path, numeric: isStamp || value.Type == gjson.Number || value.Type == gjson.Null || isNumber(value.Str)}
		c.name, c.unit = splitUnit(path)
		j.columns = append(j.columns, c)
		return
	}
	value.ForEach(func(key, inner gjson.Result) bool {
		j.addColumns(strings.TrimPrefix(path+"."+key.String(), "."), inner, depth+1)
		return len(j.columns) <= maxColumns
	})
}

func (j *jsonLines) describe() string { return j.lines.encoding + ", JSON Lines" }

func (j *jsonLines) records(used []int) iter.Seq[record] {
	var decoder format.JSON
	for _, index := range used {
		decoder.Fields = append(decoder.Fields, j.columns[index].header)
	}
	return func(yield func(record) bool) {
		for l, more := j.lines.next(); more; l, more = j.lines.next() {
			switch text := strings.TrimSpace(l.text); {
			case text == "":
				j.ledger.note(empty, l.number)
			case isComment(text):
				j.ledger.note(comment, l.number)
			case l.number < j.firstLine:
				j.ledger.note(title, l.number)
			default:
				for values, err := range decoder.Decode([]byte(text)) {
					if !yield(record{l.number, values, err}) {
						return
					}
				}
			}
		}
	}
}
