// Package starter writes a first configuration, with comments, for chosen devices.
package starter

import (
	"bytes"
	"cmp"
	_ "embed" // for the template
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"text/template"

	"example.com/pliant/acquire/device"
	"example.com/pliant/cmd/internal/player"
	"example.com/pliant/configs"
)

// Options describe a rig. Axes and Ports may be left out.
type Options struct {
	Name                 string
	Formats, Axes, Ports []string
}

// probe is what the template says of one.
type probe struct {
	device.Driver
	Format, Topic, Port         string
	ForceUnit, DisplacementUnit string
	Counts                      float64
	GivesForce, givesPosition   bool
}

//go:embed starter.yaml.tmpl
var layout string

var plainYAML = regexp.MustCompile(`^[\w/][\w/.:-]*\w$`)

// Write returns a configuration that loads. A device that gives only one of the
// quantities, and comes alone, gets its usual partner.
func Write(options Options) ([]byte, error) {
	axes := options.Axes
	if axes == nil {
		axes = player.DefaultAxes(options.Formats[0])
	}
	rotations := slices.ContainsFunc(axes, configs.IsRotation)
	var probes []probe
	for _, format := range options.Formats {
		probes = append(probes, describe(format, rotations))
	}
	if only := probes[0]; len(probes) == 1 && only.GivesForce != only.givesPosition {
		partners := map[string]string{"mark10": "digimatic", "digimatic": "mark10", "ros2-pose": "ros2-wrench"}
		probes = append(probes, describe(cmp.Or(partners[only.Format], "ros2-pose"), rotations))
	}
	serials := 0
	for i := range probes {
		if probes[i].Topic == "" {
			if probes[i].Port = fmt.Sprintf("/dev/ttyUSB%d", serials); serials < len(options.Ports) {
				probes[i].Port = options.Ports[serials]
			}
			serials++
		}
	}
	if len(options.Ports) > serials {
		return nil, fmt.Errorf("there are %d ports for %d serial devices", len(options.Ports), serials)
	}

	var text bytes.Buffer
	page := template.Must(template.New("").Funcs(template.FuncMap{"join": strings.Join, "yaml": quote}).Parse(layout))
	if err := page.Execute(&text, map[string]any{"Name": options.Name, "Axes": axes, "Probes": probes, "Rotations": rotations}); err != nil {
		return nil, err
	}
	if _, err := configs.Parse("the configuration", text.Bytes()); err != nil {
		return nil, fmt.Errorf("these choices make no rig: %w", err)
	}
	return text.Bytes(), nil
}

func quote(text string) string {
	if plainYAML.MatchString(text) {
		return text
	}
	return strconv.Quote(text)
}

func describe(format string, rotations bool) probe {
	p := probe{Format: format, Topic: player.DefaultTopic(format), GivesForce: true, givesPosition: true}
	units := func(along, about string) string {
		if rotations {
			return "[" + along + ", " + about + "]"
		}
		return along
	}
	switch format {
	case "text":
		p.Title, p.Baud = "A board that prints the forces and then the displacements on each line; for others, add fields", 115200
		p.ForceUnit, p.DisplacementUnit = units("N", "Nm"), units("mm", "mrad")
	case "json":
		p.Title = `Messages such as {"force": [...], "displacement": [...]}; for others, add fields`
		p.ForceUnit, p.DisplacementUnit = units("N", "Nm"), units("m", "rad")
	case "ros2-wrench":
		p.Title, p.givesPosition = "A ROS 2 WrenchStamped, as JSON from mqtt_client", false
	case "ros2-pose":
		p.Title, p.GivesForce = "A ROS 2 PoseStamped, as JSON from mqtt_client", false
	default:
		p.Driver, _ = device.Lookup(format)
		p.GivesForce, p.givesPosition = p.Force != nil, p.Displacement != nil
		if p.Units == device.Unlabelled {
			p.DisplacementUnit = "mm   # or in, as the device displays"
		}
		if p.Units == device.Counts {
			p.Counts = 1.0 / player.CountsPerUnit
		}
	}
	return p
}
