package store

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/hustings/hustings/internal/base/text"
)

// lockHolder names the process that has a database's write lock. It opens none of SQLite's
// files, since closing one would drop this process's own locks.
func lockHolder(path string) string {
	locks, _ := os.ReadFile("/proc/locks") // without it, the holder has no name
	for _, file := range []string{path + "-shm", path} {
		var info unix.Stat_t
		if unix.Stat(file, &info) != nil {
			continue
		}
		for line := range strings.Lines(string(locks)) {
			// 1: POSIX ADVISORY WRITE PID MAJOR:MINOR:INODE FROM TO. The devices may differ from stat's.
			f := strings.Fields(line)
			if len(f) == 8 && f[3] == "WRITE" && strings.HasSuffix(f[5], fmt.Sprintf(":%d", info.Ino)) && f[4] != strconv.Itoa(os.Getpid()) {
				return describeProcess(f[4])
			}
		}
	}
	return someProcess
}

func describeProcess(pid string) string {
	stat, _ := os.ReadFile("/proc/" + pid + "/stat") // PID (NAME) STATE …
	from, to := strings.IndexByte(string(stat), '('), strings.LastIndex(string(stat), ") ")
	if from < 0 || to < from {
		return someProcess
	}
	process := fmt.Sprintf("process %s (%s)", pid, text.Plain(string(stat[from+1:to])))
	if state := stat[to+2:]; len(state) > 0 && (state[0] == 'T' || state[0] == 't') {
		return fmt.Sprintf("%s, and that is suspended; `kill -CONT %s` wakes it", process, pid)
	}
	return process
}

// networkFileSystem returns the kind of a folder's file system, if other machines may share it.
func networkFileSystem(dir string) string {
	mounts, _ := os.ReadFile("/proc/self/mounts") // without it, there is no warning
	return networkMount(string(mounts), dir)
}

var networkKinds = []string{
	"nfs", "nfs4", "cifs", "smb3", "smbfs", "lustre", "gpfs", "ceph", "ceph-fuse", "afs", "beegfs", "panfs", "wekafs", "glusterfs",
	"gfs2", "ocfs2", "9p", "vboxsf", "sshfs", "rclone", "s3fs", "gcsfuse", "davfs", "juicefs", "dfuse", "quobyte", "mfs", "pvfs2",
}

func networkMount(mounts, dir string) string {
	kind, longest := "", 0
	unescape := strings.NewReplacer(`\040`, " ", `\011`, "\t", `\012`, "\n", `\134`, `\`)
	for line := range strings.Lines(mounts) {
		if f := strings.Fields(line); len(f) > 2 {
			// Of two at one place, the later hides the earlier.
			if at := strings.TrimSuffix(unescape.Replace(f[1]), "/") + "/"; strings.HasPrefix(dir+"/", at) && len(at) >= longest {
				kind, longest = strings.TrimPrefix(f[2], "fuse."), len(at)
			}
		}
	}
	if !slices.Contains(networkKinds, kind) {
		return ""
	}
	return kind
}
