//go:build !linux && !darwin && !windows

package store

func lockHolder(string) string { return someProcess }

func networkFileSystem(string) string { return "" }
