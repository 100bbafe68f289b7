package interp

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/invsift/invsift/internal/c/ir"
)

// The models of time.h, in the time zone UTC.
var timeModels = modelSet{
	"time":          libcTime,
	"clock":         func(m *Machine, _ libcCall) uint64 { return m.readClock() },
	"gettimeofday":  libcGettimeofday,
	"clock_gettime": libcClockGettime,
	"difftime":      libcDifftime,
	"gmtime":        libcGmtime,
	"mktime":        libcMktime,
	"strftime":      libcStrftime,
	"sleep":         func(m *Machine, c libcCall) uint64 { return m.sleep(time.Duration(uint32(c.arg(0))) * time.Second) },
	"usleep": func(m *Machine, c libcCall) uint64 {
		return m.sleep(time.Duration(uint32(c.arg(0))) * time.Microsecond)
	},
}

// ClockStart is the second that every clock shows in a run. Each reading is a microsecond later than the last.
const ClockStart = 1_700_000_000

// clockState is what a run has done with time.
type clockState struct {
	readings uint64
	slept    time.Duration
	shared   pointer // the struct tm that gmtime and localtime return
}

// readClock returns the microseconds since ClockStart.
func (m *Machine) readClock() uint64 {
	s := &m.libc.clock
	s.readings++
	m.libc.outside.UsesClock = true
	if m.sleep(0); s.readings == uint64(time.Second/time.Microsecond) {
		m.unmodelled("a wait for the clock")
	}
	return s.readings
}

func (m *Machine) sleep(d time.Duration) uint64 {
	const longest = 5 * time.Second // a reproducer really waits
	s := &m.libc.clock
	if s.slept += d; s.slept > longest || s.slept > 0 && s.readings > 0 {
		m.unmodelled("a sleep that is long, or in a run that reads the clock")
	}
	return 0
}

func libcTime(m *Machine, c libcCall) uint64 {
	if m.readClock(); c.arg(0) != 0 {
		m.store(c.arg(0), ir.LongType, ClockStart)
	}
	return ClockStart
}

// storeClock fills a timeval or a timespec, which has so many units in a microsecond.
func (m *Machine) storeClock(p pointer, units uint64) uint64 {
	m.store(p, ir.LongType, ClockStart)
	m.store(p+8, ir.LongType, m.readClock()*units)
	return 0
}

func libcGettimeofday(m *Machine, c libcCall) uint64 {
	if c.arg(1) != 0 {
		m.unmodelled("gettimeofday of the time zone")
	}
	return m.storeClock(c.arg(0), 1)
}

func libcClockGettime(m *Machine, c libcCall) uint64 {
	const realTime, monotonic = 0, 1
	if c.int(0) != realTime && c.int(0) != monotonic {
		m.unmodelled("a clock other than CLOCK_REALTIME and CLOCK_MONOTONIC")
	}
	return m.storeClock(c.arg(1), uint64(time.Microsecond))
}

func libcDifftime(m *Machine, c libcCall) uint64 {
	return math.Float64bits(float64(m.seconds(c.arg(0)) - m.seconds(c.arg(1))))
}

// seconds returns a time_t whose year fits an int.
func (m *Machine) seconds(bits uint64) int64 {
	const farthest = 1 << 55
	if bits+farthest > 2*farthest {
		m.unmodelled("a time that is a billion years away")
	}
	return int64(bits)
}

// The ints of a struct tm, by position. A long and a pointer follow them.
const (
	tmSecond = iota
	tmMinute
	tmHour
	tmDay
	tmMonth
	tmYear
	tmWeekday
	tmYearDay
	tmIsDST

	tmOffsetAt, tmZoneAt, sizeOfTM = 40, 48, 56
	firstYear                      = 1900
)

func (m *Machine) tmField(p pointer, field uint64) int {
	return int(int32(m.load(p+4*field, ir.IntType)))
}

func (m *Machine) storeTM(p pointer, seconds uint64) {
	t := time.Unix(m.seconds(seconds), 0).UTC()
	for field, v := range [...]int{
		tmSecond: t.Second(), tmMinute: t.Minute(), tmHour: t.Hour(), tmDay: t.Day(), tmMonth: int(t.Month()) - 1,
		tmYear: t.Year() - firstYear, tmWeekday: int(t.Weekday()), tmYearDay: t.YearDay() - 1, tmIsDST: 0,
	} {
		m.store(p+4*uint64(field), ir.IntType, uint64(v))
	}
	m.store(p+tmOffsetAt, ir.LongType, 0)
	m.set(p+tmZoneAt, 8, 0, opaque)
}

// libcGmtime is also localtime, and both with _r.
func libcGmtime(m *Machine, c libcCall) uint64 {
	m.libc.outside.UsesZone = m.libc.outside.UsesZone || strings.HasPrefix(c.callee.Name, "local")
	result := m.libc.clock.shared
	if len(c.values) > 1 {
		result = c.arg(1)
	} else if result == 0 {
		result = m.newObject(InLibrary, sizeOfTM, opaque).start()
		m.libc.clock.shared = result
	}
	m.storeTM(result, m.load(c.arg(0), ir.LongType))
	return result
}

// libcMktime is also timegm.
func libcMktime(m *Machine, c libcCall) uint64 {
	at := func(field uint64) int { return m.tmField(c.arg(0), field) }
	if c.callee.Name == "mktime" {
		if m.libc.outside.UsesZone = true; at(tmIsDST) > 0 {
			m.unmodelled("mktime of a summer time")
		}
	}
	t := time.Date(at(tmYear)+firstYear, time.Month(at(tmMonth)+1), at(tmDay), at(tmHour), at(tmMinute), at(tmSecond), 0, time.UTC)
	m.storeTM(c.arg(0), uint64(t.Unix()))
	return uint64(t.Unix())
}

// timeNumbers holds the conversions of strftime that print a member: it, what is added, and the format and range of the sum.
var timeNumbers = map[byte]struct {
	field       uint64
	plus        int
	format      string
	least, most int
}{
	'S': {tmSecond, 0, "%02d", 0, 60}, 'M': {tmMinute, 0, "%02d", 0, 59}, 'H': {tmHour, 0, "%02d", 0, 23},
	'd': {tmDay, 0, "%02d", 1, 31}, 'e': {tmDay, 0, "%2d", 1, 31}, 'm': {tmMonth, 1, "%02d", 1, 12},
	'j': {tmYearDay, 1, "%03d", 1, 366}, 'Y': {tmYear, firstYear, "%d", 1000, 9999},
	'a': {tmWeekday, 0, "", 0, 6}, 'b': {tmMonth, 1, "", 1, 12},
}

var timeShorthands = strings.NewReplacer("%%", "%%", "%F", "%Y-%m-%d", "%T", "%H:%M:%S", "%R", "%H:%M")

func libcStrftime(m *Machine, c libcCall) uint64 {
	var text []byte
	format := timeShorthands.Replace(string(m.firstString(c.arg(2))))
	for i := 0; i < len(format); i++ {
		if format[i] != '%' {
			text = append(text, format[i])
		} else if i++; i < len(format) {
			text = m.appendTime(text, format[i], c.arg(3))
		} else {
			m.undefined("a format of strftime that ends in %")
		}
	}
	if m.requireRoom(c.arg(0), c.size(1)); int64(len(text)) >= c.size(1) {
		m.set(c.arg(0), c.size(1), 0, opaque)
		return 0
	}
	m.writeString(c.arg(0), text)
	return uint64(len(text))
}

func (m *Machine) appendTime(text []byte, conversion byte, tm pointer) []byte {
	if conversion == '%' {
		return append(text, '%')
	}
	number, known := timeNumbers[conversion]
	v := m.tmField(tm, number.field) + number.plus
	switch {
	case !known || v < number.least || v > number.most:
		m.unmodelled("strftime with a rare conversion, or of a member that is out of range")
	case conversion == 'a':
		return append(text, time.Weekday(v).String()[:3]...)
	case conversion == 'b':
		return append(text, time.Month(v).String()[:3]...)
	}
	return fmt.Appendf(text, number.format, v)
}
