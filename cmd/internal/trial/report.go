package trial

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"
	"unicode"

	"example.com/pliant/acquire"
	"example.com/pliant/cmd/internal/display"
)

// isText reports whether the input reads as text, as it does only at the right baud rate.
func (t *trial) isText() bool {
	text := []rune(string(t.raw))
	odd := slices.DeleteFunc(slices.Clone(text), func(r rune) bool {
		return r != unicode.ReplacementChar && (unicode.IsPrint(r) || unicode.IsSpace(r))
	})
	return 10*len(odd) <= len(text)
}

func (t *trial) describe(w io.Writer) {
	fmt.Fprintf(w, "\n%s: %s, as %s", t.rig, t.probe.Name, t.config.Format)
	if t.config.Serial != nil {
		fmt.Fprintf(w, " at %d baud", t.config.Serial.Baud)
	}
	fmt.Fprintln(w)
	say := func(label string, lines ...string) {
		for _, line := range lines {
			fmt.Fprintf(w, "  %-10s%s\n", label, line)
			label = ""
		}
	}
	say("raw", t.rawLines()...)
	var decoded []string
	for _, s := range t.readings {
		line := s.Time.Format("15:04:05.000")
		if len(s.Force) > 0 {
			line += fmt.Sprintf(" force %.6g", s.Force)
		}
		if len(s.Displacement) > 0 {
			line += fmt.Sprintf(" displacement %.6g", s.Displacement)
		}
		decoded = append(decoded, line)
	}
	say("decoded", decoded...)

	if span := t.last.Sub(t.first); span > 100*time.Millisecond {
		say("rate", fmt.Sprintf("%.1f readings a second, over %.1f s", float64(t.count-1)/span.Seconds(), span.Seconds()))
	} else if t.count > 0 {
		say("rate", "unknown, from "+display.Count(t.count, "reading")+" at one moment")
	}
	if t.count > 0 && t.config.Time != nil && t.config.Time.Clock == "unix" {
		advice := ""
		if t.lag.Abs() > time.Second {
			advice = "; its clock is not this computer's, so it pairs only with probes on the same"
		}
		say("clock", fmt.Sprintf("readings arrive %v after their time%s", t.lag.Round(100*time.Microsecond), advice))
	}
	var counts []string
	for _, cause := range slices.Sorted(maps.Keys(t.status.Rejected)) {
		counts = append(counts, fmt.Sprintf("%d %s", t.status.Rejected[cause], cause))
	}
	if counts != nil {
		say("rejected", strings.Join(counts, ", ")+"; the last because "+t.status.LastRejection)
	}
}

func (t *trial) rawLines() (lines []string) {
	const shown = 3
	if len(t.raw) == 0 {
		return []string{"nothing"}
	}
	if !t.isText() {
		for row := range slices.Chunk(t.raw[:min(len(t.raw), shown*24)], 24) {
			lines = append(lines, fmt.Sprintf("% X", row))
		}
		return lines
	}
	for line := range bytes.FieldsFuncSeq(t.raw, func(r rune) bool { return r == '\r' || r == '\n' }) {
		// Quoting keeps a device's bytes from steering the terminal.
		if lines = append(lines, fmt.Sprintf("%#.300q", line)); len(lines) == shown {
			break
		}
	}
	return lines
}

// fault says why the probe is of no use as it is, or returns "".
func (t *trial) fault(timeout time.Duration) string {
	name, port, rejected := t.probe.Name, t.config.Serial, t.status.Rejected
	framed := rejected[acquire.Overload]+rejected[acquire.DeviceError]+rejected[acquire.OutOfRange]+rejected[acquire.Spike] > 0
	switch {
	case t.status.State == acquire.Down && port != nil:
		return t.status.Problem // which names the port
	case t.status.State == acquire.Down:
		return name + ": " + t.status.Problem
	case t.count > 0:
		return ""
	case t.status.State == acquire.Opening:
		return fmt.Sprintf("%s: the link did not open in %v", name, timeout)
	case t.bytes == 0 && port != nil:
		return fmt.Sprintf("%s: the port is open, but nothing arrived in %v; check that the device is on, that this is its port, "+
			"and whether it must be started or polled", name, timeout)
	case t.bytes == 0 && len(rejected) == 0:
		return fmt.Sprintf("%s: nothing arrived in %v; check that something sends there", name, timeout)
	case port != nil && !framed && !t.isText():
		return fmt.Sprintf("%s: %d bytes arrived and none decoded, which looks like a wrong baud rate; check baud (now %d) and format (now %s)",
			name, t.bytes, port.Baud, t.config.Format)
	case len(rejected) == 0:
		return fmt.Sprintf("%s: %d bytes arrived with no end of line or whole frame; check format (now %s)", name, t.bytes, t.config.Format)
	}
	return fmt.Sprintf("%s: input arrived but none of it decoded, because %s; check format (now %s), fields and axes",
		name, t.status.LastRejection, t.config.Format)
}
