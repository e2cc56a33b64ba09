package client

// Voice is a message as it is read aloud.
type Voice struct {
	Code     string   `json:"code"`
	Script   string   `json:"script"`
	Warnings []string `json:"warnings"`
}

// Tasks is what must go by voice or runner.
type Tasks struct {
	Tasks []struct {
		Body      string   `json:"body"`
		Name      string   `json:"name"`
		Gateway   bool     `json:"gateway"`
		Fax       []string `json:"fax"`
		Radio     []string `json:"radio"`
		Satellite []string `json:"satellite"`
		Errands   []struct {
			Message
			Silent bool   `json:"silent"`
			Answer string `json:"answer"`
		} `json:"errands"`
	} `json:"tasks"`
}

// Imported is what a runner brought.
type Imported struct {
	Items    int      `json:"items"`
	Repeat   bool     `json:"repeat"`
	Warnings []string `json:"warnings"`
}
