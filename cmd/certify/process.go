package main

import (
	"context"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"sync"
	"syscall"
	"time"
)

// A small model is solved within a moment, and the process is gone.
const moment = 10 * time.Millisecond

// echoTime is how long further signals count as the first. A wrapper such as timeout(1) sends each one twice.
const echoTime = 500 * time.Millisecond

// catchSignals makes sure that Ctrl-C now ends the context and not the process. Call it before opening an output.
var catchSignals = func() {}

// interruptible returns a context that the first signal ends, to ask for the results so far. A second one kills.
//
// Catching signals starts two threads, which is a tenth of a small model's run. So a quick command waits a moment,
// in which a signal finds nothing worth keeping.
func interruptible(quick bool) context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	catchSignals = sync.OnceFunc(func() {
		caught, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
		context.AfterFunc(caught, func() {
			cancel()
			time.AfterFunc(echoTime, stop)
		})
	})
	if quick {
		time.AfterFunc(moment, catchSignals)
	} else {
		catchSignals()
	}
	return ctx
}

// relaxCollector lets a small heap gather some garbage between collections. A large heap keeps Go's own rule, which
// is to double, so the peak hardly rises.
func relaxCollector() {
	const allowance, mostPercent = 24 << 20, 600 // the percentage also scales the least heap, 4 MiB
	if os.Getenv("GOGC") != "" {
		return
	}
	var adjust func(struct{})
	afterNextCollection := func() { runtime.AddCleanup(new(*int), adjust, struct{}{}) }
	adjust = func(struct{}) {
		var stats runtime.MemStats // importing runtime/metrics would slow every start
		runtime.ReadMemStats(&stats)
		debug.SetGCPercent(int(min(max(100, 100*allowance/(stats.HeapAlloc+1)), mostPercent)))
		afterNextCollection()
	}
	debug.SetGCPercent(mostPercent)
	time.AfterFunc(moment, afterNextCollection)
}
