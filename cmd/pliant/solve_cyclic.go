package main

import (
	"context"
	"math"
	"strconv"
	"strings"

	"example.com/pliant/cmd/internal/fit"
	"example.com/pliant/rig"
)

// cyclicFlags ask for the dynamic compliance instead of the static one.
type cyclicFlags struct {
	Frequency string `group:"Cyclic tests" placeholder:"HZ|auto" help:"Give the storage stiffness, loss stiffness and phase under a load that repeats at about this frequency."`

	// hertz is zero for auto.
	hertz float64
}

func (f *cyclicFlags) isCyclic() bool { return f.Frequency != "" }

// readFrequency reads --frequency, and refuses the flags that cannot go with it.
func (c *solveCommand) readFrequency() error {
	switch {
	case !c.isCyclic():
		return nil
	case c.X != "" || c.B != "":
		return usagef("--frequency needs samples with times, so it does not go with --x and --b")
	case c.Linear || c.ForceRange != "":
		return usagef("--frequency needs whole cycles, so it does not go with --linear or --force-range")
	case c.Frequency == "auto":
		return nil
	}
	number := strings.TrimSpace(strings.TrimSuffix(strings.ToLower(c.Frequency), "hz"))
	hertz, err := strconv.ParseFloat(number, 64)
	if err != nil || !(hertz > 0) || math.IsInf(hertz, 0) {
		return usagef("--frequency: expected auto, or a number of hertz above 0, not %q", c.Frequency)
	}
	c.hertz = hertz
	return nil
}

func (f *cyclicFlags) runCyclic(ctx context.Context, job fit.Job) (*fit.Result, error) {
	if !job.HasTimes {
		return nil, usagef("%s has no times, so --frequency cannot apply", job.Engine.Name)
	}
	if problem := spoilsCycles(job.Engine.Settings, len(job.Engine.Axes)); problem != "" {
		return nil, usagef("with --frequency, %s", problem)
	}
	return fit.RunCyclic(ctx, job, f.hertz)
}

// spoilsCycles says which setting cannot serve a cyclic test, or returns "". The
// setting may come from a configuration, so it also says how to turn it off.
func spoilsCycles(settings rig.Settings, axes int) string {
	switch {
	case settings.AutoLag:
		return "a lag of auto would take the specimen's own phase for a delay; give the sensor's delay, or --lag 0s"
	case settings.ContactThreshold > 0:
		return "a contact threshold would cut a piece out of each cycle; give --contact-threshold 0"
	case settings.OnChange == "restart":
		return "a restart would follow the static fit; give --on-change warn, and choose a part with --from and --to"
	case settings.Symmetric && axes > 1:
		return "the compliance cannot be made symmetric; give --symmetric=false"
	}
	return ""
}
