package main

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"
)

type versionCommand struct{}

func (versionCommand) Help() string { return "Example:\n\n\tpliant version" }

func (versionCommand) Run() error {
	facts := []string{runtime.Version(), runtime.GOOS + "/" + runtime.GOARCH}
	if build, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range build.Settings {
			if name, fromVCS := strings.CutPrefix(setting.Key, "vcs."); fromVCS {
				facts = append(facts, name+"="+setting.Value)
			}
		}
	}
	_, err := fmt.Println("pliant", version(), strings.Join(facts, " "))
	return err
}

func version() string {
	build, ok := debug.ReadBuildInfo()
	if !ok {
		return "(devel)"
	}
	return build.Main.Version
}
