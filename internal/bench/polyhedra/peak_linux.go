package main

import (
	"os"
	"syscall"
)

// peakMemory returns the greatest resident size of a process, which is at least that of its parent when it started.
func peakMemory(state *os.ProcessState) int64 {
	return int64(state.SysUsage().(*syscall.Rusage).Maxrss) << 10
}
