package store

import (
	"path/filepath"

	"golang.org/x/sys/windows"
)

func lockHolder(string) string { return someProcess }

// networkFileSystem returns the kind of a folder's file system, if other machines may share it.
func networkFileSystem(dir string) string {
	root, err := windows.UTF16PtrFromString(filepath.VolumeName(dir) + `\`)
	if err != nil || windows.GetDriveType(root) != windows.DRIVE_REMOTE {
		return ""
	}
	return "a network drive"
}
