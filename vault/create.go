package vault

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/keyctl/keyctl/vault/internal/keyring"
)

// A protection is how a vault is to be locked.
type protection struct {
	unlock     Unlock
	masterKey  []byte // for MasterKey
	passphrase Secret // for Passphrase
}

func (v *Vault) create(ctx context.Context) error {
	// Nobody should wait for the lock while a person thinks of a passphrase.
	p, err := v.firstProtection(ctx)
	if err != nil {
		return err
	}
	if err := v.makeFolder(); err != nil {
		return errCannotWrite(err)
	}
	release, err := acquire(ctx, v.writeLock)
	if err != nil {
		return err
	}
	defer release()
	v.typed = p.passphrase
	// Another process may have been first.
	if _, err = v.load(ctx); errors.Is(err, ErrNoVault) {
		if err = v.writeFirstVault(ctx, p); err == nil {
			_, err = v.load(ctx)
		}
	}
	if err == nil {
		v.warnOfKeyFile()
	}
	return err
}

func (v *Vault) writeFirstVault(ctx context.Context, p protection) error {
	if err := v.setOldLogsAside(); err != nil {
		return err
	}
	c := &change{v: v, contents: contents{meta: meta{Owner: v.ownerName()}}}
	err := c.finish(ctx, c.changeMasterKey(ctx, p))
	if err != nil && p.unlock == Keyring {
		return withFileStoreHint(err)
	}
	return err
}

// makeFolder also syncs each folder that gains one, or the first key could vanish with it.
func (v *Vault) makeFolder() error {
	var parents []string
	for dir := v.dir; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(dir); !errors.Is(err, fs.ErrNotExist) {
			break
		}
		parents = append(parents, filepath.Dir(dir))
	}
	err := os.MkdirAll(v.dir, 0o700)
	for _, dir := range parents {
		if err == nil {
			err = v.cfg.disk.syncDir(dir)
		}
	}
	return err
}

// setOldLogsAside clears the way after a vault file was removed by hand. The new
// vault cannot read its logs, but that file may come back.
func (v *Vault) setOldLogsAside() error {
	for _, name := range append(auditLog().files(), anonymousLog().files()...) {
		if _, err := os.Stat(v.path(name)); err == nil {
			if err := v.cfg.disk.rename(v.path(name), v.path(name+".orphaned")); err != nil {
				return errCannotWrite(err)
			}
		}
	}
	return nil
}

func (v *Vault) ownerName() string {
	for _, variable := range []string{"USER", "LOGNAME", "USERNAME"} {
		if name := v.cfg.Getenv(variable); name != "" && checkLabel("user", name) == nil {
			return name
		}
	}
	return "owner"
}

// chosenStore returns the store that the environment wants for a new vault, or "".
func (c Config) chosenStore() (Store, error) {
	store := Store(strings.ToLower(strings.TrimSpace(c.Getenv("KEYCTL_STORE"))))
	if store != "" && store != KeyringStore && store != FileStore {
		return "", errors.New("KEYCTL_STORE is neither 'keyring' nor 'file'\nSet it to one of them, or unset it")
	}
	return store, nil
}

// CheckStore fails if there is no vault and [OpenOrCreate] would fail for want of a
// keyring that answers. It creates nothing and asks for no passphrase, so it can come
// before work that would be lost.
func CheckStore(ctx context.Context, cfg Config) error {
	v, err := newVault(cfg)
	if err != nil {
		return err
	}
	if _, err := os.Stat(v.path(vaultFile)); errors.Is(err, fs.ErrNotExist) {
		_, err = v.startsInKeyring(ctx)
		return err
	}
	return nil
}

// startsInKeyring reports whether a new vault uses the keyring. It reads no secret,
// since the file of one may be a pipe.
func (v *Vault) startsInKeyring(ctx context.Context) (bool, error) {
	store, err := v.cfg.chosenStore()
	if err != nil || store == FileStore || store == "" && (v.cfg.hasSecret(masterKeyVariable) || v.cfg.hasSecret(passphraseVariable)) {
		return false, err
	}
	switch err := v.tryKeyring(ctx); {
	case err == nil:
		return true, nil
	case store == KeyringStore || !errors.Is(err, keyring.ErrAbsent):
		return false, withFileStoreHint(err)
	}
	return false, nil
}

func (v *Vault) firstProtection(ctx context.Context) (protection, error) {
	if inKeyring, err := v.startsInKeyring(ctx); inKeyring || err != nil {
		return protection{unlock: Keyring}, err
	}
	if p, err := v.protectionFrom(masterKeyVariable, passphraseVariable); p.unlock != "" || err != nil {
		return p, err
	}
	return v.askOrKeyFile(ctx)
}

func withFileStoreHint(err error) error {
	return fmt.Errorf("%w\nFor a vault that does without the keyring, set KEYCTL_STORE=file", err)
}

// tryKeyring fails unless there is a keyring and it answers. It writes nothing.
func (v *Vault) tryKeyring(ctx context.Context) error {
	if _, err := v.keyring.Get(ctx, serviceOf(randomID()), masterKeyEntry); !errors.Is(err, keyring.ErrNotFound) {
		return err
	}
	return nil
}

// protectionFrom returns the zero protection if neither variable is set.
func (v *Vault) protectionFrom(keyVariable, phraseVariable string) (protection, error) {
	if key, err := v.masterKeyFrom(keyVariable); key != nil || err != nil {
		return protection{unlock: MasterKey, masterKey: key}, err
	}
	if passphrase, err := v.cfg.secretFrom(phraseVariable); !passphrase.IsZero() || err != nil {
		return protection{unlock: Passphrase, passphrase: passphrase}, err
	}
	return protection{}, nil
}

func (v *Vault) askOrKeyFile(ctx context.Context) (protection, error) {
	if v.cfg.Ask != nil {
		passphrase, err := v.cfg.Ask(ctx, "New passphrase for the vault (or just Enter for none)", true)
		if strings.TrimSpace(passphrase.Reveal()) != "" || err != nil {
			return protection{unlock: Passphrase, passphrase: passphrase}, err
		}
	}
	return protection{unlock: KeyFile}, nil
}

func (v *Vault) warnOfKeyFile() {
	if v.latest.Load().header.Unlock == KeyFile {
		v.cfg.Warn("the vault's master key is in a key file beside it, in " + v.dir + "\n" +
			"That does not protect your keys from a program that runs as you, or from anyone who gets a copy of that folder. " +
			"'keyctl vault rekey --to passphrase' sets a passphrase")
	}
}
