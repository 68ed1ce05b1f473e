package detect

// TeamAfter and TeamBufferSize let a test aim at the cuts between shares.
const TeamAfter, TeamBufferSize = teamAfter, teamBufferSize

// FindInShares returns where a team finds keys in text, and reports whether its shares agreed.
func (s *Scanner) FindInShares(text []byte) (starts []int64, agreed bool) {
	t := s.teams.lend()
	defer s.teams.takeBack(t)
	hits, last := t.find(text, layoutOf(text))
	for _, h := range hits {
		starts = append(starts, int64(h.Start))
	}
	return starts, last != nil
}

// HasUsedTeam reports whether an input has been searched on several cores, and the team is back.
func (s *Scanner) HasUsedTeam() bool { return s.teams.team != nil && !s.teams.isLent.Load() }
