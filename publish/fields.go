package publish

import (
	"reflect"
	"strings"
)

// FieldNames returns the keys of a [Message] in JSON, in their order. A sink that
// sends a shorter message takes some of these.
func FieldNames() []string {
	var names []string
	for _, field := range reflect.VisibleFields(reflect.TypeFor[Message]()) {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		if name != "" && name != "-" {
			names = append(names, name)
		}
	}
	return names
}
