//go:build !linux

package serial

// lock leaves it to the port's own exclusive mode to keep other readers out.
func lock(string) (unlock func(), err error) { return func() {}, nil }
