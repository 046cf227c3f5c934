//go:build !linux

package memory

func find() (bytes int, why string) { return 0, "" }
