package commands

import (
	"context"
	"errors"
	"time"

	"github.com/keyctl/keyctl/vault"
)

// vaultConfig connects the vault to this run's home, environment and terminal.
func (a *app) vaultConfig() (vault.Config, error) {
	h, err := a.home()
	cfg := vault.Config{Dir: h.State, Getenv: a.getenv, Now: a.now, Warn: a.console.Warn}
	if a.console.CanAsk() {
		cfg.Ask = func(ctx context.Context, label string, isNew bool) (vault.Secret, error) {
			if isNew {
				return a.console.AskNewSecret(ctx, label)
			}
			return a.console.AskSecret(ctx, label)
		}
	}
	return cfg, err
}

// openVault returns [vault.ErrNoVault] if there is none.
func (a *app) openVault(ctx context.Context) (*vault.Vault, error) {
	cfg, err := a.vaultConfig()
	if err != nil {
		return nil, err
	}
	return vault.Open(ctx, cfg)
}

func (a *app) openOrCreateVault(ctx context.Context) (*vault.Vault, error) {
	cfg, err := a.vaultConfig()
	if err != nil {
		return nil, err
	}
	return vault.OpenOrCreate(ctx, cfg)
}

// checkStore is for a command that makes the vault only after it has sent a key to its provider.
func (a *app) checkStore(ctx context.Context) error {
	cfg, err := a.vaultConfig()
	if err != nil {
		return err
	}
	return vault.CheckStore(ctx, cfg)
}

// openVaultIfAny returns nil if there is no vault. It asks for a passphrase once a run.
func (a *app) openVaultIfAny(ctx context.Context) (_ *vault.Vault, err error) {
	if a.vault == nil {
		a.vault, err = a.openVault(ctx)
	}
	if errors.Is(err, vault.ErrNoVault) {
		return nil, nil
	}
	return a.vault, err
}

// openVaultUnattended asks nobody, and gives the keyring only so long to answer.
func (a *app) openVaultUnattended(ctx context.Context, patience time.Duration) (*vault.Vault, error) {
	cfg, err := a.vaultConfig()
	if err != nil {
		return nil, err
	}
	cfg.Ask, cfg.KeyringTimeout = nil, patience
	return vault.Open(ctx, cfg)
}
