package vault

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/google/uuid"
)

// RestoreOptions say what a restore may undo.
type RestoreOptions struct {
	// Overwrite lets a key of the backup replace a different one of the same name.
	Overwrite bool
	// Revive brings back keys that were revoked here. Tokens never come back.
	Revive bool
}

// An Outcome says what a restore did with one key or token.
type Outcome string

// The outcomes. The last three leave the vault at odds with the backup.
const (
	Added       Outcome = "added"
	Unchanged   Outcome = "unchanged"
	Overwritten Outcome = "overwritten"
	Revived     Outcome = "revived"
	// Refilled means that the record was here, and its value was lost.
	Refilled Outcome = "refilled"
	// Ended means that the backup has the token as revoked, and now the vault has too.
	Ended Outcome = "revoked"
	// KeptRevoked means that the key or token was revoked here since.
	KeptRevoked Outcome = "kept-revoked"
	// KeptLive means that the backup has as revoked the value that is in use here.
	KeptLive Outcome = "kept-live"
	// KeptDifferent means that another key has the name here.
	KeptDifferent Outcome = "kept-different"
)

func (o Outcome) takesKey() bool {
	return o == Added || o == Overwritten || o == Revived || o == Refilled
}

// Restored is one key or token of a backup, under its user in this vault.
type Restored struct {
	User string
	// Name is a key's name or a token's id.
	Name    string
	Outcome Outcome
}

// A Restoration says what became of everything in a backup.
type Restoration struct {
	Keys, Tokens []Restored
	// Gained counts what the vault took from the backup. A key whose value the
	// backup lacks is in none of the counts, unless it is a revoked one.
	Gained Counts
}

// Restore merges a backup into the vault, in one change. What belonged to the
// backup's owner goes to this vault's.
func (v *Vault) Restore(ctx context.Context, actor Actor, b OpenedBackup, options RestoreOptions) (did Restoration, err error) {
	if b.document == nil {
		return Restoration{}, errors.New("the backup was not opened")
	}
	document := b.document()
	var used []backupKey
	err = v.updateValues(ctx, func(c *change) error {
		m := merge{change: c, options: options, backup: document}
		if err := m.prepare(); err != nil {
			return err
		}
		for _, k := range document.Keys {
			k.User = m.userHere(k.User)
			hasValue := k.Value != ""
			outcome, err := m.key(ctx, &k.keyRecord)
			if err != nil {
				return err
			}
			if outcome.takesKey() && hasValue {
				m.gained.Keys++
			} else if outcome.takesKey() && k.revoked() {
				m.gained.RevokedKeys++
			}
			did.Keys = append(did.Keys, Restored{k.User, k.Name, outcome})
			if outcome == Added && !k.LastUsedAt.IsZero() {
				used = append(used, k)
			}
		}
		event := c.eventBy(actor, "restore")
		event.Detail = "the backup of " + document.CreatedAt.Format("2006-01-02 15:04:05 MST")
		c.note(event)
		for _, r := range m.replaced {
			c.note(c.keyEvent(actor, "replace", r))
		}
		did.Tokens, err = m.mergeTokens()
		did.Gained = m.gained
		return err
	})
	if err != nil {
		return Restoration{}, err
	}
	for _, k := range used {
		v.noteUse(v.latest.Load(), k.keyRecord, k.LastUsedAt)
	}
	return did, nil
}

// A merge is a restore under way.
type merge struct {
	*change
	options RestoreOptions
	backup  backupDocument

	byName map[[2]string]keyRecord
	ids    map[string]bool
	// revoked are the keys that were revoked here before the restore.
	revoked  []keyRecord
	replaced []keyRecord
	gained   Counts
	// namesake is the user here of a backup's user who has the name of this vault's owner.
	namesake string
}

func (m *merge) prepare() error {
	records, err := m.allKeys()
	m.byName, m.ids = map[[2]string]keyRecord{}, map[string]bool{}
	for _, r := range records {
		m.byName[[2]string{r.User, r.Name}], m.ids[r.ID] = r, true
		if r.revoked() {
			m.revoked = append(m.revoked, r)
		}
	}
	m.namesake = m.meta.Owner + "-restored"
	for n := 2; m.backup.hasUser(m.namesake); n++ {
		m.namesake = fmt.Sprintf("%s-restored-%d", m.meta.Owner, n)
	}
	return err
}

func (d backupDocument) hasUser(user string) bool {
	return slices.ContainsFunc(d.Keys, func(k backupKey) bool { return k.User == user }) ||
		slices.ContainsFunc(d.Tokens, func(r tokenRecord) bool { return r.User == user })
}

// userHere never makes one user of two, or the tokens of one would get the other's keys.
func (m *merge) userHere(user string) string {
	switch user {
	case m.backup.Owner:
		return m.meta.Owner
	case m.meta.Owner:
		return m.namesake
	}
	return user
}

// key merges one key of the backup, and leaves in r the record that it became.
func (m *merge) key(ctx context.Context, r *keyRecord) (Outcome, error) {
	value := NewSecret(r.Value)
	here, taken := m.byName[[2]string{r.User, r.Name}]
	outcome, err := m.decide(ctx, *r, here, taken)
	if err != nil {
		return "", err
	}
	switch {
	case outcome == Refilled:
		*r = here
	case !outcome.takesKey():
		return outcome, nil
	case taken:
		r.ID, r.CreatedAt, r.SyncedTo, r.Value, r.index = here.ID, here.CreatedAt, here.SyncedTo, here.Value, here.index
		m.replaced = append(m.replaced, *r)
	default:
		if r.Value, r.index = "", len(m.keys); m.ids[r.ID] {
			r.ID = uuid.NewString()
		}
	}
	if !value.IsZero() {
		if err := m.setValue(ctx, r, value); err != nil {
			return "", err
		}
	}
	m.byName[[2]string{r.User, r.Name}], m.ids[r.ID] = *r, true
	return outcome, m.setKey(*r)
}

func (m *merge) decide(ctx context.Context, r, here keyRecord, taken bool) (Outcome, error) {
	value := NewSecret(r.Value)
	var stored Secret
	if taken {
		var err error
		if stored, err = m.v.readValue(ctx, m.header, here); err != nil {
			return "", err
		}
	}
	// A value counts as revoked under whatever name that happened.
	wasRevoked := taken && here.revoked() || slices.ContainsFunc(m.revoked, func(gone keyRecord) bool {
		return gone.User == r.User && gone.matches(gone.Salt, value) && !m.backup.hasRevoked(gone)
	})
	same := taken && !here.revoked() && here.matches(here.Salt, value)
	different := taken && !here.revoked() && !same
	switch {
	case value.IsZero() && !taken:
		return Added, nil
	case r.revoked() && r.matches(r.Salt, stored):
		return KeptLive, nil
	case value.IsZero(), same && !stored.IsZero():
		return Unchanged, nil
	case same:
		return Refilled, nil
	case wasRevoked && !m.options.Revive:
		return KeptRevoked, nil
	case different && !m.options.Overwrite:
		return KeptDifferent, nil
	case different:
		return Overwritten, nil
	case wasRevoked:
		return Revived, nil
	}
	return Added, nil
}

// hasRevoked reports whether the backup already knew of this revocation, and so
// holds the value under another name on purpose.
func (d backupDocument) hasRevoked(r keyRecord) bool {
	return slices.ContainsFunc(d.Keys, func(k backupKey) bool { return k.revoked() && k.Salt == r.Salt })
}

func (m *merge) mergeTokens() ([]Restored, error) {
	records, err := m.allTokens()
	if err != nil {
		return nil, err
	}
	indexOf := map[string]int{} // by hash and by id
	for i, r := range records {
		indexOf[r.SHA256], indexOf[r.ID] = i, i
	}
	var did []Restored
	for _, r := range m.backup.Tokens {
		r.User = m.userHere(r.User)
		i, known := indexOf[r.SHA256]
		_, idTaken := indexOf[r.ID]
		outcome := Unchanged
		switch {
		case !known && idTaken:
			outcome = KeptDifferent
		case !known:
			i, outcome, records = len(records), Added, append(records, r)
			indexOf[r.SHA256], indexOf[r.ID] = i, i
		case r.RevokedAt.IsZero() && !records[i].RevokedAt.IsZero():
			outcome = KeptRevoked
		case !r.RevokedAt.IsZero() && records[i].RevokedAt.IsZero():
			outcome, records[i].RevokedAt = Ended, r.RevokedAt
		}
		if outcome == Added && r.RevokedAt.IsZero() {
			m.gained.Tokens++
		} else if outcome == Added {
			m.gained.RevokedTokens++
		}
		if outcome == Added || outcome == Ended {
			if err := m.setToken(i, records[i]); err != nil {
				return nil, err
			}
		}
		did = append(did, Restored{r.User, r.ID, outcome})
	}
	return did, nil
}
