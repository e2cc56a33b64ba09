package config

// Entrances are the ways by which a person with no gateway reaches this one.
type Entrances struct {
	Mail []string
	// Typed is true if a radio takes typed text, and Messenger if a satellite messenger's text arrives.
	Typed, Messenger bool
}

// Entrances reads no secret.
func (site *Site) Entrances() (e Entrances) {
	for _, c := range site.channels {
		switch s := c.builder.(type) {
		case *emailSettings:
			if s.Listen != "" || s.IMAP != nil {
				e.Mail = append(e.Mail, s.Address)
			}
		case *textSettings:
			e.Typed = true
		case *directIPSettings:
			e.Messenger = e.Messenger || s.Listen != ""
		case *sbdMailSettings:
			e.Messenger = true
		}
	}
	return e
}
