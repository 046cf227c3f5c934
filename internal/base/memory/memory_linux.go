package memory

import (
	"os"
	"path"
	"regexp"
	"strconv"
	"strings"
	"syscall"
)

func find() (bytes int, why string) {
	lower := func(limit int, cause string) {
		if limit > 0 && (bytes == 0 || limit < bytes) {
			bytes, why = limit, cause
		}
	}
	var machine syscall.Sysinfo_t
	if syscall.Sysinfo(&machine) == nil {
		lower(int(machine.Totalram+machine.Totalswap)*int(machine.Unit), "this machine has")
	}
	var space syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &space) == nil && space.Cur < 1<<60 {
		lower(max(int(space.Cur)-reserved(), 1), "ulimit -v leaves")
	}
	groups, _ := os.ReadFile("/proc/self/cgroup") // without it, there is none
	for _, found := range regexp.MustCompile(`(?m)^\d+:(memory|):(/.*)$`).FindAllStringSubmatch(string(groups), -1) {
		file := map[string]string{"": "memory.max", "memory": "memory.limit_in_bytes"}[found[1]]
		for group, top := found[2], false; !top; group, top = path.Dir(group), group == "/" {
			data, _ := os.ReadFile(path.Join("/sys/fs/cgroup", found[1], group, file))
			limit, _ := strconv.Atoi(strings.TrimSpace(string(data))) // or it is max
			lower(limit, "this job or container is allowed")
		}
	}
	return bytes, why
}

// reserved is the address space that the process has already.
func reserved() int {
	data, _ := os.ReadFile("/proc/self/statm")
	pages, _, _ := strings.Cut(string(data), " ")
	count, _ := strconv.Atoi(pages) // without it, the limit is taken whole
	return count * os.Getpagesize()
}

// available is what the machine can give without swapping, or 0 if it does not say.
func available() int {
	data, _ := os.ReadFile("/proc/meminfo")
	_, rest, _ := strings.Cut(string(data), "MemAvailable:")
	number, _, _ := strings.Cut(rest, "kB")
	kilobytes, _ := strconv.Atoi(strings.TrimSpace(number))
	return kilobytes << 10
}
