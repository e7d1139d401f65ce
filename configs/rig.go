package configs

import (
	"regexp"
	"slices"

	"example.com/pliant/estimator"
	"example.com/pliant/window"
)

const (
	// MaxAxes is the most that a rig may have.
	MaxAxes = 64
	// maxWindowValues bounds the forces and displacements in one window, at 2 GiB.
	maxWindowValues = 1 << 28
)

// rigName keeps clear of wildcards, and of the topics that begin with _daemons.
var rigName = regexp.MustCompile(`^[\pL\pN][\pL\pN_.-]*$`)

func readRig(n node, shared claims) Rig {
	rig := DefaultRig("")
	s := n.section("name", "axes", "probes", "pairing", "tare", "contact_threshold", "window", "estimator", "publish", "stale_after", "record")
	s.required("name", func(n node) {
		rig.Name = parse(n, "a name of letters and digits, with _ . or - after the first", func(text string) (string, bool) {
			return text, rigName.MatchString(text) && len(text) <= maxTopic
		})
		n.unique(rig.Name, shared.names)
	})
	s.optional("axes", func(n node) { rig.Axes = readAxes(n) })
	s.required("probes", func(n node) { rig.Probes = readProbes(n, rig.Axes, shared) })
	s.optional("pairing", func(n node) {
		n.section("max_gap").optional("max_gap", func(n node) {
			if n.Value != "auto" {
				rig.MaxGap = n.duration()
			}
		})
	})
	s.optional("tare", func(n node) {
		s := n.section("at_start", "duration")
		s.optional("at_start", func(n node) { rig.Tare.AtStart = n.boolean() })
		s.optional("duration", func(n node) { rig.Tare.Duration = n.duration() })
	})
	s.optional("contact_threshold", func(n node) { rig.ContactThreshold = n.force() })
	s.optional("window", func(n node) { readWindow(n, &rig.Window, len(rig.Axes)) })
	s.optional("estimator", func(n node) { readEstimator(n, &rig.Estimator, rig.Axes) })
	s.optional("publish", func(n node) {
		s := n.section("max_rate", "stdout")
		s.optional("max_rate", func(n node) { rig.Publish.MaxRate = n.nonNegative() })
		s.optional("stdout", func(n node) { rig.Publish.Stdout = n.boolean() })
	})
	s.optional("stale_after", func(n node) { rig.StaleAfter = n.duration() })
	s.optional("record", func(n node) { readRecord(n, &rig.Record) })
	return rig
}

// MaxWindow returns the most samples that a window of so many axes may hold.
func MaxWindow(axes int) int { return min(window.MaxSamples, maxWindowValues/(2*max(axes, 1))) }

// IsRotation reports whether an axis of that name has a torque and an angle.
func IsRotation(axis string) bool { return slices.Contains(sixAxes[3:], axis) }

// sixAxes is the order of a wrench and of a pose.
var sixAxes = []string{"x", "y", "z", "rx", "ry", "rz"}

func readWindow(n node, limits *Window, axes int) {
	s := n.section("samples", "max_age")
	s.optional("max_age", func(n node) { *limits = Window{MaxAge: n.duration()} })
	s.optional("samples", func(n node) {
		if limits.Samples = n.positiveInteger(window.MaxSamples); limits.Samples > MaxWindow(axes) {
			n.fail("the limit on a window is 2 GiB of values, which with %d axes is %d samples", axes, MaxWindow(axes))
		}
	})
}

func readRecord(n node, record *Record) {
	if n.isOff() {
		return
	}
	s := n.section("directory", "file_size", "total_size")
	s.required("directory", func(n node) { record.Directory = n.filePath() })
	s.optional("total_size", func(n node) {
		record.TotalSize = n.size()
		record.FileSize = min(record.FileSize, record.TotalSize/4)
	})
	s.optional("file_size", func(n node) {
		if record.FileSize = n.size(); record.FileSize > record.TotalSize/2 && record.TotalSize > 0 {
			n.fail("this must be at most half of total_size, since old files are removed whole")
		}
	})
}

func readAxes(n node) (axes []string) {
	claimed := map[string]node{}
	for _, axis := range n.list() {
		if name := axis.text(); !slices.Contains(axes, name) && len(axes) <= MaxAxes {
			axes = append(axes, name)
		}
		axis.unique(axis.Value, claimed)
	}
	if len(axes) > MaxAxes {
		n.fail("a rig has at most %d axes, not %d", MaxAxes, len(claimed))
		return axes[:MaxAxes]
	}
	return axes
}

func readEstimator(n node, options *Estimator, axes []string) {
	var methods []string
	for _, method := range estimator.Methods() {
		methods = append(methods, string(method))
	}
	s := n.section("method", "symmetric", "rank_tolerance", "noise_floor", "offset", "characteristic_length")
	s.optional("method", func(n node) { options.Method = n.choice(methods...) })
	s.optional("symmetric", func(n node) { options.Symmetric = n.boolean() })
	s.optional("rank_tolerance", func(n node) {
		options.RankTolerance = n.number("from 0 to below 1", func(v float64) bool { return v >= 0 && v < 1 })
	})
	s.optional("noise_floor", func(n node) {
		if options.AutoNoiseFloor = n.Value == "auto"; !options.AutoNoiseFloor {
			options.NoiseFloor = n.measure("N", "of at least 0 (or auto)", func(v float64) bool { return v >= 0 })
		}
	})
	s.optional("characteristic_length", func(n node) {
		options.CharacteristicLength = n.measure("m", "from 1e-9 to 1e3", func(v float64) bool { return v >= 1e-9 && v <= 1e3 })
		if options.CharacteristicLength != 1 && n.problems() == 0 && !slices.ContainsFunc(axes, IsRotation) {
			n.fail("no axis is called rx, ry or rz, so there is no rotation to weigh")
		}
	})
	s.optional("offset", func(n node) { options.FitOffset = n.choice("none", "fit") == "fit" })
}
