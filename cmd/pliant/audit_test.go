//go:build linux

package main

import (
	"slices"
	"strings"
	"testing"

	"example.com/pliant/publish"
)

func TestFilesFromOtherLabsGetTheWarningsThatFitThem(t *testing.T) {
	for _, c := range []struct {
		file  string
		flags []string
		want  []string
		words string
	}{
		{"zwick-tensile.csv", []string{"--force", "Standardkraft", "--displacement", "Standardweg"},
			[]string{"nonlinear"}, "--linear"},
		{"zwick-cryo.xlsx", nil, []string{"nonlinear"}, "--linear"},
		{"steel.mat", []string{"--force", "F", "--displacement", "u"}, []string{"nonlinear"}, "--linear"},
		{"instron-cyclic.csv", []string{"--force", "Load", "--displacement", "Extension"},
			[]string{"lag", "lost_contact"}, "viscosity"},
		{"mts-concrete.csv", []string{"--force", "Ch 1 Kraft", "--displacement", "Ch 1 Weg"},
			[]string{"changed"}, "the zero jumped at sample 5"},
		{"robot-screwdriving.csv", nil, []string{"force_sign_reversed", "weak_excitation", "poor_fit"}, "on axis x"},
		{"ur-at-rest.csv", nil, []string{"weak_excitation", "poor_fit", "few_samples"}, "nothing seems to be pushed"},
		{"mach1-sinusoids.txt", []string{"--table", "1"}, nil, "170 ms late"},
	} {
		t.Run(c.file, func(t *testing.T) {
			arguments := append([]string{"solve", labFile(t, c.file), "--offset", "fit", "--json"}, c.flags...)

			text := pliant(t, arguments...).exits(0).stdout.String()

			var codes []string
			for _, warning := range decode[publish.Message](t, text).Warnings {
				codes = append(codes, string(warning.Code))
			}
			if !slices.Equal(codes, c.want) || !strings.Contains(text, c.words) {
				t.Errorf("want the warnings %v and the words %q in %s", c.want, c.words, text)
			}
		})
	}
}
