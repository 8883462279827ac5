//go:build unix

package stress

import (
	"os/exec"
	"syscall"
)

// killWithChildren gives the command a process group, so that a time-out also ends what a wrapper script has started.
func killWithChildren(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}
