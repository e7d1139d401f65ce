package column

import (
	"fmt"
	"strconv"
	"strings"
)

// Resolve finds the columns that a user has listed. Each argument is a name, a number
// from 1, or several of those between commas; one that equals a whole name is that column.
func (s Set) Resolve(arguments []string) (found []int, err error) {
	for _, argument := range arguments {
		names := []string{argument}
		if len(s.named(argument)) == 0 {
			names = strings.Split(argument, ",")
		}
		for _, name := range names {
			columns, err := s.resolveOne(strings.TrimSpace(name))
			if err != nil {
				return nil, err
			}
			found = append(found, columns...)
		}
	}
	return found, nil
}

func (s Set) resolveOne(name string) ([]int, error) {
	matches := s.named(name)
	if len(matches) > 1 {
		return nil, fmt.Errorf("%d columns are called %q, so choose one by number", len(matches), name)
	}
	if len(matches) == 1 {
		return matches, nil
	}
	if number, err := strconv.Atoi(name); err == nil && number >= 1 && number <= len(s.Columns) {
		return []int{number - 1}, nil
	}
	if members := s.under(name); members != nil {
		return members, nil
	}
	return nil, fmt.Errorf("there is no column %q", name)
}

// named returns the columns that match name most closely: as written, else
// without their unit, else in any case.
func (s Set) named(name string) []int {
	name = strings.TrimSpace(name)
	if name == "" {
		return nil
	}
	for _, matches := range []func(Column) bool{
		func(c Column) bool { return c.Header == name },
		func(c Column) bool { return c.Name == name },
		func(c Column) bool { return strings.EqualFold(c.Header, name) || strings.EqualFold(c.Name, name) },
		func(c Column) bool { return c.Group != "" && c.Header == c.Group+" "+name },
	} {
		if found := s.where(func(i int) bool { return matches(s.Columns[i]) }); found != nil {
			return found
		}
	}
	return nil
}

// under returns the numeric columns that come from one array, object, topic or group.
func (s Set) under(path string) []int {
	return s.where(func(i int) bool {
		rest, isBelow := strings.CutPrefix(s.Columns[i].Header, path)
		return isBelow && path != "" && len(s.Columns[i].Head) > 0 && strings.IndexAny(rest, "./_[ ") == 0
	})
}

// Argument returns what [Set.Resolve] needs to find these columns: their names if
// those are short and tell them apart, and otherwise their numbers.
func (s Set) Argument(indices []int) string {
	const longest = 60
	var names, numbers []string
	areDistinct := true
	for _, index := range indices {
		name := s.Columns[index].Name
		matches := s.named(name)
		areDistinct = areDistinct && len(matches) == 1 && matches[0] == index && !strings.Contains(name, ",")
		names = append(names, name)
		// A column may be named by a number that is another's position.
		number := strconv.Itoa(index + 1)
		for len(s.named(number)) > 0 {
			number = "0" + number
		}
		numbers = append(numbers, number)
	}
	if argument := strings.Join(names, ","); areDistinct && len(argument) <= longest {
		return argument
	}
	return strings.Join(numbers, ",")
}
