package cli

import (
	"os"
	"path"
	"strconv"
	"strings"
	"syscall"
)

// memoryRoom returns how many bytes the heap may come to: within the machine's
// memory, that of the process's control groups, and ulimit -v and -d.
func memoryRoom() int64 {
	room := min(cgroupLimit(), leftOf(syscall.RLIMIT_AS, "VmSize:"), leftOf(syscall.RLIMIT_DATA, "VmData:"))
	if total := numberAfter("/proc/meminfo", "MemTotal:"); total > 0 {
		room = min(room, total<<10)
	}
	return room
}

// leftOf returns what the process has not yet used of a resource. The Go runtime
// starts with over a gigabyte of address space, and with one block of it for the heap.
func leftOf(resource int, usage string) int64 {
	const heapBlock = 64 << 20
	var limit syscall.Rlimit
	if syscall.Getrlimit(resource, &limit) != nil || limit.Cur >= noLimit {
		return noLimit
	}
	return max(int64(limit.Cur)-numberAfter("/proc/self/status", usage)<<10, heapBlock)
}

func cgroupLimit() int64 {
	limit := int64(noLimit)
	lower := func(file string) {
		if bytes := numberAfter(file, ""); bytes > 0 {
			limit = min(limit, bytes)
		}
	}
	lower("/sys/fs/cgroup/memory/memory.limit_in_bytes") // in a container under cgroup v1
	for group := path.Join("/", wordAfter("/proc/self/cgroup", "0::/")); ; group = path.Dir(group) {
		if lower(path.Join("/sys/fs/cgroup", group, "memory.max")); group == "/" {
			return limit
		}
	}
}

// wordAfter returns the word that follows key in a file, or "" if either is missing.
func wordAfter(file, key string) string {
	text, _ := os.ReadFile(file)
	_, rest, _ := strings.Cut(string(text), key)
	for word := range strings.FieldsSeq(rest) {
		return word
	}
	return ""
}

// numberAfter is wordAfter for a number, and 0 if there is none.
func numberAfter(file, key string) int64 {
	number, _ := strconv.ParseInt(wordAfter(file, key), 10, 64)
	return number
}
