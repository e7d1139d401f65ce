package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"

	"example.com/pliant/cmd/internal/starter"
)

type initCommand struct {
	Devices []string `arg:"" name:"device" enum:"${formats}" help:"One or two of ${enum}."`
	Output  string   `short:"o" placeholder:"FILE" help:"Write to this file, which must be new, instead of standard output."`
	Name    string   `default:"bench" help:"The name of the rig."`
	Axes    []string `placeholder:"AXIS" help:"The axes of the rig (default: x,y,z, or z for a gauge or an indicator)."`
	Port    []string `sep:"none" placeholder:"PATH" help:"The port of each serial device, in order."`
}

func (*initCommand) Help() string {
	return `Choose text for an Arduino or any other board that prints lines. A device that
gives only force, or only displacement, gets its usual partner unless you name one.

Examples:

	pliant init text -o rig.yaml
	pliant init mark10 digimatic --port /dev/ttyUSB0 --port /dev/ttyUSB1
	pliant init bota ros2-pose --axes x,y,z,rx,ry,rz`
}

func (c *initCommand) Run() error {
	text, err := starter.Write(starter.Options{Name: c.Name, Formats: c.Devices, Axes: c.Axes, Ports: c.Port})
	if err != nil {
		return usageError{err}
	}
	out := os.Stdout
	if c.Output != "" {
		if out, err = os.OpenFile(c.Output, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
			return err
		}
	}
	_, err = out.Write(text)
	if err := errors.Join(err, out.Close()); err != nil {
		return err
	}
	if bytes.Contains(text, []byte("CHANGE THIS")) {
		fmt.Fprintln(os.Stderr, "The lines marked CHANGE THIS suit the emulator. Correct them for your sensor, or the matrix will be wrong.")
	}
	if c.Output != "" {
		fmt.Fprintf(os.Stderr, "Wrote %s. Next: pliant check -c %[1]s --probe\n", c.Output)
	}
	return nil
}
