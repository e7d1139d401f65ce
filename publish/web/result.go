package web

import (
	"fmt"
	"math"
	"slices"
	"time"

	"example.com/pliant/internal/axis"
	"example.com/pliant/internal/readable"
	"example.com/pliant/internal/results"
	"example.com/pliant/publish"
)

// noticeableAge is the age from which a result is marked with it.
const noticeableAge = 3 * time.Second

// resultView is an estimate, put into words.
type resultView struct {
	// Estimate is there for the charts that the page works out itself.
	Estimate *publish.Message `json:"estimate"`
	// Standing says whether the result is live, old or doubtful.
	Standing remark `json:"standing"`
	// Headline is nil if nothing was pushed.
	Headline *headline `json:"headline"`
	// Others is the stiffness along further directions.
	Others      []remark `json:"others"`
	Corrections string   `json:"corrections"`
	Advice      string   `json:"advice"`

	Groups     []group    `json:"groups"`
	Matrix     matrixView `json:"matrix"`
	Excitation excitation `json:"excitation"`
}

// headline is the stiffness along the direction that was pushed hardest.
type headline struct {
	Direction  string `json:"direction"`
	Value      string `json:"value"`
	Error      string `json:"error"`
	Unit       string `json:"unit"`
	Compliance string `json:"compliance"`
}

// excitation is the RMS force along each principal direction.
type excitation struct {
	Bars      []bar   `json:"bars"`
	Floor     float64 `json:"floor"`
	FloorText string  `json:"floor_text"`
}

type bar struct {
	Direction string  `json:"direction"`
	Force     float64 `json:"force"`
	Text      string  `json:"text"`
	Measured  bool    `json:"measured"`
}

func describeResult(now situation) *resultView {
	m := now.result.Estimate
	groups := newGroups(m)
	v := &resultView{
		Estimate:    m,
		Standing:    describeStanding(now),
		Others:      describeOthers(m),
		Corrections: describeCorrections(m.Corrections),
		Advice:      advise(m),
		Groups:      groups,
		Matrix:      describeMatrix(m, groups),
		Excitation:  describeExcitation(m, now.status.NoiseFloor),
	}
	if pushed := results.Pushed(m); len(pushed) > 0 {
		v.Headline = describeHeadline(pushed[0])
	}
	return v
}

func describeStanding(now situation) remark {
	m := now.result.Estimate
	isOld := now.result.Held || now.age >= noticeableAge || m.Under(now.status) != m
	age := readable.Age(now.age)
	switch {
	case m.Rank == 0:
		return remark{Tone: neutral}
	case !m.Usable && isOld:
		return remark{Tone: bad, Text: "not to be trusted, " + age + " old"}
	case !m.Usable:
		return remark{Tone: bad, Text: "not to be trusted"}
	case isOld:
		return remark{Tone: caution, Text: "last good result, " + age + " old"}
	}
	return remark{Tone: good, Text: "live"}
}

func describeHeadline(r results.Response) *headline {
	h := &headline{Direction: r.Direction, Value: r.StiffnessText(), Compliance: r.ComplianceText()}
	if !math.IsNaN(r.Stiffness) {
		unit := readable.StiffnessUnit(r.Force, r.Displacement, r.Stiffness)
		h.Value, h.Error = readable.MeasurementParts(r.Stiffness*unit.Factor, r.StiffnessError*unit.Factor)
		h.Unit = unit.Symbol
	}
	return h
}

// describeOthers prefers the axes, if they cover all that was pushed.
func describeOthers(m *publish.Message) []remark {
	const most = 6
	var responses []results.Response
	for i := range min(len(m.Axes), most) {
		if response, measured := results.AlongAxis(m, i); measured {
			responses = append(responses, response)
		}
	}
	pushed := results.Pushed(m)
	if len(responses) < min(len(pushed), most) {
		responses = pushed[1:min(len(pushed), most)]
	}
	others := []remark{}
	for _, r := range responses {
		if len(pushed) > 1 && r.Direction != pushed[0].Direction {
			others = append(others, remark{Title: r.Direction, Text: r.StiffnessText()})
		}
	}
	return others
}

func describeCorrections(c publish.Corrections) string {
	var done []string
	if c.Outliers != nil && *c.Outliers > 0 {
		done = append(done, "rejected "+readable.Count(int(*c.Outliers), "outlier"))
	}
	if c.Restarts != nil && *c.Restarts > 0 {
		done = append(done, "restarted after "+readable.Count(int(*c.Restarts), "change"))
	}
	if c.Lag != nil && *c.Lag != 0 {
		done = append(done, "took out a lag of "+readable.Number(1000**c.Lag, 3)+" ms")
	}
	if len(c.Drift) > 0 {
		done = append(done, "took out a steady drift")
	}
	if c.Smoothing != nil {
		done = append(done, "smoothed over "+readable.Number(1000**c.Smoothing, 3)+" ms")
	}
	if len(c.RigCompliance) > 0 {
		done = append(done, "subtracted the rig's own compliance")
	}
	if done == nil {
		return ""
	}
	return "Corrections: " + readable.List(done) + "."
}

// advise says what a hand can do to measure more, or better.
func advise(m *publish.Message) string {
	// A direction with less than weakShare of the strongest one's force has a larger error.
	const weakShare = 0.25
	n := len(m.Axes)
	switch {
	case m.Rank == 0 || len(m.Directions) < n:
		return sentence(readable.NextPush(m.Axes, nil))
	case m.Rank < n:
		return "To measure more, " + readable.NextPush(m.Axes, m.Directions[:m.Rank]) + "."
	case m.Excitation[n-1] < weakShare*m.Excitation[0]:
		return "For smaller errors, " + readable.NextPush(m.Axes, m.Directions[:n-1]) + ", with more force."
	}
	return ""
}

func describeExcitation(m *publish.Message, floor float64) excitation {
	// Torques count as forces here.
	unit := readable.Unit{Factor: 1}
	if len(m.Units.Force) > 0 && !slices.Contains(m.Units.Force, "") {
		unit.Symbol = "N"
	}
	e := excitation{Bars: []bar{}, Floor: floor, FloorText: "noise floor, " + unit.Number(floor, 2)}
	for i, direction := range m.Directions[:min(len(m.Directions), maxCharted)] {
		e.Bars = append(e.Bars, bar{
			Direction: readable.Direction(m.Axes, direction),
			Force:     m.Excitation[i],
			Text:      unit.Number(m.Excitation[i], 2),
			Measured:  i < m.Rank,
		})
	}
	return e
}

// group is the axes that share their units: the translations, or the rotations.
type group struct {
	Axes     []int `json:"axes"`
	Rotation bool  `json:"rotation"`
	// Largest is the greatest magnitude in the group's block of A, and Unit suits it.
	Largest float64       `json:"largest"`
	Unit    readable.Unit `json:"unit"`
}

func newGroups(m *publish.Message) (groups []group) {
	for _, axes := range groupAxes(m.Subject, len(m.Axes)) {
		g := group{Axes: axes, Rotation: axis.IsRotation(m.Axes[axes[0]])}
		for _, i := range axes {
			for _, j := range axes {
				g.Largest = max(g.Largest, math.Abs(m.Compliance[i][j]))
			}
		}
		force, displacement := results.UnitsOf(m.Subject, axes[0])
		g.Unit = readable.ComplianceUnit(force, displacement, g.Largest)
		groups = append(groups, g)
	}
	return groups
}

// groupAxes sorts so many of the first axes into those that share their units.
func groupAxes(subject publish.Subject, count int) (groups [][]int) {
	places := map[string]int{}
	for i, name := range subject.Axes[:count] {
		force, displacement := results.UnitsOf(subject, i)
		key := fmt.Sprintf("%t %q %q", axis.IsRotation(name), force, displacement)
		if _, found := places[key]; !found {
			places[key] = len(groups)
			groups = append(groups, nil)
		}
		groups[places[key]] = append(groups[places[key]], i)
	}
	return groups
}
