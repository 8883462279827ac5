// Certify finds the global minimum of concave and difference-of-convex problems, and proves it.
// Run "certify --help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
)

// subcommands lists the commands in the order that --help shows them.
func subcommands() []*cobra.Command {
	return []*cobra.Command{
		newSolveCommand(),
		newCheckCommand(),
		newSolutionCommand(),
		newVerticesCommand(),
		newFacetsCommand(),
		newRedundantCommand(),
		newAuditCommand(),
		newStressCommand(),
		newConvertCommand(),
		newSplitCommand(),
		newJobCommand(),
		newMergeCommand(),
	}
}

// The exit codes other than 0.
const (
	exitRefuted = 1 // an invalid proof, a suboptimal or infeasible solution, engines that disagree
	exitUsage   = 2 // bad usage, bad input, or a model out of scope
	exitLimit   = 3 // stopped early
)

// An exitError ends the program with its code. Any other error that a command returns ends it with exitUsage.
type exitError struct {
	code int
	err  error // printed on standard error; nil if the command has said all there is to say
}

func (e *exitError) Error() string {
	if e.err == nil {
		return fmt.Sprintf("exit code %d", e.code)
	}
	return e.err.Error()
}

func (e *exitError) Unwrap() error { return e.err }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // the first signal asks for the results so far; a second one kills
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// run executes a command line and returns its exit code.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	newCommand := newRootCommand
	if calledByAMPL(args) {
		newCommand = newAMPLCommand
	}
	root := newCommand()
	root.SetArgs(append([]string{}, args...)) // cobra takes nil to mean os.Args
	root.SetOut(stdout)
	root.SetErr(stderr)
	err := root.ExecuteContext(ctx)
	if err == nil {
		return 0
	}
	code := exitUsage
	if exit, ok := errors.AsType[*exitError](err); ok {
		code, err = exit.code, exit.err
	} else if errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		code = exitLimit
	}
	if err != nil {
		_, _ = fmt.Fprintln(stderr, "certify:", strings.TrimSpace(err.Error()))
	}
	return code
}

func newRootCommand() *cobra.Command {
	cobra.EnableCommandSorting = false
	var showVersion bool
	root := &cobra.Command{
		Use:   "certify",
		Short: "Find the global minimum of a concave or DC problem, and prove it",
		Long: `Certify finds the global minimum of a concave or difference-of-convex problem, and proves it.
Floating point searches; rational arithmetic decides.

Exit codes: 0 answered, 1 refuted, 2 bad usage or input, 3 stopped at a limit.`,
		Example: `  certify solve model.lp --proof model.proof
  certify check model.lp model.proof`,
		SilenceErrors: true,
		SilenceUsage:  true,
		// Cobra's own --version would run a template, and so slow every start by linking in every method.
		RunE: func(cmd *cobra.Command, _ []string) error {
			if !showVersion {
				cmd.Print(cmd.Long, "\n\n", cmd.UsageString())
				return nil
			}
			_, err := fmt.Fprintf(cmd.OutOrStdout(), "certify %s (%s/%s)\n", version(), runtime.GOOS, runtime.GOARCH)
			return err
		},
	}
	root.Flags().BoolVarP(&showVersion, "version", "v", false, "print the version")
	root.SetFlagErrorFunc(usageError)
	root.AddCommand(subcommands()...)
	return root
}

// usageError adds to err how cmd is called.
func usageError(cmd *cobra.Command, err error) error {
	return fmt.Errorf("%w\nusage: %s\nRun '%s --help' for more", err, cmd.UseLine(), cmd.CommandPath())
}

// needArgs accepts exactly the named arguments, and says which one is missing or extra.
func needArgs(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < len(names):
			return usageError(cmd, fmt.Errorf("missing %s", strings.Join(names[len(args):], " and ")))
		case len(args) > len(names):
			return usageError(cmd, fmt.Errorf("unexpected argument %q", args[len(names)]))
		}
		return nil
	}
}

// version returns the dotted version: the module's, if the program was built from a tagged release.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		if v, tagged := strings.CutPrefix(info.Main.Version, "v"); tagged && !strings.Contains(v, "-") {
			return v
		}
	}
	return "0.1.0"
}
