package commands

import (
	"errors"

	"github.com/keyctl/keyctl/internal/catalog"
)

// catalog returns the providers that this run knows: the built-in ones and the user's own.
func (a *app) catalog() (*catalog.Catalog, error) {
	if a.providers != nil {
		return a.providers, nil
	}
	h, err := a.home()
	if err != nil {
		// No home means no config, and a scan in a bare container needs neither.
		return catalog.Builtin(), nil
	}
	a.providers, err = catalog.Load(h.Config)
	return a.providers, err
}

// resolveProvider returns the provider that an argument names.
func (a *app) resolveProvider(name string) (*catalog.Provider, error) {
	cat, err := a.catalog()
	if err != nil {
		return nil, err
	}
	p, err := cat.Resolve(name)
	if unknown, ok := errors.AsType[*catalog.UnknownError](err); ok && unknown.Suggestion == "" && mayBeKey(name) {
		return nil, errKeyAsArgument
	}
	return p, err
}
