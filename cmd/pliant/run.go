package main

import (
	"context"
	"log/slog"
	"os"

	"example.com/pliant/cmd/internal/daemon"
	"example.com/pliant/configs"
)

const (
	brokerAdvice = "if a broker such as Mosquitto runs there, set mqtt.broker to its URL; otherwise change mqtt.embedded.listen"
	httpAdvice   = "change http.listen, or set it to off"
)

// configFlag is shared by the commands that read a configuration.
type configFlag struct {
	Config string `short:"c" required:"" placeholder:"FILE" help:"The YAML configuration."`
}

func (f configFlag) load() (*configs.Config, error) {
	config, err := configs.Load(f.Config)
	if err != nil {
		return nil, configError{err}
	}
	return config, nil
}

type runCommand struct {
	configFlag
	LogLevel slog.Level `default:"info" placeholder:"LEVEL" help:"Log at info, warn or error."`
}

func (c *runCommand) Run(ctx context.Context) error {
	config, err := c.load()
	if err != nil {
		return err
	}
	return daemon.Run(ctx, *config, daemon.Options{Logger: newLogger(os.Stderr, c.LogLevel), BrokerAdvice: brokerAdvice, HTTPAdvice: httpAdvice})
}
