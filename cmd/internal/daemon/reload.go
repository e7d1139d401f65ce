package daemon

import (
	"errors"
	"reflect"
	"slices"

	"example.com/pliant/configs"
)

func (d *daemon) reload() {
	config, err := d.Load()
	if err == nil {
		err = d.checkReload(config)
	}
	if err == nil {
		err = d.apply(config.Rigs)
	}
	if err != nil {
		d.Logger.Error("not reloaded; the old configuration is still running", "error", err)
		return
	}
	if config.MQTT.PasswordFile != "" { // which each connection reads for itself
		config.MQTT.Password = d.config.MQTT.Password
	}
	if !reflect.DeepEqual(config.MQTT, d.config.MQTT) || config.HTTP != d.config.HTTP {
		d.Logger.Warn("the changes under mqtt and http take a restart, and are not in force")
	}
	d.Logger.Info("reloaded", "rigs", len(config.Rigs))
}

func (d *daemon) checkReload(config *configs.Config) error {
	for _, r := range config.Rigs {
		for _, probe := range r.Probes {
			if probe.MQTT != nil && d.mqtt.Off {
				return errors.New("switching mqtt on takes a restart")
			}
			if probe.Stdin && d.find(r) == nil {
				return errors.New("changing a rig that reads standard input takes a restart")
			}
		}
	}
	return nil
}

// find returns the bench that runs a rig with just these settings, or nil.
func (d *daemon) find(config configs.Rig) *bench {
	for _, b := range d.rigs() {
		if reflect.DeepEqual(b.config, config) {
			return b
		}
	}
	return nil
}

// apply makes these the rigs that run. One that is unchanged is not touched, and
// none is until all the new ones have been built.
func (d *daemon) apply(rigs []configs.Rig) (err error) {
	old := d.rigs()
	defer func() { d.claims.keep(d.rigs()) }()
	if err := d.claims.take(rigs); err != nil {
		return err
	}
	var next []*bench
	for _, config := range rigs {
		b := d.find(config)
		if b == nil {
			if b, err = d.newBench(config); err != nil {
				return err
			}
		}
		next = append(next, b)
	}

	d.stopBenches(slices.DeleteFunc(slices.Clone(old), func(b *bench) bool { return slices.Contains(next, b) }))
	next = slices.DeleteFunc(next, func(b *bench) bool {
		if slices.Contains(old, b) {
			return false
		}
		failure := d.startBench(b)
		err = errors.Join(err, failure)
		return failure != nil
	})
	d.benches.Store(&next)
	return err
}
