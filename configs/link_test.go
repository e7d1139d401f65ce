package configs_test

import (
	"strings"
	"testing"
	"time"

	"example.com/pliant/configs"
)

func parseProbes(probes string) (*configs.Config, error) {
	return configs.Parse("rig.yaml", []byte("rigs: {name: a, probes: "+probes+"}"))
}

func firstProbe(t *testing.T, probes string) configs.Probe {
	t.Helper()
	config, err := parseProbes(probes)
	if err != nil {
		t.Fatal(err)
	}
	return config.Rigs[0].Probes[0]
}

func TestASerialPortTakesItsBitsAndCommandsInHex(t *testing.T) {
	got := *firstProbe(t, "{serial: {port: p, data_bits: 7, parity: even, stop_bits: 2, init_hex: AA 55 0d}}").Serial
	want := configs.Serial{Port: "p", Baud: 115200, DataBits: 7, Parity: "even", StopBits: 2, Init: "\xAA\x55\r"}
	if got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestADriverKnowsItsUsualPort(t *testing.T) {
	for host, want := range map[string]string{
		"ur.lab": "ur.lab:30004", "ur.lab:5": "ur.lab:5", "fe80::1": "[fe80::1]:30004",
	} {
		if got := firstProbe(t, "{tcp: {address: '"+host+"'}, format: ur-rtde}").TCP.Address; got != want {
			t.Errorf("%s: got %s, want %s", host, got, want)
		}
	}
}

func TestInitIsRepeatedOverUDPAfterASilence(t *testing.T) {
	if got := firstProbe(t, "{udp: {address: 'board:5', init: go}}").UDP.ReopenAfter; got != 1500*time.Millisecond {
		t.Errorf("the link is reopened after %v, want 1.5s", got)
	}
}

func TestAROSLinkTakesItsTypeFromItsQuantity(t *testing.T) {
	got := *firstProbe(t, "[{ros: {url: 'ws://a', topic: /ft}, force: {}}, {stdin: true, displacement: {}}]").ROS
	want := configs.ROSTopic{URL: "ws://a:9090", Topic: "/ft", Type: "geometry_msgs/WrenchStamped"}
	if got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestASensorPositionTakesOverTheMovingOfARobotsTorque(t *testing.T) {
	probe := firstProbe(t, "{tcp: {address: a}, format: ur-rtde}, arm: {sensor_position: [0, 0, -0.1]}")
	if got := probe.Device.Settings["torque_about"]; got != "tcp" {
		t.Errorf("torque_about is %q, so the torque would be moved twice", got)
	}
}

func TestMistakesInALinkAreExplained(t *testing.T) {
	for probes, want := range map[string]string{
		"{serial: {port: p, baudrate: 9600}}":        `did you mean "baud"?`,
		"{serial: {port: p, bytesize: 7}}":           `did you mean "data_bits"?`,
		"{serial: {port: p, init_hex: AA 5}}":        "pairs of hexadecimal digits",
		"{serial: {port: p, poll: a, poll_hex: 1}}":  "poll is set too",
		"{serial: {port: p}, format: ur-rtde}":       "ur-rtde is reached over tcp",
		"{tcp: {address: board}}":                    "a host and a port",
		"{tcp: {address: 'tcp://board:5'}}":          "a host and a port",
		"{ros: {url: 'http://a', topic: /w}}":        "with the scheme ws or wss",
		"{ros: {url: 'ws://a', topic: /w}}":          "say what the topic holds",
		"{stdin: true}, publish: {ros: {topic: /a}}": "url: this key is required",

		"{tcp: {address: a}, format: ur-rtde}, arm: {wrench_frame: tool}": "wrench_frame must be base",

		"[{udp: {address: a}, format: ati-netft}, {udp: {address: a}, format: onrobot-hex}]": "is already used",
	} {
		if _, err := parseProbes(probes); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", probes, err, want)
		}
	}
}
