//go:build linux

package main

import "testing"

func TestHelpComesHoweverItIsAskedFor(t *testing.T) {
	pliant(t).exits(0).stdout.await(t, "pliant demo")
	pliant(t, "help").exits(0).stdout.await(t, "Commands:")
	pliant(t, "help", "solve").exits(0).stdout.await(t, "--noise-floor")
}

func TestTheVersionIsAlsoAFlag(t *testing.T) {
	pliant(t, "--version").exits(0).stdout.await(t, "pliant ")
}

func TestAConfigurationNeedsNoFlag(t *testing.T) {
	pliant(t, "check", "../../configs/examples/arduino.yaml").exits(0).stdout.await(t, "arduino.yaml is valid")
	pliant(t, "run", "missing.yaml").exits(2, "missing.yaml")
}
