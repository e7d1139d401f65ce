package main

import (
	"context"
	"os"

	"example.com/pliant/cmd/internal/paper"
)

type paperCommand struct {
	Tables []string `arg:"" optional:"" enum:"synthetic,perturbed,large,tiger" help:"Any of ${enum} (default: all)."`
	Full   bool     `help:"Give every row the paper's 20 trials and 10,000 gradient steps. This takes hours."`
}

func (*paperCommand) Help() string {
	return `All the tables together take about two minutes.

Examples:

	pliant paper tiger
	pliant paper synthetic large`
}

func (c *paperCommand) Run(ctx context.Context) error {
	return paper.Run(ctx, os.Stdout, paper.Options{Groups: c.Tables, Full: c.Full, Progress: os.Stderr})
}
