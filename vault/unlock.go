package vault

import (
	"context"
	"crypto/cipher"
	"encoding/base64"
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/keyctl/keyctl/internal/textfile"
	"github.com/keyctl/keyctl/vault/internal/keyring"
)

// An Unlock is where a vault's master key comes from.
type Unlock string

const (
	// Keyring keeps the master key, and the values, in the system's keyring.
	Keyring Unlock = "keyring"
	// Passphrase derives it from KEYCTL_PASSPHRASE or what a person types.
	Passphrase Unlock = "passphrase"
	// MasterKey takes it from KEYCTL_MASTER_KEY.
	MasterKey Unlock = "master-key"
	// KeyFile keeps it in a file beside the vault.
	KeyFile Unlock = "key-file"
)

// Check reports, as [ErrInvalid], that u is neither one of the above nor "".
func (u Unlock) Check() error {
	switch u {
	case "", Keyring, Passphrase, MasterKey, KeyFile:
		return nil
	}
	return problem{ErrInvalid, "there is no such way to unlock a vault\nChoose keyring or, for the file store, passphrase, master-key or key-file"}
}

func (u Unlock) store() Store {
	if u == Keyring {
		return KeyringStore
	}
	return FileStore
}

const (
	masterKeyVariable  = "KEYCTL_MASTER_KEY"
	passphraseVariable = "KEYCTL_PASSPHRASE"
	// maxSecretFile is far more than a passphrase, and stops a wrong path early.
	maxSecretFile = 64 << 10
)

func keyFileName(keyID string) string { return "master-" + keyID + ".key" }

// unlock returns the cipher of the vault with this header. The caller holds v.loading.
func (v *Vault) unlock(ctx context.Context, h header) (cipher.AEAD, error) {
	if aead := v.ciphers[h.Check]; aead != nil {
		return aead, nil
	}
	key, source, err := v.findMasterKey(ctx, h)
	if err != nil {
		return nil, err
	}
	if h.checkOf(key) != h.Check {
		next := "Give the one that the vault was made or last rekeyed with. If that is lost, " + startOver
		if v.latest.Load() != nil {
			next = "The vault was rekeyed while this keyctl was running. Start it again with the new one"
		}
		return nil, problem{ErrLocked, fmt.Sprintf("wrong %s for the vault in %s\n%s", source, v.dir, next)}
	}
	v.ciphers[h.Check] = h.cipherOf(key)
	return v.ciphers[h.Check], nil
}

func (v *Vault) cipherFor(h header) cipher.AEAD {
	v.loading.Lock()
	defer v.loading.Unlock()
	return v.ciphers[h.Check]
}

// findMasterKey returns what should be the master key, and its source in words.
func (v *Vault) findMasterKey(ctx context.Context, h header) (key []byte, source string, err error) {
	switch h.Unlock {
	case Keyring:
		key, err = v.masterKeyInKeyring(ctx, h)
		return key, "master key in the keyring", err
	case Passphrase:
		key, err = v.masterKeyOfPassphrase(ctx, h)
		return key, "passphrase", err
	case KeyFile:
		key, err = v.masterKeyInFile(h)
		return key, "master key", err
	}
	if key, err = v.masterKeyFrom(masterKeyVariable); key == nil && err == nil {
		err = problem{ErrLocked, "the vault is locked with a master key\nSet KEYCTL_MASTER_KEY or KEYCTL_MASTER_KEY_FILE"}
	}
	return key, "master key", err
}

func (v *Vault) masterKeyInKeyring(ctx context.Context, h header) ([]byte, error) {
	text, err := v.keyring.Get(ctx, serviceOf(h.KeyID), masterKeyEntry)
	switch {
	case errors.Is(err, keyring.ErrAbsent):
		return nil, fmt.Errorf("the vault is in the keyring, but %w\n"+
			"Run keyctl in your desktop session. There, 'keyctl vault rekey --to passphrase' moves the vault out of the keyring", err)
	case errors.Is(err, keyring.ErrNotFound):
		return nil, problem{ErrLocked, "the keyring no longer has the vault's master key: it was deleted or reset, or the vault is from another account\n" +
			"If you can put the old keyring back, nothing is lost. If not, the vault cannot be read, and what can be recovered is a backup: " + startOver + ". " +
			"'keyctl scan --save' takes keys back from the .env files and MCP configs that have them"}
	case err != nil:
		return nil, err
	}
	return decodeMasterKey(text), nil
}

func (v *Vault) masterKeyOfPassphrase(ctx context.Context, h header) ([]byte, error) {
	passphrase, err := v.cfg.secretFrom(passphraseVariable)
	if err != nil {
		return nil, err
	}
	// Only opening asks. A server that meets a rekey has nobody watching.
	if passphrase.IsZero() && v.typed.IsZero() && v.cfg.Ask != nil && v.latest.Load() == nil {
		if v.typed, err = v.cfg.Ask(ctx, "Passphrase of the vault", false); err != nil {
			return nil, err
		}
	}
	if passphrase.IsZero() {
		passphrase = v.typed
	}
	if passphrase.IsZero() {
		return nil, problem{ErrLocked, "the vault is locked with a passphrase\nGive it at a terminal, or set KEYCTL_PASSPHRASE or KEYCTL_PASSPHRASE_FILE"}
	}
	return v.stretched.key(passphrase, h.KDF), nil
}

func (v *Vault) masterKeyInFile(h header) ([]byte, error) {
	path := v.path(keyFileName(h.KeyID))
	given, err := v.masterKeyFrom(masterKeyVariable)
	if err != nil {
		return nil, err
	}
	text, err := textfile.Read(path, maxSecretFile)
	switch {
	case errors.Is(err, fs.ErrNotExist) && given != nil:
		return given, nil
	case errors.Is(err, fs.ErrNotExist):
		return nil, problem{ErrLocked, fmt.Sprintf("the vault's key file %s is missing\n"+
			"Put it back, or set KEYCTL_MASTER_KEY_FILE to where it is now. If it is lost, %s", path, startOver)}
	case err != nil:
		return nil, fmt.Errorf("cannot read the vault's key file: %w", err)
	}
	if passphrase, _ := v.cfg.secretFrom(passphraseVariable); given != nil || !passphrase.IsZero() {
		v.cfg.Warn("the passphrase or master key in the environment does not protect this vault, which has a key file\n'keyctl vault rekey' changes that")
	}
	return decodeMasterKey(string(text)), nil
}

// masterKeyFrom returns the key in a variable or its _FILE twin, or nil.
func (v *Vault) masterKeyFrom(variable string) ([]byte, error) {
	text, err := v.cfg.secretFrom(variable)
	if text.IsZero() || err != nil {
		return nil, err
	}
	key := decodeMasterKey(text.Reveal())
	if key == nil {
		if v.cfg.Getenv(variable) == "" {
			variable = "the file in " + variable + "_FILE"
		}
		return nil, fmt.Errorf("%s is not the base64 of exactly %d bytes\n'openssl rand -base64 32' makes a new master key", variable, keySize)
	}
	return key, nil
}

// decodeMasterKey takes either base64 alphabet, padded or not. It returns nil for anything else.
func decodeMasterKey(text string) []byte {
	text = strings.NewReplacer("-", "+", "_", "/").Replace(strings.TrimSpace(text))
	key, err := base64.RawStdEncoding.DecodeString(strings.TrimSuffix(text, "="))
	if err != nil || len(key) != keySize {
		return nil
	}
	return key
}

// secretFrom returns the text of a variable, or of the file that its _FILE twin names.
func (c Config) secretFrom(variable string) (Secret, error) {
	text, path := c.Getenv(variable), c.Getenv(variable+"_FILE")
	if text != "" && path != "" {
		return Secret{}, fmt.Errorf("both %s and %[1]s_FILE are set\nUnset one of them", variable)
	}
	if path != "" {
		data, err := textfile.Read(path, maxSecretFile)
		// The path is left out, since it may be the secret put in the wrong variable.
		if named, ok := errors.AsType[*fs.PathError](err); ok {
			err = named.Err
		}
		if err != nil {
			return Secret{}, fmt.Errorf("cannot read the file in %s_FILE: %w\nSet it to the path of a file that you can read", variable, err)
		}
		text, variable = strings.TrimSpace(string(data)), "the file in "+variable+"_FILE"
	}
	if text+path != "" && strings.TrimSpace(text) == "" {
		return Secret{}, fmt.Errorf("%s is blank\nPut the secret there, or unset the variable", variable)
	}
	return NewSecret(text), nil
}

// hasSecret reports whether [Config.secretFrom] has anything to read.
func (c Config) hasSecret(variable string) bool {
	return c.Getenv(variable) != "" || c.Getenv(variable+"_FILE") != ""
}
