// Become runs its arguments as keyctl exec does, after it has caught signals as a prompt does.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/keyctl/keyctl/internal/launch"
)

func main() {
	_, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT)
	stop()
	status, _ := launch.Become(os.Args[1], os.Args[1:], nil)
	os.Exit(status)
}
