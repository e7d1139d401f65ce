package table

import (
	"bytes"
	"errors"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// datedRows is how many rows are also read as the spreadsheet shows them, to find the columns of dates.
const datedRows = 200

// sheetText is a reader of one sheet as CSV, a line for each row. Numbers have all
// their digits, whatever the sheet shows of them.
type sheetText struct {
	file  *excelize.File
	sheet string

	stored, shown *excelize.Rows
	count         int
	// dated marks the columns whose numbers the sheet last showed as times.
	dated map[int]bool
	text  bytes.Buffer
	err   error
}

func (s *sheetText) Read(buffer []byte) (int, error) {
	for s.text.Len() < len(buffer) && s.err == nil {
		s.err = s.writeRow()
	}
	if s.text.Len() == 0 {
		return 0, s.err
	}
	return s.text.Read(buffer)
}

func (s *sheetText) open() (err error) {
	s.dated = map[int]bool{}
	s.stored, err = s.file.Rows(s.sheet)
	if err == nil {
		s.shown, err = s.file.Rows(s.sheet)
	}
	if errors.As(err, new(excelize.ErrSheetNotExist)) {
		return io.EOF // it is a chart
	}
	return err
}

func (s *sheetText) writeRow() (err error) {
	defer reportPanic(&err)
	if s.stored == nil {
		if err := s.open(); err != nil {
			return err
		}
	}
	if !s.stored.Next() {
		if err := s.stored.Error(); err != nil {
			return damagedWorkbook(err)
		}
		return io.EOF
	}
	cells, err := s.stored.Columns(excelize.Options{RawCellValue: true})
	if err != nil {
		return damagedWorkbook(err)
	}
	s.count++
	if s.count > excelize.TotalRows {
		return damagedWorkbook("too many rows")
	}
	if s.count <= datedRows && s.shown.Next() {
		shown, _ := s.shown.Columns() // a fault has shown in the stored cells
		for i, cell := range shown {
			s.dated[i] = strings.Contains(cell, ":")
		}
	}
	for i, cell := range cells {
		if i > 0 {
			s.text.WriteByte(',')
		}
		s.text.WriteString(s.cellText(i, cell, len(cells) == 1))
	}
	return s.text.WriteByte('\n')
}

var oneLine = strings.NewReplacer("\r\n", " ", "\n", " ", "\r", " ")

// cellText leaves a lone cell unquoted: it may be a whole line of a file that was opened without being split.
func (s *sheetText) cellText(index int, cell string, isAlone bool) string {
	if s.dated[index] {
		if serial, err := strconv.ParseFloat(cell, 64); err == nil {
			return dateText(serial)
		}
	}
	cell = oneLine.Replace(cell)
	if isAlone || !strings.ContainsAny(cell, `,"`) {
		return cell
	}
	return `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
}

// dateText writes the days that a spreadsheet counts as a date, or as a time of day if they are few.
func dateText(days float64) string {
	const unixEpoch, secondsPerDay, firstDate = 25569, 24 * 60 * 60, 366
	moment := time.UnixMicro(int64((days - unixEpoch) * secondsPerDay * 1e6)).UTC().Round(10 * time.Microsecond)
	if days < firstDate {
		return moment.Format("15:04:05.999999")
	}
	return moment.Format("2006-01-02T15:04:05.999999")
}
