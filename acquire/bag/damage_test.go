package bag_test

import (
	"bytes"
	"encoding/binary"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/klauspost/compress/zstd"

	"example.com/pliant/acquire/bag"
)

// The helpers below write MCAP of ROS 1 messages, for bags that no sound writer would make.

const mcapMagic = "\x89MCAP0\r\n"

// encode lays out numbers and bytes little-endian, and strings after their length.
func encode(values ...any) (data []byte) {
	for _, value := range values {
		if text, isText := value.(string); isText {
			data = append(data, encode(uint32(len(text)), []byte(text))...)
		} else {
			data, _ = binary.Append(data, binary.LittleEndian, value)
		}
	}
	return data
}

func record(op byte, fields ...any) []byte {
	body := encode(fields...)
	return append(encode(op, uint64(len(body))), body...)
}

const wrenchChannel, poseChannel, imageChannel uint16 = 1, 2, 3

func mcapStart() []byte {
	data := []byte(mcapMagic)
	for i, name := range []string{"geometry_msgs/WrenchStamped", "geometry_msgs/PoseStamped", "sensor_msgs/Image"} {
		id := uint16(i + 1)
		data = append(data, record(0x03, id, name, "ros1msg", "")...)
		data = append(data, record(0x04, id, id, []string{"/wrench", "/pose", "/image"}[i], "ros1", "")...)
	}
	return data
}

func mcapEnd() []byte { return append(record(0x02, make([]byte, 20)), mcapMagic...) }

func mcap(records ...[]byte) []byte {
	return slices.Concat(mcapStart(), slices.Concat(records...), mcapEnd())
}

// message takes its times in ms.
func message(channel uint16, received, stamp int, frame string, values ...float64) []byte {
	header := encode(uint32(0), uint32(stamp/1000), uint32(stamp%1000*1e6), frame)
	return record(0x05, channel, uint32(0), uint64(received*1e6), uint64(0), header, values)
}

func wrench(stamp int, fx float64) []byte {
	return message(wrenchChannel, stamp, stamp, "base", fx, 0, 0, 0, 0, 0)
}

func pose(stamp int, x float64) []byte {
	return message(poseChannel, stamp, stamp, "base", x, 0, 0, 0, 0, 0, 1)
}

func compress(t testing.TB, data []byte) []byte {
	t.Helper()
	encoder, err := zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithEncoderLevel(zstd.SpeedFastest))
	if err != nil {
		t.Fatal(err)
	}
	return encoder.EncodeAll(data, nil)
}

func mustRead(t *testing.T, data []byte) *bag.Bag {
	t.Helper()
	b, err := read(t, data, bag.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// expectLine checks that there are so many samples, and that in each the force equals the displacement.
func expectLine(t *testing.T, b *bag.Bag, count int) {
	t.Helper()
	samples := slices.Collect(b.Samples())
	if len(samples) != count {
		t.Errorf("got %d samples, want %d", len(samples), count)
	}
	for _, s := range samples {
		if math.Abs(s.Force[0]-s.Displacement[0]) > 1e-9 {
			t.Fatalf("at %v, a force of %v was paired with %v", s.Time.UnixMilli(), s.Force[0], s.Displacement[0])
		}
	}
}

func TestTheFasterTopicIsInterpolatedToTheSlower(t *testing.T) {
	for _, slow := range []string{"wrench", "pose"} {
		fast, other := wrench, pose
		if slow == "wrench" {
			fast, other = pose, wrench
		}
		var records [][]byte
		for stamp := 20_000; stamp >= 0; stamp -= 2 { // one topic after the other, and backwards
			records = append(records, fast(stamp, float64(stamp)))
		}
		for stamp := 1; stamp < 20_000; stamp += 20 {
			records = append(records, other(stamp, float64(stamp)))
		}
		expectLine(t, mustRead(t, mcap(records...)), 1000)
	}
}

func TestNothingIsInterpolatedAcrossAGap(t *testing.T) {
	var records [][]byte
	for stamp := 0; stamp <= 3000; stamp += 5 {
		if stamp <= 1000 || stamp >= 2000 {
			records = append(records, wrench(stamp, float64(stamp)))
		}
		if stamp%20 == 0 {
			records = append(records, pose(stamp, float64(stamp)))
		}
	}
	b := mustRead(t, mcap(records...))
	expectLine(t, b, 102)
	if b.Unpaired() != 49 {
		t.Errorf("%d are unpaired, want the 49 poses in the gap", b.Unpaired())
	}
}

func TestMessagesWithoutStampsArePairedByReceipt(t *testing.T) {
	var records [][]byte
	for i := range 5 {
		received := 1000 + 10*i
		records = append(records, message(wrenchChannel, received, 0, "base", float64(i), 0, 0, 0, 0, 0))
		records = append(records, message(poseChannel, received, 77+i, "base", float64(i), 0, 0, 0, 0, 0, 1))
	}
	b := mustRead(t, mcap(records...))
	expectLine(t, b, 5)
	if !hasNote(b, "the stamps on /wrench never change") {
		t.Errorf("the notes are %q, want one on the stamps", b.Notes)
	}
}

func TestTopicsOnDifferentClocksAreRefused(t *testing.T) {
	_, err := read(t, mcap(wrench(1000, 1), wrench(2000, 1), pose(8000, 1), pose(9000, 1)), bag.Options{})
	expectError(t, err, "from 1.000 to 2.000 s", "from 8.000 to 9.000 s")
}

func TestUnusableMessagesAreSkippedAndCounted(t *testing.T) {
	for note, bad := range map[string][]byte{
		"NaN is no reading":   wrench(15, math.NaN()),
		"a length of 0":       message(poseChannel, 15, 15, "base", 0, 0, 0, 0, 0, 0, 0),
		"too short":           message(wrenchChannel, 15, 15, "base", 1, 2),
		"8 bytes too long":    message(wrenchChannel, 15, 15, "base", 1, 2, 3, 4, 5, 6, 7),
		"does not fit":        message(wrenchChannel, 15, 15, "base", make([]float64, 1<<18)...),
		"that repeat a stamp": wrench(10, 99),
	} {
		b := mustRead(t, mcap(wrench(10, 1), pose(10, 1), bad, wrench(20, 2), pose(20, 2)))
		expectLine(t, b, 2)
		if !hasNote(b, note) || !hasNote(b, "skipped 1 on") {
			t.Errorf("the notes are %q, want one with %q", b.Notes, note)
		}
	}
}

func TestATopicInSeveralFramesNeedsAChoice(t *testing.T) {
	other := func(stamp int) []byte { return message(wrenchChannel, stamp, stamp, "left", 9, 9, 9, 9, 9, 9) }
	data := mcap(wrench(10, 1), pose(10, 1), other(11), other(12), wrench(20, 2), pose(20, 2))
	_, err := read(t, data, bag.Options{})
	expectError(t, err, `several frames; the frames are "base", "left"`)

	var options bag.Options
	options.Frames.Force = "base"
	b, err := read(t, data, options)
	if err != nil {
		t.Fatal(err)
	}
	expectLine(t, b, 2)
}

func TestABagThatIsCutAnywhereGivesWhatItHolds(t *testing.T) {
	for _, name := range closedFiles {
		t.Run(name, func(t *testing.T) {
			data := readFixture(t, name)
			var most int
			for size := 20; size < len(data); size += len(data) / 40 {
				b, err := read(t, data[:size], bag.Options{Displacement: "/tool"})
				if err != nil {
					expectError(t, err, "cut short")
					continue
				}
				if !hasNote(b, "cut short") {
					t.Fatalf("cut to %d bytes, the notes are %q", size, b.Notes)
				}
				// Between the readings that are left, a sample may be interpolated.
				count := len(slices.Collect(b.Samples()))
				most = max(most, count)
			}
			if most < 10 {
				t.Errorf("no cut gave more than %d samples of 12", most)
			}
		})
	}
}

func TestABagThatWasNeverClosedGivesAllItsMessages(t *testing.T) {
	data := readFixture(t, "ros1-unclosed.bag")
	for _, zeros := range []int{0, 4096} {
		b, err := read(t, append(data, make([]byte, zeros)...), poseTopic)
		if err != nil || !hasNote(b, "cut short") {
			t.Fatalf("got %+v and %v, want a note that it is cut short", b, err)
		}
		expectAllMoments(t, b, inBase)
	}
}

func TestZerosAfterAPowerCutEndAnMCAPFile(t *testing.T) {
	b := mustRead(t, slices.Concat(mcapStart(), wrench(10, 1), pose(10, 1), make([]byte, 4096)))
	expectLine(t, b, 1)
	if !hasNote(b, "cut short") {
		t.Errorf("the notes are %q, want one that it is cut short", b.Notes)
	}
}

func TestATornCommitInTheLogIsIgnored(t *testing.T) {
	path := filepath.Join(t.TempDir(), "crashed.db3")
	log := readFixture(t, "crashed.db3-wal")
	log[len(log)-1]++
	for name, data := range map[string][]byte{path: readFixture(t, "crashed.db3"), path + "-wal": log} {
		if err := os.WriteFile(name, data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if b := open(t, path, poseTopic); b.Force.Messages != 6 {
		t.Errorf("got %d wrenches, want the 6 from before the commit", b.Force.Messages)
	}
}

func TestAChunkWithAFlippedBitIsRefused(t *testing.T) {
	for _, name := range []string{"cdr-none.mcap", "cdr-zstd.mcap", "cdr-lz4.mcap", "ros1-bz2.bag", "ros1-lz4.bag"} {
		data := readFixture(t, name)
		at := 1000
		if strings.HasSuffix(name, ".bag") {
			at += 4096 // the padding of its header
		}
		data[at] ^= 4
		_, err := read(t, data, poseTopic)
		t.Run(name, func(t *testing.T) { expectError(t, err, "test: the record at byte", "is damaged") })
	}
}

// allocated returns the bytes that work allocates.
func allocated(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestAHugeLengthAllocatesNothing(t *testing.T) {
	const huge = math.MaxUint32
	chunk := record(0x06, uint64(0), uint64(0), uint64(1<<40), uint32(0), "zstd", uint64(0))
	for name, data := range map[string][]byte{
		"a record":       mcap(encode(byte(0x05), uint64(1<<35), wrenchChannel)),
		"a name":         mcap(record(0x03, uint16(9), uint32(huge))),
		"a chunk":        mcap(chunk),
		"a frame's name": mcap(record(0x05, wrenchChannel, make([]byte, 32), uint32(huge))),
		"a ROS 1 header": append([]byte("#ROSBAG V2.0\n"), encode(uint32(huge), make([]byte, 100))...),
	} {
		var err error
		size := allocated(func() { _, err = read(t, data, bag.Options{}) })
		if err == nil || size > 1<<20 {
			t.Errorf("%s: got %v after allocating %d bytes, want an error and under 1 MiB", name, err, size)
		}
	}
}

// imageBag streams a bag with so many chunks, each of an image of 1 MiB and 33 wrenches and poses.
func imageBag(chunks int) io.Reader {
	image := record(0x05, imageChannel, make([]byte, 20+1<<20))
	parts := []io.Reader{bytes.NewReader(mcapStart())}
	for i := range chunks {
		var arm []byte
		for stamp := 33 * i; stamp < 33*(i+1); stamp++ {
			arm = slices.Concat(arm, wrench(stamp, float64(stamp)), pose(stamp, float64(stamp)))
		}
		size := uint64(len(arm) + len(image))
		header := encode(byte(0x06), 40+size, uint64(0), uint64(0), size, uint32(0), "", size)
		parts = append(parts, bytes.NewReader(append(header, arm...)), bytes.NewReader(image))
	}
	return io.MultiReader(append(parts, bytes.NewReader(mcapEnd()))...)
}

func TestImagesCostNoMemory(t *testing.T) {
	source := imageBag(64)
	var b *bag.Bag
	var err error
	size := allocated(func() { b, err = bag.Read(t.Context(), "test", source, bag.Options{}) })
	if err != nil || size > 8<<20 {
		t.Fatalf("got %v after allocating %d bytes for 64 MiB of images, want under 8 MiB", err, size)
	}
	expectLine(t, b, 64*33)
}

func BenchmarkGigabyteOfImages(b *testing.B) {
	b.ReportAllocs()
	b.SetBytes(1 << 30)
	for b.Loop() {
		b.StopTimer()
		source := imageBag(1024)
		b.StartTimer()
		if _, err := bag.Read(b.Context(), "test", source, bag.Options{}); err != nil {
			b.Fatal(err)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, name := range append([]string{"ros1-unclosed.bag", "folder/folder_0.db3.zstd"}, closedFiles...) {
		f.Add(readFixture(f, name), "/tf")
	}
	f.Add(mcap(wrench(10, 1), pose(10, 1), wrench(20, 2), pose(15, 2)), "")
	f.Fuzz(func(t *testing.T, data []byte, topic string) {
		b, err := read(t, data, bag.Options{Displacement: topic})
		if err != nil {
			return
		}
		var last time.Time
		for s := range b.Samples() {
			values := slices.Concat(s.Force, s.Displacement)
			if len(values) != 12 || slices.ContainsFunc(values, math.IsNaN) || !s.Time.After(last) {
				t.Fatalf("after %v came the sample %+v", last, s)
			}
			last = s.Time
		}
	})
}
