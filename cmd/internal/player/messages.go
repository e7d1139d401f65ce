package player

import (
	"fmt"
	"strings"
	"time"

	"gonum.org/v1/gonum/num/quat"
)

// message returns a reading in one of the formats that have no driver.
func (p *Player) message(now time.Time) []byte {
	wrench, d := measure(p.axes, now)
	header := fmt.Sprintf(`"header":{"stamp":{"sec":%d,"nanosec":%d},"frame_id":"base"}`, now.Unix(), now.Nanosecond())
	switch p.format {
	case "ros2-wrench":
		return fmt.Appendf(nil, `{%s,"wrench":{"force":{%s},"torque":{%s}}}`+"\n", header, xyz(wrench[:3]...), xyz(wrench[3:]...))
	case "ros2-pose": // of a tool that points down, well away from the origin
		q := quat.Mul(quat.Exp(quat.Number{Imag: d[3] / 2, Jmag: d[4] / 2, Kmag: d[5] / 2}), quat.Number{Imag: 1})
		return fmt.Appendf(nil, `{%s,"pose":{"position":{%s},"orientation":{%s,"w":%.9g}}}`+"\n",
			header, xyz(0.4+d[0], -0.1+d[1], 0.3+d[2]), xyz(q.Imag, q.Jmag, q.Kmag), q.Real)
	case "json":
		return fmt.Appendf(nil, `{"force":[%s],"displacement":[%s]}`+"\n", list("%.6g", pick(wrench, p.axes, 1)), list("%.6g", pick(d, p.axes, 1)))
	}
	return fmt.Appendf(nil, "%s,%s\r\n", list("%.4f", pick(wrench, p.axes, 1)), list("%.4f", pick(d, p.axes, 1e3))) // in mm and mrad
}

func xyz(v ...float64) string { return fmt.Sprintf(`"x":%.9g,"y":%.9g,"z":%.9g`, v[0], v[1], v[2]) }

func list(verb string, values []float64) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprintf(verb, values), "[]"), " ", ",")
}
