package format

import "github.com/tidwall/gjson"

// container is a JSON object or array from which several fields are taken. gjson
// reads an array from its start for each element, so the first few are split off once.
type container struct {
	gjson.Result
	first [8]gjson.Result
	split int // how many of first are filled
}

func (c *container) open(value gjson.Result) {
	c.Result = value
	c.split = 0
	if !value.IsArray() {
		return
	}
	value.ForEach(func(_, element gjson.Result) bool {
		c.first[c.split] = element
		c.split++
		return c.split < len(c.first)
	})
}

// child takes its key literally, with none of gjson's wildcards or queries.
func (c *container) child(key string) gjson.Result {
	if len(key) == 1 && '0' <= key[0] && int(key[0]-'0') < c.split {
		return c.first[key[0]-'0']
	}
	return c.Get(gjson.Escape(key))
}

// length counts the elements of an array that has been opened.
func (c *container) length() int {
	if c.split < len(c.first) {
		return c.split
	}
	return int(c.Get("#").Int())
}
