package main

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"example.org/certify/certify"
	"example.org/certify/internal/modelfile"
)

func newConvertCommand() *cobra.Command {
	var read certify.ReadOptions
	var to certify.Format
	cmd := &cobra.Command{
		Use:   "convert IN OUT",
		Short: "Write a model in another format, exactly",
		Long: `Convert reads the model IN and writes it to OUT, in the format that OUT's extension names:
.lp, .mps, .nl (with .col and .row files) or .mod, gzipped if .gz follows. Either may be - for the standard stream.

The conversion is exact, so a proof of IN is a proof of OUT. What the format cannot hold is refused.`,
		Example: `  certify convert model.mod model.lp
  certify convert model.mps.gz - --to mod
  certify convert model.lp as-doubles.lp --numbers binary64`,
		Args: needArgs("IN", "OUT"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if to == "" && modelfile.FormatOf(args[1]) == "" {
				return usageError(cmd, errors.New("OUT does not tell the format: end it in .lp, .mps, .nl or .mod, or give --to"))
			}
			m, err := certify.ReadModel(args[0], read)
			if err != nil {
				return err
			}
			var notes []string
			if args[1] == "-" {
				notes, err = modelfile.Write(cmd.OutOrStdout(), m, modelfile.Format(to))
			} else {
				notes, err = modelfile.WriteFile(args[1], m, modelfile.Format(to))
			}
			if err != nil {
				return err
			}
			for _, note := range notes {
				cmd.PrintErrln("note:", note)
			}
			return nil
		},
	}
	addReadFlags(cmd, &read)
	addFormatFlag(cmd, &to, "to", "format of OUT: lp, mps, nl or mod (default: by its extension)")
	return cmd
}

// addReadFlags gives a command that reads a model the flags --format and --numbers.
func addReadFlags(cmd *cobra.Command, opt *certify.ReadOptions) {
	addFormatFlag(cmd, &opt.Format, "format", "format of the model: lp, mps, nl or mod (default: by its extension or content)")
	addWordFlag(cmd, "numbers", "read numbers as written (exact), or as a floating-point solver does (binary64)", &wordFlag{
		words: []string{"exact", "binary64"}, value: "exact",
		set: func(word string) { opt.Binary64 = word == "binary64" },
	})
}

func addFormatFlag(cmd *cobra.Command, format *certify.Format, name, usage string) {
	addWordFlag(cmd, name, usage, &wordFlag{
		words: []string{"lp", "mps", "nl", "mod"},
		set:   func(word string) { *format = certify.Format(word) },
	})
}

func addWordFlag(cmd *cobra.Command, name, usage string, f *wordFlag) {
	cmd.Flags().Var(f, name, usage)
	// This fails only for a flag that is missing or has completions already.
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(f.words, cobra.ShellCompDirectiveNoFileComp))
}

// A wordFlag takes one of a few words.
type wordFlag struct {
	words []string
	value string
	set   func(word string)
}

func (f *wordFlag) String() string { return f.value }

func (f *wordFlag) Type() string { return "word" }

func (f *wordFlag) Set(s string) error {
	for _, word := range f.words {
		if strings.EqualFold(s, word) {
			f.value = word
			f.set(word)
			return nil
		}
	}
	return errors.New("it must be one of " + strings.Join(f.words, ", "))
}
