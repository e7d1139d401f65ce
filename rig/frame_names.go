package rig

import (
	"fmt"
	"regexp"
	"slices"

	"example.com/pliant/acquire"
	"example.com/pliant/estimator"
	"example.com/pliant/publish"
)

// baseName matches what ROS's conventions and the makers of arms call a frame that stands still.
var baseName = regexp.MustCompile(`(?:^|[/_])(?:world|map|odom|base|base_link|link_?0)$`)

// looksExchanged reports whether a pose claims to be that of a base, in a frame that is none.
func looksExchanged(names acquire.Frames) bool {
	return names.Tool != "" && baseName.MatchString(names.Tool) && !baseName.MatchString(names.Base)
}

// mismatch says why the wrench may not be in the frame of the pose, or returns "".
func (f *framesStage) mismatch(names acquire.Frames, hasPose bool) string {
	switch {
	case f.settings.WrenchFrame != "" || names.Force == "" || names.Base == "":
		return ""
	case looksExchanged(names):
		return fmt.Sprintf("the wrench is in frame %q, and the pose claims to be that of %q in %q, "+
			"which looks as if its two names were exchanged", names.Force, names.Tool, names.Base)
	case names.Force == names.Base || (names.Force == names.Tool && hasPose):
		return ""
	}
	return fmt.Sprintf("the wrench is in frame %q but the pose is in frame %q, and nothing relates them",
		names.Force, names.Base)
}

// overrule raises frames_differ. It comes after all other warnings, because it
// withdraws those that would blame a sign or the wiring for the same cause:
// following their advice clears them, and leaves the matrix wrong.
func (f *framesStage) overrule(e *estimate) {
	problem := f.mismatch(f.names, f.engine.input.Wrench != nil)
	if problem == "" {
		return
	}
	setting := "set arm.wrench_frame to"
	if f.engine.options.FromFile {
		setting = "give --wrench-frame"
	}
	e.Warnings = slices.DeleteFunc(e.Warnings, func(w publish.Warning) bool {
		return w.Code == estimator.ForceSignReversed || w.Code == estimator.NotPassive
	})
	e.Warnings = slices.Insert(e.Warnings, 0, publish.Warning{
		Code: estimator.FramesDiffer,
		Message: fmt.Sprintf("%s; %s tool if the sensor turns with the tool, or base if its axes are those of the base",
			problem, setting),
	})
}
