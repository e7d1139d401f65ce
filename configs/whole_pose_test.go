package configs_test

import (
	"strings"
	"testing"

	"example.com/pliant/configs"
)

func armRig(axes string, probes ...string) string {
	list := strings.Join(probes, ", ")
	return "rigs: [{name: a, axes: " + axes + ", arm: {wrench_frame: tool}, probes: [" + list + "]}]"
}

const (
	rosWrench = "{mqtt: {topic: w}, format: ros2-wrench}"
	rosPose   = "{mqtt: {topic: p}, format: ros2-pose}"
)

func TestArmSettingsMakeTheProbesReadTheWholePose(t *testing.T) {
	for name, test := range map[string]struct {
		probes []string
		forces int
	}{
		"ROS messages":      {[]string{rosWrench, rosPose}, 6},
		"three scales":      {[]string{"{mqtt: {topic: w}, format: ros2-wrench, force: {scale: [1, 1, -1]}}", rosPose}, 3},
		"three axes":        {[]string{"{mqtt: {topic: w}, format: ros2-wrench, axes: [x, y, z]}", rosPose}, 3},
		"default fields":    {[]string{"{mqtt: {topic: w}, force: {}, displacement: {orientation: xyzw}}"}, 3},
		"six force columns": {[]string{"{stdin: true, force: {fields: [1, 2, 3, 4, 5, 6]}}", rosPose}, 6},
	} {
		t.Run(name, func(t *testing.T) {
			r := parse(t, armRig("[z]", test.probes...)).Rigs[0]
			wantEqual(t, r.ProbeAxes(), []string{"x", "y", "z", "rx", "ry", "rz"})
			wantEqual(t, len(r.Probes[0].Force.Fields), test.forces)
			wantEqual(t, len(r.Probes[len(r.Probes)-1].Displacement.Fields), 7)
		})
	}
}

func TestArmSettingsRefuseProbesThatCannotServeThem(t *testing.T) {
	const turned = "{mqtt: {topic: p}, format: ros2-pose, rotation: [[0, 1, 0], [1, 0, 0], [0, 0, -1]]}"
	for text, want := range map[string]string{
		armRig("[z]", "{stdin: true}"):                                        "needs the tool's whole pose",
		armRig("[z]", "{stdin: true, axes: [z], force: {}}", rosPose):         "no probe gives the force on x",
		armRig("[rz]", "{stdin: true, axes: [x, y, z], force: {}}", rosPose):  "no probe gives the force on rx",
		armRig("[z]", rosWrench, turned):                                      "put rotation on the sensor's probe",
		armRig("[a, b]", "{stdin: true}"):                                     "must be among x, y, z, rx, ry and rz",
		"rigs: [{name: a, probes: [{stdin: true}], arm: {tool_mass: -1}}]":    "a mass of at least 0",
		"rigs: [{name: a, probes: [{stdin: true}], arm: {gravity: [0,0,1]}}]": "a length of about 9.81",
	} {
		_, err := configs.Parse("rig.yaml", []byte(text))
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%s\ngave %v, want one error with %q", text, err, want)
		}
	}
}
