package view

import "denrei/codecs/message"

// Voice is a message as it is read aloud.
type Voice struct {
	Code   string `json:"code"`
	Script string `json:"script"`
	// Warnings are the message's problems, which the digits do not carry.
	Warnings []string `json:"warnings"`
}

// Task is a body that no channel reaches or that has not reported, with what a person must take to it.
type Task struct {
	Body string `json:"body"`
	Name string `json:"name"`
	// Gateway is true if it can take a runner's file.
	Gateway   bool     `json:"gateway"`
	Fax       []string `json:"fax"`
	Radio     []string `json:"radio"`
	Satellite []string `json:"satellite"`
	Errands   []Errand `json:"errands"`
}

// Errand is one message, or the answer to one, that waits.
type Errand struct {
	ID       message.ID       `json:"id"`
	Priority message.Priority `json:"priority"`
	Title    string           `json:"title"`
	FromName string           `json:"from_name"`
	Drill    bool             `json:"drill"`
	// Answer is what to tell the body, if it has the message and waits for this.
	Answer *string `json:"answer"`
	// Silent is true if the body has not reported: it is to be phoned or visited, and its report entered for it.
	Silent bool `json:"silent"`
}

// Import is what a runner brought.
type Import struct {
	// Items counts frames and sheets. Repeat is true if the same file has been imported before.
	Items    int      `json:"items"`
	Repeat   bool     `json:"repeat"`
	Warnings []string `json:"warnings"`
}

// Crop is a picture of one box of a sheet.
type Crop struct {
	Field      string `json:"field"`
	Label      string `json:"label"`
	Attachment int    `json:"attachment"`
}
