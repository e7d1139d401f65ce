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
	lines   *lines
	ledger  *ledger
	columns columns
}

var beginsJSON = regexp.MustCompile(`^(\[\s*)?\{\s*("|$)|^\[\s*(\[|-?\d[^\]]*,|$)`)

// firstJSON returns the first line with anything on it, if that begins JSON.
func firstJSON(source *lines) (first line, found bool) {
	for i := 0; ; i++ {
		if first, found = source.peek(i); !found {
			return first, false
		}
		if text := strings.TrimSpace(first.text); text != "" && !isComment(text) {
			return first, beginsJSON.MatchString(text)
		}
	}
}

// newJSONLines takes the paths of the first record for the columns.
func newJSONLines(source *lines, first line, account *ledger) (*jsonLines, error) {
	j := &jsonLines{lines: source, ledger: account}
	for _, err := range (format.JSON{}).Decode([]byte(first.text)) {
		if err != nil {
			return nil, source.errorf(first.number, "%w; JSON needs one whole record a line, as jq -c '.[]' writes them", err)
		}
	}
	record := gjson.Parse(first.text)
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
