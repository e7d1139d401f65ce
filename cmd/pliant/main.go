// Pliant estimates a passive compliance matrix from forces and displacements,
// live from probes or once from a file. Run "pliant --help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"syscall"

	"github.com/alecthomas/kong"
)

// The exit codes, besides 0.
const exitFailed, exitUsage = 1, 2

type commandLine struct {
	Demo    demoCommand    `cmd:"" help:"Run a simulated rig. It needs no file or hardware."`
	Run     runCommand     `cmd:"" help:"Read the probes of a configuration and publish their compliance."`
	Solve   solveCommand   `cmd:"" help:"Estimate the compliance once, from a file."`
	Check   checkCommand   `cmd:"" help:"Check a configuration and, if asked, its probes."`
	Paper   paperCommand   `cmd:"" help:"Repeat the experiments of Gillis and Sicilia beside their published figures."`
	Version versionCommand `cmd:"" help:"Print the version and how this binary was built."`
}

// usageError is a fault in the command line or the configuration.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// configError has lines that each begin with a file and a line, as editors expect.
type configError struct{ error }

func main() { os.Exit(run()) }

func run() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal kills

	parser := kong.Must(&commandLine{}, kong.Name("pliant"),
		kong.Description("Estimate a passive compliance matrix from forces and displacements."),
		kong.WithHyphenPrefixedParameters(true), kong.BindTo(ctx, (*context.Context)(nil)))
	command, err := parser.Parse(os.Args[1:])
	if err != nil {
		fmt.Fprintf(os.Stderr, "pliant: %v\nRun \"pliant --help\" for usage.\n", err)
		return exitUsage
	}
	return report(command.Run())
}

func report(err error) (exitCode int) {
	switch {
	case err == nil:
		return 0
	case errors.As(err, new(configError)):
		fmt.Fprintln(os.Stderr, err)
		return exitUsage
	case errors.Is(err, context.Canceled):
		err = errors.New("interrupted")
	}
	fmt.Fprintln(os.Stderr, "pliant:", err)
	if errors.As(err, new(usageError)) {
		return exitUsage
	}
	return exitFailed
}

func newLogger(w io.Writer, level slog.Level) *slog.Logger {
	return slog.New(slog.NewTextHandler(w, &slog.HandlerOptions{Level: level}))
}
