package main

import (
	"math"
	"os"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// limitTime has the process killed once it has used so much CPU time, however busy the machine is.
func limitTime(process *os.Process, limit time.Duration) error {
	seconds := uint64(math.Ceil(limit.Seconds()))
	return unix.Prlimit(process.Pid, unix.RLIMIT_CPU, &unix.Rlimit{Cur: seconds, Max: seconds}, nil)
}

// peakMemory returns the greatest resident size of a process, which is at least that of its parent when it started.
func peakMemory(state *os.ProcessState) int64 {
	return int64(state.SysUsage().(*syscall.Rusage).Maxrss) << 10
}
