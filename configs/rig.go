package configs

import (
	"regexp"

	"example.com/pliant/estimator"
	"example.com/pliant/window"
)

const maxAxes = 64

// rigName keeps clear of wildcards, and of the topics that begin with _daemons.
var rigName = regexp.MustCompile(`^[\pL\pN][\pL\pN_.-]*$`)

func readRig(n node, shared claims) Rig {
	rig := DefaultRig("")
	s := n.section("name", "axes", "probes", "window", "estimator", "publish")
	s.required("name", func(n node) {
		rig.Name = parse(n, "a name of letters and digits, with _ . or - after the first", func(text string) (string, bool) {
			return text, rigName.MatchString(text)
		})
		n.unique(rig.Name, shared.names)
	})
	s.optional("axes", func(n node) { rig.Axes = readAxes(n) })
	s.required("probes", func(n node) { rig.Probes = readProbes(n, rig.Axes, shared) })
	s.optional("window", func(n node) {
		s := n.section("samples", "max_age")
		s.optional("max_age", func(n node) { rig.Window = Window{MaxAge: n.duration()} })
		s.optional("samples", func(n node) { rig.Window.Samples = n.positiveInteger(window.MaxSamples) })
	})
	s.optional("estimator", func(n node) { readEstimator(n, &rig.Estimator) })
	s.optional("publish", func(n node) {
		n.section("max_rate").optional("max_rate", func(n node) { rig.Publish.MaxRate = n.nonNegative() })
	})
	return rig
}

func readAxes(n node) (axes []string) {
	claimed := map[string]node{}
	for _, axis := range n.list() {
		axes = append(axes, axis.text())
		axis.unique(axis.Value, claimed)
	}
	if len(axes) > maxAxes {
		n.fail("a rig has at most %d axes, not %d", maxAxes, len(axes))
	}
	return axes
}

func readEstimator(n node, options *Estimator) {
	var methods []string
	for _, method := range estimator.Methods() {
		methods = append(methods, string(method))
	}
	s := n.section("method", "symmetric", "rank_tolerance", "noise_floor", "offset")
	s.optional("method", func(n node) { options.Method = n.choice(methods...) })
	s.optional("symmetric", func(n node) { options.Symmetric = n.boolean() })
	s.optional("rank_tolerance", func(n node) {
		options.RankTolerance = n.number("from 0 to below 1", func(v float64) bool { return v >= 0 && v < 1 })
	})
	s.optional("noise_floor", func(n node) { options.NoiseFloor = n.nonNegative() })
	s.optional("offset", func(n node) { options.FitOffset = n.choice("none", "fit") == "fit" })
}
