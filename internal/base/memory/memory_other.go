//go:build !linux

package memory

func find() (bytes int, why string) { return 0, "" }

func available() int { return 0 }
