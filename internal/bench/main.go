// Bench measures keyctl against ripgrep, git and the other scanners on PATH,
// and then runs the module's BenchmarkRatio benchmarks. Run it as scripts/bench.
//
// Each figure is a ratio to a baseline that runs in turn with the program, so
// that a busy machine slows both. Every input is made up here, and no program
// is allowed to use the network.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
)

// A bench is one run of the benchmarks.
type bench struct {
	size    int // of a generated input, in bytes
	runs    int
	peers   bool
	scratch string
	out     io.Writer
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context) error {
	b := &bench{out: os.Stdout}
	mebibytes := flag.Int("size", 1024, "size of each generated input, in MiB")
	flag.IntVar(&b.runs, "runs", 5, "pairs of runs for each case; short cases take a multiple")
	flag.BoolVar(&b.peers, "peers", true, "also run betterleaks, gitleaks and trufflehog, once each, if they are on PATH")
	var names []string
	for _, c := range b.cases() {
		names = append(names, c.name)
	}
	names = append(names, "ratios")
	flag.Usage = func() {
		fmt.Fprintf(os.Stderr, "Usage: scripts/bench [FLAG…] [CASE…]\nCases: %s\n", strings.Join(names, " "))
		flag.PrintDefaults()
	}
	flag.Parse()
	if b.size = *mebibytes << 20; b.size <= 0 || b.runs <= 0 {
		return errors.New("-size and -runs have to be 1 or more")
	}
	for _, name := range flag.Args() {
		if !slices.Contains(names, name) {
			return fmt.Errorf("unknown case %q\nThe cases are: %s.", name, strings.Join(names, " "))
		}
	}
	if flag.NArg() > 0 {
		names = flag.Args()
	}
	if err := b.compareAll(ctx, names); err != nil || !slices.Contains(names, "ratios") {
		return err
	}
	return b.ratios(ctx)
}

func (b *bench) compareAll(ctx context.Context, names []string) (err error) {
	cases := slices.DeleteFunc(b.cases(), func(c benchCase) bool { return !slices.Contains(names, c.name) })
	if len(cases) == 0 {
		return nil
	}
	if b.scratch, err = os.MkdirTemp("", "keyctl-bench"); err != nil {
		return err
	}
	defer os.RemoveAll(b.scratch)
	if err := build(ctx, b.keyctl(), "."); err != nil {
		return err
	}
	b.printHeader()
	for _, c := range cases {
		input := filepath.Join(b.scratch, "input")
		comparison, err := c.prepare(ctx, input)
		if err == nil {
			err = b.compare(ctx, c.name, comparison)
		}
		if err = errors.Join(err, os.RemoveAll(input)); err != nil {
			return fmt.Errorf("%s: %w", c.name, err)
		}
	}
	return nil
}

func (b *bench) keyctl() string { return filepath.Join(b.scratch, "keyctl") }

// buildTags and the flags in build are those of a release.
const buildTags = "-tags=urfave_cli_no_docs,inherit_signals"

func build(ctx context.Context, binary, source string) error {
	_, err := goTool(ctx, "build", "-trimpath", buildTags, "-ldflags=-s -w -checklinkname=0", "-o", binary, source)
	return err
}

func goTool(ctx context.Context, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), "CGO_ENABLED=0"), os.Stderr
	out, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("go %s: %w", args[0], err)
	}
	return strings.TrimSpace(string(out)), err
}

// ratios runs the benchmarks that report a ratio, one package at a time.
func (b *bench) ratios(ctx context.Context) error {
	out, err := goTool(ctx, "test", "-p=1", "-run=^$", "-bench=^BenchmarkRatio", "./...")
	for line := range strings.Lines(out + "\n") {
		if err != nil || strings.HasPrefix(line, "Benchmark") {
			fmt.Fprint(b.out, line)
		}
	}
	return err
}
