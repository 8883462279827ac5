//go:build !unix

package stress

import "os/exec"

// killWithChildren keeps the default, which ends the program alone.
func killWithChildren(*exec.Cmd) {}
